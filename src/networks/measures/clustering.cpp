// Kokkos Kernels counts triangles only in an experimental routine, which does not compile in 3.4.
#include "search_memory.hpp"

namespace throng {
namespace detail {

/// The share of the pairs of a vertex's neighbours that are linked.
struct ShareOfLinkedPairs {
  LinkRows rows;

  THRONG_FUNCTION Index degree(Index vertex) const {
    return rows.starts(vertex + 1) - rows.starts(vertex);
  }

  /// The neighbours that two vertices share, where the first has no more than the second.
  THRONG_FUNCTION Index shared(Index few, Index many) const {
    const Index few_end = rows.starts(few + 1), many_end = rows.starts(many + 1);
    // Walking through a hub's list for each of its neighbours would be quadratic.
    const bool leaps = degree(many) / 16 > degree(few);
    Index count = 0;
    for (Index i = rows.starts(few), j = rows.starts(many); i < few_end && j < many_end;) {
      const Index own = rows.other(i);
      for (Index end = many_end - 1; leaps && j < end;) {
        const Index middle = j + (end - j) / 2;
        rows.other(middle) < own ? j = middle + 1 : end = middle;
      }
      const Index theirs = rows.other(j);
      count += static_cast<Index>(own == theirs);
      i += static_cast<Index>(own <= theirs);
      j += static_cast<Index>(theirs <= own);
    }
    return count;
  }

  THRONG_FUNCTION double operator()(Index vertex) const {
    const Index own = degree(vertex);
    std::int64_t linked = 0;
    for (Index i = rows.starts(vertex); i < rows.starts(vertex + 1); ++i) {
      const Index other = rows.other(i);
      const bool is_fewer = own <= degree(other);
      linked += shared(is_fewer ? vertex : other, is_fewer ? other : vertex);
    }
    return own < 2 ? 0 : static_cast<double>(linked) / (own * (own - 1.0));
  }
};

/// The share that a vertex has got.
struct ShareOfVertex {
  View<const double> shares;
  THRONG_FUNCTION double operator()(Index vertex) const { return shares(vertex); }
};

}  // namespace detail

double mean_clustering(const detail::AnyGraph& graph, Array<double>& shares) {
  const Index vertices = graph.ids.count;
  const detail::ProfiledPass pass(graph.executor, "throng::mean_clustering", vertices);
  shares.resize_with_headroom(vertices);
  shares.generate(detail::ShareOfLinkedPairs{graph.rows});
  if (vertices == 0) return NAN;
  return detail::add_up(graph.executor, vertices, detail::ShareOfVertex{shares.view()}) / vertices;
}

double mean_clustering(const detail::AnyGraph& graph) {
  return mean_clustering(graph, detail::SearchMemory::of(graph).shares);
}

}  // namespace throng
