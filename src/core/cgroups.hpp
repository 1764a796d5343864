// The limits that batch systems and containers set on a process.
#pragma once

#include <filesystem>
#include <optional>
#include <string_view>
#include <vector>

namespace throng::detail {

/// The folders of this process's cgroups for a controller, of either version, and of all above
/// them. `root` stands for "/".
std::vector<std::filesystem::path> cgroups_of(std::string_view controller,
                                              const std::filesystem::path& root = "/");

/// The cores' worth of time that the cgroups allow, rounded up, if they limit it.
std::optional<int> cpu_quota(const std::filesystem::path& root = "/");

}  // namespace throng::detail
