// Checks of what a user has put on a map.
#pragma once

#include <throng/io/map_file.hpp>
#include <throng/io/population.hpp>

namespace throng {

/// Throws InputError with the file and the line of the first of `cells` from which no way leads, in
/// a field from fill_distances(). `goal` completes "there is no way", as "out" does.
void require_way(const MapFile& map, const std::vector<Index>& cells, const Field<float>& distances,
                 std::string_view goal);

namespace detail {
void check_on_map(const Table& agents, const MapGrid& grid, const Field<float>& distances);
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
