// A Graph or a DynamicGraph, for code that only reads links.
#pragma once

#include <throng/networks/dynamic_graph.hpp>

namespace throng::detail {

/// In a kernel: the links of either kind of graph, by vertices.
struct LinkRows {
  View<const Index> starts, others;
  /// 2 where each link is followed by its weight.
  Index stride = 1;

  THRONG_FUNCTION Index other(Index place) const { return others(std::int64_t{place} * stride); }
  THRONG_FUNCTION float weight(Index place) const {
    return stride == 1 ? 1 : bit_cast<float>(others(std::int64_t{place} * stride + 1));
  }

  /// Whether holds(vertex) for all within so many hops, of which it may be asked several times.
  template <int MostHops = 3, class Holds>
  THRONG_FUNCTION bool all_within(Index vertex, Index hops, const Holds& holds) const {
    if (!holds(vertex)) return false;
    if constexpr (MostHops > 0) {
      for (Index place = starts(vertex); hops > 0 && place < starts(vertex + 1); ++place) {
        if (!all_within<MostHops - 1>(other(place), hops - 1, holds)) return false;
      }
    }
    return true;
  }

  /// Whether `to` is within so many hops of `from`.
  THRONG_FUNCTION bool leads(Index from, Index to, Index hops) const {
    return hops >= 0 && !all_within(from, hops, [&](Index each) { return each != to; });
  }
};

/// What a function takes that accepts both. It is valid as long as a view() would be.
struct AnyGraph {
  AnyGraph(const Graph& graph)  // NOLINT(google-explicit-constructor)
      : executor(graph.executor()),
        rows{graph.adjacency().starts, graph.adjacency().neighbours},
        ids(graph.given_ids()),
        memory(graph.search_memory) {}

  AnyGraph(const DynamicGraph& graph)  // NOLINT(google-explicit-constructor)
      : executor(graph.simulation().executor()), memory(graph.store().search_memory) {
    const LinkLists lists = graph.store().lists();
    rows = {lists.starts,
            View<const Index>(reinterpret_cast<const Index*>(lists.links.data()),
                              2 * lists.links.size()),
            2};
    ids = {lists.ids, lists.vertices()};
    first_incoming = graph.first_list(LinkSide::incoming);
  }

  const Executor& executor;
  LinkRows rows;
  VertexIds ids;
  /// Added to a vertex, it gives the list of the links that come in.
  Index first_incoming = 0;
  std::shared_ptr<SearchMemory>& memory;
};

}  // namespace throng::detail
