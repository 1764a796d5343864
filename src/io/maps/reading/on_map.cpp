#include <throng/io/on_map.hpp>

#include "io/tables/table_text.hpp"

#include <fmt/format.h>

namespace throng {

namespace {

std::vector<float> all_distances(const Field<float>& distances, Index width, Index height) {
  const Lattice& lattice = distances.lattice();
  if (width != lattice.width() || height != lattice.height())
    throw InputError("distances come from a field on the lattice of the map");
  std::vector<float> held = distances.to_host();
  if (!distances.executor().ranks().several()) return held;
  return distances.executor().ranks().concatenate(
      std::vector(held.begin() + lattice.first_own(), held.begin() + lattice.end_own()));
}

}  // namespace

void detail::require_way(const MapFile& header, const std::vector<Index>& cells,
                         const Field<float>& distances, std::string_view goal) {
  const std::vector<float> ways = all_distances(distances, header.width, header.height);
  for (const Index cell : cells) {
    if (!std::isfinite(ways.at(cell)))
      throw InputError(fmt::format("{}: there is no way {} from here", header.where(cell), goal));
  }
}

void detail::check_on_map(const Table& agents, const MapGrid& grid, const Field<float>& distances) {
  const std::vector<float> ways =
      all_distances(distances, grid.lattice().width(), grid.lattice().height());
  const std::vector<double> x = detail::numbers_in(agents, "x"),
                            y = detail::numbers_in(agents, "y");
  for (std::size_t row = 0; row < x.size(); ++row) {
    const Vec2i site = grid.site_at(Vec2d{x[row], y[row]});
    if (!grid.lattice().contains(site))
      throw InputError(agents.where(row) + ": the agent is beyond the edge of the map");
    if (!std::isfinite(ways[site.y * grid.lattice().width() + site.x]))
      throw InputError(agents.where(row) + ": the agent is in a wall, or walled in");
  }
}

}  // namespace throng
