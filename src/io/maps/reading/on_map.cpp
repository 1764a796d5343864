#include <throng/io/on_map.hpp>

#include "io/tables/table_text.hpp"

#include <fmt/format.h>

namespace throng {

void require_way(const MapFile& map, const std::vector<Index>& cells, const Field<float>& distances,
                 std::string_view goal) {
  const MapFile ways = to_map(distances, map.grid());
  for (const Index cell : cells) {
    if (!std::isfinite(ways.values.at(cell)))
      throw InputError(fmt::format("{}: there is no way {} from here", map.where(cell), goal));
  }
}

void detail::check_on_map(const Table& agents, const MapGrid& grid, const Field<float>& distances) {
  const MapFile ways = to_map(distances, grid);
  const std::vector<double> x = detail::numbers_in(agents, "x"),
                            y = detail::numbers_in(agents, "y");
  for (std::size_t row = 0; row < x.size(); ++row) {
    const Vec2i site = grid.site_at(Vec2d{x[row], y[row]});
    if (!grid.lattice().contains(site))
      throw InputError(agents.where(row) + ": the agent is beyond the edge of the map");
    if (!std::isfinite(ways.values[site.y * ways.width + site.x]))
      throw InputError(agents.where(row) + ": the agent is in a wall, or walled in");
  }
}

}  // namespace throng
