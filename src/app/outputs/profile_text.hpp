#pragma once

#include <throng/core/detail/profile.hpp>

namespace throng::detail {

/// A table with a row for each pass, and below it for each of its larger kernels. Work that belongs
/// to no rule is shared out over `agents`.
std::string profile_as_table(const Profile& profile, std::int64_t steps, std::int64_t agents);
/// The passes of that table as a JSON array.
std::string profile_as_json(const Profile& profile, std::int64_t steps, std::int64_t agents);

}  // namespace throng::detail
