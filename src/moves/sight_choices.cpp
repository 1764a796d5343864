#include <throng/moves/sight.hpp>

#include "best_cells.hpp"
#include "choose_cells.hpp"

namespace throng {

void Sight::go_to_best_cells(detail::ColumnStore& agents, const View<const float>& appeal,
                             RandomStream luck) {
  using namespace detail;
  const Executor& executor = agents.executor();
  if (offsets_.size() == 0) return;
  const std::int64_t entries = std::int64_t{reach_} * lattice_.held();
  if (entries > max_index)
    throw InputError(fmt::format("sharing cells with a reach of {} takes at most {} cells", reach_,
                                 max_index / reach_));
  best_places_.resize(static_cast<Index>(entries));
  const BestPlaces best{plane(), best_places_.view()};
  for_each_chunk(executor, "throng::sight::best", chunks_of(executor, lattice_.own_cells()),
                 FindBestPlaces{best, appeal, offsets_.view(), counts_.view(), luck});
  for_each_chunk(executor, "throng::sight::go", chunks_of(executor, agents.size()),
                 GoToBestCells{{agents, plane()}, best, reaches_.view(), offsets_.view()});
}

Outcome Sight::contest_cells(detail::ColumnStore& agents, const Field<float>& appeal,
                             const Resolver& resolver) {
  using namespace detail;
  const Executor& executor = agents.executor();
  const auto [luck, priorities] = draw_lots(agents, resolver);
  const CellScan scan = {{agents, plane()}, appeal.view(),  reaches_.view(),
                         offsets_.view(),   counts_.view(), luck};
  offers_.resize(lattice_.cells());
  offers_.fill(no_claim);
  launch_on_cpu(executor, "throng::sight::contest", chunks_of(executor, agents.size()),
                ContestCells{scan, priorities, offers_.view()});
  const auto moved = reduce_chunks<Tally<Index>>(executor, "throng::sight::settle",
                                                 chunks_of(executor, lattice_.cells()),
                                                 MoveHolders{scan.agents, offers_.view()});
  return {moved.value, agents.size() - moved.value};
}

}  // namespace throng
