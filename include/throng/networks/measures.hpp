// Components, shortest paths and clustering of a Graph or a DynamicGraph, computed where it lives.
// An Array that they fill gets an element for each vertex; LinksView::vertex() gives an agent's.
#pragma once

#include <throng/agents/shortlist.hpp>
#include <throng/networks/detail/any_graph.hpp>

namespace throng {
namespace detail {

/// The ids of some vertices, on the host or on a Shortlist.
struct Goals {
  // NOLINTBEGIN(google-explicit-constructor)
  Goals(std::initializer_list<Id> ids) : on_host(ids) {}
  Goals(std::vector<Id> ids) : on_host(std::move(ids)) {}
  Goals(const Shortlist& list) : listed(list.view()) {}
  // NOLINTEND(google-explicit-constructor)

  std::vector<Id> on_host;
  std::optional<ShortlistView> listed;
};

}  // namespace detail

/// What connected_components() finds.
struct ComponentCounts {
  /// How many there are. A vertex without links is one.
  Index count = 0;
  /// The vertices of the largest.
  Index largest = 0;
  /// Its label, which of equally large ones is the lowest; `none` without vertices.
  Index giant = none;
};

/// The parts of a graph that no link joins, whatever its direction.
ComponentCounts connected_components(const detail::AnyGraph& graph);
/// The same, and gives each vertex the label of its component: the lowest vertex in it.
ComponentCounts connected_components(const detail::AnyGraph& graph, Array<Index>& labels);

/// For each vertex, the fewest hops to any of the `goals`, or `none` if no way leads to one. Those
/// are ids, as in `{3, 7}` or a vector, or a Shortlist. Throws InputError if one is no vertex.
void fill_distances(Array<Index>& hops, const detail::AnyGraph& graph, const detail::Goals& goals);
/// The same with the links' weights as their lengths, and infinity where there is no way. Throws
/// InputError if it meets a weight that is not above 0.
void fill_distances(Array<float>& lengths, const detail::AnyGraph& graph,
                    const detail::Goals& goals);

/// The mean of the fewest hops, over all pairs of vertices that have a way; NaN if none has. Its
/// cost grows with the links times the vertices. For an estimate, give fewer `goals`, which are
/// then evenly spaced vertices. Throws InputError if that is below 1.
double mean_path_length(const detail::AnyGraph& graph, Index goals = max_index);

/// The mean over all vertices of the share of their neighbours' pairs that are linked. That is 0
/// for one with fewer than two. With directions, neighbours are those that its links go to, and
/// pairs count both ways. NaN without vertices.
double mean_clustering(const detail::AnyGraph& graph);
/// The same, and gives each vertex its share.
double mean_clustering(const detail::AnyGraph& graph, Array<double>& shares);

}  // namespace throng
