#include <throng/lattices/map_grid.hpp>

#include <throng/core/error.hpp>

#include <fmt/format.h>

namespace throng {

MapGrid::MapGrid(const Lattice& lattice, double cell_size, Vec2d corner, bool north_is_up,
                 bool in_degrees)
    : lattice_(lattice),
      cell_size_(cell_size),
      corner_(corner),
      north_is_up_(north_is_up),
      in_degrees_(in_degrees) {
  if (!(cell_size >= 1e-18 && cell_size <= 1e18) || !math::is_finite(corner.x + corner.y))
    throw InputError(fmt::format("a map cannot have cells of size {} from the corner {}, {}",
                                 cell_size, corner.x, corner.y));
}

void MapGrid::require_lengths() const {
  if (!in_degrees_) return;
  throw InputError(
      "the map is in degrees of longitude and latitude, and this model measures distances on it; "
      "project it, as with gdalwarp -t_srs EPSG:32633 for that UTM zone");
}

std::string detail::geometry_of(const MapGrid& grid) {
  return fmt::format("{} x {} cells of size {} from the corner {},{}{}{}", grid.lattice().width(),
                     grid.lattice().height(), grid.cell_size(), grid.corner().x + 0.0,
                     grid.corner().y + 0.0, grid.north_is_up() ? " northwards" : "",
                     grid.is_in_degrees() ? " in degrees" : "");
}

}  // namespace throng
