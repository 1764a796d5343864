#include <throng/lattices/map_grid.hpp>

#include <throng/core/error.hpp>

#include <fmt/format.h>

namespace throng {

MapGrid::MapGrid(const Lattice& lattice, double cell_size, Vec2d corner, bool north_is_up)
    : lattice_(lattice), cell_size_(cell_size), corner_(corner), north_is_up_(north_is_up ? 1 : 0) {
  if (!(cell_size >= 1e-18 && cell_size <= 1e18) || !math::is_finite(corner.x + corner.y))
    throw InputError(fmt::format("a map cannot have cells of size {} from the corner {}, {}",
                                 cell_size, corner.x, corner.y));
}

}  // namespace throng
