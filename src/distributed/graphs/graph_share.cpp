#include <throng/distributed/seam/graph_share.hpp>

#include "distributed/migration.hpp"

namespace throng::detail {

THRONG_FUNCTION Index rank_of_id(const GraphPart& part, Id id) {
  return lower_bound(part.first_ids, 0, static_cast<Index>(part.first_ids.size()), id + 1);
}

/// The rank that the agent in a row must go to, or `none`.
struct HomeOfRow {
  GraphPart part;
  View<const Id> ids;
  int rank;

  THRONG_FUNCTION Index operator()(Index row) const {
    const Index home = rank_of_id(part, ids(row));
    return home == rank ? none : home;
  }
};

/// The route of agents to the ranks that own their neighbours.
struct AlongLinks {
  GraphPart part;
  View<const Id> ids;
  View<const std::uint8_t> are_seen;

  THRONG_FUNCTION bool may_go(Index row) const {
    return are_seen.size() == 0 || are_seen(row) != 0;
  }

  template <class Post>
  THRONG_FUNCTION void for_each_rank(Index row, const Post& post) const {
    const auto vertices = static_cast<Index>(part.ids.size());
    Index vertex = min(part.first_own + row, vertices - 1);
    if (part.ids(vertex) != ids(row)) vertex = lower_bound(part.ids, 0, vertices, ids(row));
    // Neighbours rise, and so do their ranks.
    Id next_rank_from = 0;
    for (Index place = part.starts(vertex); place < part.starts(vertex + 1); ++place) {
      const Id other = part.ids(part.neighbours(place));
      if (other < next_rank_from) continue;
      const Index rank = rank_of_id(part, other);
      post(rank);
      next_rank_from =
          rank < static_cast<Index>(part.first_ids.size()) ? part.first_ids(rank) : no_id;
    }
  }
};

/// The copies, and the memory that moves agents.
struct GraphShare::Buffers {
  explicit Buffers(const ColumnStore& store)
      : copies(store.executor(), store.name(), store.columns()), migration(store.executor()) {}

  ColumnStore copies;
  Migration migration;
};

GraphShare::Buffers& GraphShare::buffers_for(const ColumnStore& agents) {
  if (!buffers_ || buffers_->copies.name() != agents.name())
    buffers_ = std::make_shared<Buffers>(agents);
  return *buffers_;
}

void GraphShare::bring_home(ColumnStore& agents, const GraphPart& part) {
  const Ranks& ranks = agents.executor().ranks();
  Migration& migration = buffers_for(agents).migration;
  migration.distributor().plan(agents.size(),
                               Direct<HomeOfRow>{{part, agents.ids(agents.front()), ranks.rank}});
  if (ranks.sum(migration.distributor().leaving()) > 0) migration.move(agents);
}

ColumnStore& GraphShare::neighbours_of(ColumnStore& agents, const GraphPart& part,
                                       const View<const std::uint8_t>& are_seen) {
  ColumnStore& copies = buffers_for(agents).copies;
  Migration& migration = buffers_->migration;
  copies.resize(0);
  migration.distributor().plan(agents.size(),
                               AlongLinks{part, agents.ids(agents.front()), are_seen});
  migration.copy(agents, copies);
  return copies;
}

}  // namespace throng::detail
