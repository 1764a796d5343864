#include <throng/lattices/map_grid.hpp>

#include <throng/core/error.hpp>

#include <fmt/format.h>

namespace throng {

void detail::check_map_geometry(double cell_size, Vec3d corner) {
  if (cell_size >= 1e-18 && cell_size <= 1e18 && math::is_finite(corner.x + corner.y + corner.z))
    return;
  throw InputError(fmt::format("a map cannot have cells of size {} from the corner {}, {}{}",
                               cell_size, corner.x, corner.y,
                               corner.z == 0 ? "" : fmt::format(", {}", corner.z)));
}

void detail::Placement::require_dimensions(Index wanted) const {
  if (lattice.dimensions() == wanted) return;
  throw InputError(fmt::format("this needs a lattice of {} dimensions, and not one of {} cells",
                               wanted, lattice.size_in_words()));
}

bool detail::Placement::has_cells_of(const Placement& other) const {
  return lattice.size_in_words() == other.lattice.size_in_words() &&
         lattice.is_hexagonal() == other.lattice.is_hexagonal() && cell_size == other.cell_size &&
         corner == other.corner;
}

MapGrid detail::Placement::from_above() const {
  if (lattice.dimensions() == 2) return grid<2>();
  return {Lattice::bounded(lattice.width(), lattice.height()), cell_size, {corner.x, corner.y}};
}

void detail::refuse_degrees() {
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
