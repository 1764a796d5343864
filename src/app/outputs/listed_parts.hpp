// Saving the fields and the links that a model lists.
#pragma once

#include "app/session.hpp"

namespace throng::detail {

bool is_field_file(const std::string& path);

/// A .vti gets all fields of one size. The other formats hold one: that whose name is in the
/// file's.
void save_fields(const Session& session, const std::string& path);

/// The graph is picked in the same way.
void save_links(const Session& session, const std::string& path);

/// Both throw InputError now for what would fail only after the run.
void check_can_save_fields(const Session& session, const std::string& path);
void check_can_save_links(const Session& session, const std::string& path);

}  // namespace throng::detail
