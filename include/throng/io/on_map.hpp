// Checks of what a user has put on a map.
#pragma once

#include <throng/io/map_file.hpp>
#include <throng/io/population.hpp>

namespace throng {

namespace detail {
void require_way(const MapFile& header, const std::vector<Index>& cells,
                 const Field<float>& distances, std::string_view goal);
void check_on_map(const Table& agents, const MapGrid& grid, const Field<float>& distances);
}  // namespace detail

/// Throws InputError with the file and the line of the first of `cells` from which no way leads, in
/// a field from fill_distances(). `goal` completes "there is no way", as "out" does.
template <class Value = double>
void require_way(const MapOf<Value>& map, const std::vector<Index>& cells,
                 const Field<float>& distances, std::string_view goal) {
  detail::require_way(detail::header_of(map), cells, distances, goal);
}

/// Throws InputError if an agent is beyond the map, in a wall, or cut off from the goals of
/// `distances`.
template <class A>
void check_on_map(const Population<A>& agents, const MapGrid& grid, const Field<float>& distances) {
  detail::check_on_map(to_table(agents), grid, distances);
}

/// As assign(), but it throws InputError with the file and the line of an agent that is beyond the
/// map, in a wall, or cut off from the goals of `distances`.
template <class A>
void assign_on_map(Population<A>& agents, const Table& table, const MapGrid& grid,
                   const Field<float>& distances) {
  detail::check_on_map(table, grid, distances);
  throng::assign(agents, table);
}

}  // namespace throng
