#pragma once

#include <throng/agents/statistics.hpp>

#include <span>

namespace throng {

/// A link between two vertices.
struct Link {
  /// One vertex, numbered from 0.
  Index from;
  /// The other.
  Index to;
};

/// In a kernel: each vertex's neighbours, in rising order.
struct Adjacency {
  /// Where each vertex's neighbours begin, and where the last one's end.
  View<const Index> starts;
  /// Those of all vertices, end to end.
  View<const Index> neighbours;

  /// The number of a vertex's neighbours.
  THRONG_FUNCTION Index degree(Index vertex) const { return starts(vertex + 1) - starts(vertex); }
  /// The k-th of them, for k below the degree.
  THRONG_FUNCTION Index neighbour(Index vertex, Index k) const {
    return neighbours(starts(vertex) + k);
  }
};

namespace detail {

/// Throws InputError past the limit.
void check_link_count(std::int64_t links);

/// Writes each agent's term of a sum over neighbours, and checks its size.
template <class Value>
struct WriteTerms {
  Value value;
  View<Index> terms;
  Index bound;

  THRONG_FUNCTION void operator()(Index row, Culprit& too_large) const {
    static_assert(std::is_integral_v<decltype(value(row))>,
                  "only integers add up to the same bits in any order; add floats in a rule, "
                  "through the graph's adjacency()");
    const auto term = static_cast<std::int64_t>(value(row));
    too_large.blame_if(max(term, -term) > bound, row);
    terms(row) = static_cast<Index>(term);
  }
};

}  // namespace detail

/// An undirected graph in compressed rows. As a space, it has the agent in row v of a population on
/// vertex v. Rows stay in the order in which agents were added, until one dies or a see, visit or
/// Sight reorders them.
class Graph {
 public:
  /// Repeated links count once, and those from a vertex to itself not at all. Throws InputError on
  /// a vertex that does not exist, or on more than 2^30 - 1 links.
  Graph(const Executor& executor, Index vertices, std::span<const Link> links);

  /// How many there are.
  Index vertices() const { return starts_.size() - 1; }
  /// How many distinct ones there are.
  Index links() const { return neighbours_.size() / 2; }
  /// Covers all links, for State::add_fingerprint().
  std::uint64_t hash() const { return starts_.state_hash() + 3 * neighbours_.state_hash(); }
  /// For a rule. Valid until the Executor switches.
  Adjacency adjacency() const { return {starts_.view(), neighbours_.view()}; }

  /// A colour from 0 for each vertex, such that no neighbours share one: by falling degree, then
  /// falling number, each vertex takes the lowest that is left.
  std::vector<Index> colours() const;

  /// For each vertex, the sum over its neighbours of `of`: an integer field or a functor of the
  /// agent. A sum that could pass 2^31 throws Error. Valid until the next call.
  template <class A, class Of>
  View<const Index> sum_neighbours(const Population<A>& agents, const Of& of) {
    prepare_sum(agents.store());
    auto value = detail::reader(agents, of);
    const detail::WriteTerms<decltype(value)> write{value, terms_.view(),
                                                    max_index / max(1, highest_degree_)};
    return multiply(detail::reduce<detail::Culprit>(terms_.executor(), "throng::graph::terms",
                                                    agents.size(), write));
  }

 private:
  void prepare_sum(const detail::ColumnStore& agents);
  View<const Index> multiply(detail::Culprit too_large);

  Array<Index> starts_, neighbours_, ones_, terms_, sums_;
  Index highest_degree_ = 0;
};

/// The links of Watts and Strogatz's small world: a ring on which each vertex is linked to the
/// `degree` / 2 next ones, and each link's far end is then redrawn with chance `rewiring`.
std::vector<Link> small_world(Index vertices, Index degree, double rewiring, RandomStream stream);

/// The links of Erdős and Rényi's random graph, in which each pair is linked with the same chance:
/// that which gives this mean degree.
std::vector<Link> erdos_renyi(Index vertices, double mean_degree, RandomStream stream);

/// The links of Barabási and Albert's scale-free graph. It starts as a star of `links_each` + 1
/// vertices, and each later one is linked to that many others, picked in proportion to their
/// degrees.
std::vector<Link> barabasi_albert(Index vertices, Index links_each, RandomStream stream);

}  // namespace throng
