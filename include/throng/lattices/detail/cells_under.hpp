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
  MapGridOf<dimensions<decltype(A::pos)>> grid;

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
CellUnder<A> cells_under(const Population<A>& agents, const Placement& map,
                         const std::string& pass) {
  constexpr int dims = dimensions<decltype(A::pos)>;
  static_assert(dims == 2 || dims == 3,
                "agents on a map need a field `pos`, a Vec of two or three numbers");
  const MapGridOf<dims> grid = map.grid<dims>();
  const Executor& executor = agents.simulation().executor();
  if (HasPosition<A>)
    executor.ranks().require_one("a model whose agents move continuously over fields");
  require_reach(grid.lattice(), executor, 0);
  agents.migrate();
  CellUnder<A> cell{columns_of(agents), grid};
  if (const auto outside = reduce<Culprit>(executor, "throng::map::check", agents.store().size(),
                                           FindOffMap<A>{cell}))
    throw Error(fmt::format("pass {}: {} with id {} has a position outside the map of {} cells",
                            pass, agents.store().name(), outside.value,
                            grid.lattice().size_in_words()));
  return cell;
}

}  // namespace throng::detail
