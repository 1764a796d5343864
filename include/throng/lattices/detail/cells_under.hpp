// The cells under agents, whether those sit on a lattice or move over it.
#pragma once

#include <throng/agents/population.hpp>
#include <throng/core/error.hpp>
#include <throng/lattices/map_grid.hpp>

#include <fmt/format.h>

namespace throng::detail {

/// The cell under the agent in a row.
template <class A>
struct CellUnder {
  Columns<A> agents;
  MapGrid grid;

  THRONG_FUNCTION Index operator()(Index row) const { return grid.cell_at(agents.load(row).pos); }
};

/// Finds the lowest id that is on no cell.
template <class A>
struct FindOffMap {
  CellUnder<A> cell;

  THRONG_FUNCTION void operator()(Index row, Culprit& outside) const {
    outside.blame_if(cell(row) == none, cell.agents.id(row));
  }
};

/// Brings the agents to their ranks. Throws Error, naming `pass`, if one is beyond the edge.
template <class A>
CellUnder<A> cells_under(const Population<A>& agents, const MapGrid& grid,
                         const std::string& pass) {
  static_assert(dimensions<decltype(A::pos)> == 2,
                "agents on a map need a field `pos`: a Vec2i, a Vec2f or a Vec2d");
  const Executor& executor = agents.simulation().executor();
  if (HasPosition<A>)
    executor.ranks().require_one("a model whose agents move continuously over fields");
  require_reach(grid.lattice(), executor, 0);
  agents.migrate();
  CellUnder<A> cell{columns_of(agents), grid};
  if (const auto outside = reduce<Culprit>(executor, "throng::map::check", agents.store().size(),
                                           FindOffMap<A>{cell}))
    throw Error(fmt::format(
        "pass {}: {} with id {} has a position outside the map of {} x {} cells", pass,
        agents.store().name(), outside.value, grid.lattice().width(), grid.lattice().height()));
  return cell;
}

}  // namespace throng::detail
