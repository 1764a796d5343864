// Saving the fields and the links that a model lists.
#pragma once

#include "app/session.hpp"
#include "io/maps/write_map.hpp"

namespace throng::detail {

bool is_field_file(const std::string& path);

/// That of the map that the model has placed its Input on, if it fits, and else the field's own.
Placement placement_in_files(const Session& session, const ListedField& field);
/// All ranks call this.
NamedMaps maps_of(const std::vector<ListedField>& fields, const Placement& where);

/// A .vti gets all fields of one size. The other formats hold one: that whose name is in the
/// file's.
void save_fields(const Session& session, const std::string& path);

/// The graph is picked in the same way.
void save_links(const Session& session, const std::string& path);

/// Both throw InputError now for what would fail only after the run.
void check_can_save_fields(const Session& session, const std::string& path);
void check_can_save_links(const Session& session, const std::string& path);

}  // namespace throng::detail
