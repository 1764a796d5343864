// A union-find without locks. A root is always hung under a lower one, so whatever the order of the
// threads, each component ends under its lowest vertex.
#include "search_memory.hpp"

namespace throng {
namespace detail {

/// The trees of the union-find.
struct Forest {
  View<Index> parents;

  /// It halves the path as it goes.
  THRONG_FUNCTION Index root_of(Index vertex) const {
    for (Index parent = atomic_load(&parents(vertex)); parent != vertex;) {
      const Index above = atomic_load(&parents(parent));
      if (above != parent) atomic_store(&parents(vertex), above);
      vertex = parent;
      parent = above;
    }
    return vertex;
  }

  THRONG_FUNCTION void unite(Index a, Index b) const {
    while ((a = root_of(a)) != (b = root_of(b))) {
      const Index high = max(a, b);
      if (Kokkos::atomic_compare_exchange(&parents(high), high, min(a, b)) == high) return;
    }
  }
};

/// Unites the ends of each link.
struct UniteEnds {
  LinkRows rows;
  Forest forest;
  bool directed;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    for (Index vertex = chunk.begin; vertex < chunk.end; ++vertex) {
      for (Index i = rows.starts(vertex);
           i < rows.starts(vertex + 1) && (directed || rows.other(i) < vertex); ++i)
        forest.unite(vertex, rows.other(i));
    }
  }
};

/// Writes each vertex's root, and counts it there. A run with one root takes one atomic.
struct LabelVertices {
  Forest forest;
  View<Index> labels, sizes;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    for (Index vertex = chunk.begin; vertex < chunk.end; ++vertex)
      labels(vertex) = forest.root_of(vertex);
    for (Index vertex = chunk.begin, run = 1; vertex < chunk.end; ++vertex, ++run) {
      if (vertex + 1 < chunk.end && labels(vertex + 1) == labels(vertex)) continue;
      Kokkos::atomic_add(&sizes(labels(vertex)), run);
      run = 0;
    }
  }
};

/// The number of components, and the size of the largest above the complement of its label.
struct ComponentCensus {
  Index count = 0;
  std::uint64_t giant = 0;

  THRONG_FUNCTION void join(const ComponentCensus& other) {
    count += other.count;
    giant = max(giant, other.giant);
  }
};

/// Reduces the roots' sizes to that.
struct CountComponents {
  View<const Index> sizes;
  THRONG_FUNCTION void operator()(Index vertex, ComponentCensus& census) const {
    census.join({sizes(vertex) > 0 ? 1 : 0, static_cast<std::uint64_t>(sizes(vertex)) << 32 |
                                                ~static_cast<std::uint32_t>(vertex)});
  }
};

}  // namespace detail

ComponentCounts connected_components(const detail::AnyGraph& graph, Array<Index>& labels) {
  using namespace detail;
  const Index vertices = graph.ids.count;
  const ProfiledPass pass(graph.executor, "throng::connected_components", vertices);
  Array<Index>&parents = SearchMemory::of(graph).front, &sizes = SearchMemory::of(graph).marks;
  for (Array<Index>* each : {&parents, &sizes, &labels}) each->resize_with_headroom(vertices);
  parents.generate(OwnIndex{});
  sizes.fill(0);
  const Forest forest{parents.view()};
  const Chunks chunks = chunks_of(graph.executor, vertices);
  for_each_chunk(graph.executor, "throng::components::unite", chunks,
                 UniteEnds{graph.rows, forest, graph.first_incoming > 0});
  for_each_chunk(graph.executor, "throng::components::label", chunks,
                 LabelVertices{forest, labels.view(), sizes.view()});
  const auto census = reduce<ComponentCensus>(graph.executor, "throng::components::count", vertices,
                                              CountComponents{sizes.view()});
  return {census.count, static_cast<Index>(census.giant >> 32),
          static_cast<Index>(~static_cast<std::uint32_t>(census.giant))};
}

ComponentCounts connected_components(const detail::AnyGraph& graph) {
  return connected_components(graph, detail::SearchMemory::of(graph).labels);
}

}  // namespace throng
