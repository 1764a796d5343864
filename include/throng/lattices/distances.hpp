#pragma once

#include <throng/lattices/field.hpp>
#include <throng/lattices/map_grid.hpp>

namespace throng {
namespace detail {

/// In place of a distance while those are found. As an integer it is below them all.
inline constexpr float wall_mark = -1;

/// A cell before the search.
template <class IsGoal, class IsWall>
struct FirstDistance {
  IsGoal is_goal;
  IsWall is_wall;

  THRONG_FUNCTION float operator()(Index cell) const {
    return is_goal(cell) ? 0 : is_wall(cell) ? wall_mark : infinity<float>;
  }
};

void spread_distances(Field<float>& distances, float cell_size);

}  // namespace detail

/// Sets each cell to the length of the shortest way from it to a cell for which is_goal(cell)
/// holds. Ways go straight or diagonally from cell to cell, round those for which is_wall(cell)
/// holds, and cut no wall's corner. Walls, and cells from which no way leads, get infinity. A
/// Lattice will do for `grid`. Throws InputError on a map in degrees, or of hexagons.
template <class IsGoal, class IsWall>
void fill_distances(Field<float>& distances, const MapGrid& grid, const IsGoal& is_goal,
                    const IsWall& is_wall) {
  if (distances.lattice() != grid.lattice())
    throw InputError("distances go into a field on the lattice of the map");
  grid.require_lengths();
  if (grid.lattice().is_hexagonal()) throw InputError("distances are for a map of squares");
  const detail::ProfiledPass pass(distances.executor(), "throng::fill_distances", 0);
  distances.generate(detail::FirstDistance<IsGoal, IsWall>{is_goal, is_wall});
  detail::spread_distances(distances, static_cast<float>(grid.cell_size()));
}

}  // namespace throng
