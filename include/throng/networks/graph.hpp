#pragma once

#include <throng/agents/statistics.hpp>
#include <throng/distributed/seam/graph_share.hpp>
#include <throng/networks/link_periods.hpp>

#include <functional>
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
  /// The lowest of them that is a hop nearer to a goal, by what fill_distances() has written. At a
  /// goal, or where no way leads to one, it is `vertex` itself.
  THRONG_FUNCTION Index towards(Index vertex, const View<const Index>& hops) const {
    for (Index k = 0; hops(vertex) > 0 && k < degree(vertex); ++k) {
      if (hops(neighbour(vertex, k)) < hops(vertex)) return neighbour(vertex, k);
    }
    return vertex;
  }
};

namespace detail {

struct SearchMemory;

/// Throws InputError past the limit.
void check_link_count(std::int64_t links);

/// In a kernel: the id that each vertex of a Graph stands for.
struct VertexIds {
  /// In rising order; empty if each vertex is its own id.
  View<const Id> ids;
  Index count;

  THRONG_FUNCTION Id id_of(Index vertex) const {
    return ids.size() == 0 ? static_cast<Id>(vertex) : ids(vertex);
  }

  /// `none` if there is none. `guess` may be anything.
  THRONG_FUNCTION Index vertex_of(Id id, Index guess) const {
    if (ids.size() == 0) return id < static_cast<Id>(count) ? static_cast<Index>(id) : none;
    if (guess < count && ids(guess) == id) return guess;
    const Index at = lower_bound(ids, 0, count, id);
    return at < count && ids(at) == id ? at : none;
  }
  THRONG_FUNCTION Index vertex_of(Id id) const {
    return vertex_of(id, static_cast<Index>(min(id, static_cast<Id>(count))));
  }
};

/// The lowest id that is not in the row of its vertex, and the lowest whose term is too large.
struct TermsOfRows {
  Culprit misplaced, too_large;

  THRONG_FUNCTION void join(const TermsOfRows& other) {
    misplaced.join(other.misplaced);
    too_large.join(other.too_large);
  }
  template <class Members>
  THRONG_FUNCTION void members(Members& each) {
    misplaced.members(each);
    too_large.members(each);
  }
};

/// Writes each agent's term of a sum over neighbours, and checks its size.
template <class Value>
struct WriteTerms {
  Value value;
  View<const Id> ids;
  VertexIds vertices;
  View<Index> terms;
  Index bound;

  THRONG_FUNCTION void operator()(Index row, TermsOfRows& found) const {
    static_assert(std::is_integral_v<decltype(value(row))>,
                  "sum_neighbours() adds integers; see(agents, graph, rule) adds floats too");
    const auto term = static_cast<std::int64_t>(value(row));
    found.too_large.blame_if(max(term, -term) > bound, ids(row));
    found.misplaced.blame_if(ids(row) != vertices.id_of(row), ids(row));
    terms(row) = static_cast<Index>(term);
  }
};

/// For each vertex: the row of its seer, and that of the agent which is `seen` there, or `none`.
/// Both are empty if all vertices are their own rows.
struct SeatedAgents {
  View<const Index> seer_rows, seen_rows;
  ColumnBlock seen;
};

template <class Function>
concept GivesLinks = std::is_invocable_v < const Function&,
        Index, std::vector<Index>
& > ;

/// The part of a Graph that says which agent is on which vertex. Under MPI, its vertices are those
/// that this rank owns and their neighbours.
class GraphCore : public LinkPeriods {
 public:
  /// Each vertex's row, or `none`; empty if all are their own. Throws InputError on an agent that
  /// is on no vertex.
  View<const Index> rows_of(const ColumnStore& agents) const;
  VertexIds vertex_ids() const { return {ids_.view(), vertices_}; }
  /// Without those that it has taken from agents, which a checkpoint would not restore.
  VertexIds given_ids() const { return has_given_ids_ ? vertex_ids() : VertexIds{{}, vertices_}; }
  const Executor& executor() const { return ids_.executor(); }
  /// Null before the first pass.
  const ColumnStore* agents_met() const { return seated_; }
  /// For the measures of a network.
  mutable std::shared_ptr<SearchMemory> search_memory;
  /// For a pass that numbers agents by rising id: throws InputError unless that gives their
  /// vertices.
  void check_agents(const ColumnStore& agents) const;

  Adjacency held_links() const { return {starts_.view(), neighbours_.view()}; }
  /// Moves the agents to the ranks of their vertices.
  void bring_home(PopulationCore& agents) const;
  /// After that. `are_seen` is as for GraphShare::neighbours_of().
  SeatedAgents seat_for_pass(PopulationCore& agents,
                             const View<const std::uint8_t>& are_seen) const;
  /// The ids at both ends of each link, by rising first and then second.
  std::pair<std::vector<Id>, std::vector<Id>> ends_of_links() const;

 protected:
  GraphCore(const Executor& executor, Index vertices);

  /// Throws InputError on several ranks.
  void require_whole() const;

  /// As rows_of(), but a graph that was given no ids takes those of agents that fill it, the first
  /// time that it meets them.
  View<const Index> seat(const ColumnStore& agents) const;

  /// Those that this rank holds, and all.
  Index vertices_, all_vertices_;
  Array<Index> starts_, neighbours_;
  Index first_own_ = 0;
  Array<Id> first_ids_;
  mutable Array<Id> ids_;
  bool has_given_ids_ = false;
  /// The agents that it has met last.
  mutable const ColumnStore* seated_ = nullptr;

 private:
  Culprit write_rows(const ColumnStore& agents) const;
  [[noreturn]] void refuse(const ColumnStore& agents, Id stray) const;

  GraphPart part() const {
    return {starts_.view(), neighbours_.view(), ids_.view(), first_ids_.view(), first_own_};
  }

  mutable Array<Index> rows_, seen_rows_;
  mutable GraphShare share_;
};

}  // namespace detail

/// An undirected graph in compressed rows, whose links never change. Vertex v stands for the agent
/// with the id v, or with the v-th of the ids that the graph is given.
///
/// Under MPI each rank keeps only the links of its share of the vertices, and see() is the one pass
/// that takes the graph. The ranks may each be given any part of the links, and the graph has them
/// all.
class Graph : public detail::GraphCore {
 public:
  /// Repeated links count once, and those from a vertex to itself not at all. Throws InputError on
  /// a vertex that does not exist, or on more than 2^30 - 1 links.
  Graph(const Executor& executor, Index vertices, std::span<const Link> links);
  /// The same with a vertex for each of `ids`, which rise. Links are between places in `ids`, as in
  /// a GraphFile.
  Graph(const Executor& executor, std::span<const Id> ids, std::span<const Link> links);
  /// The same without a list of all links. links_of(vertex, others) adds to a `std::vector<Index>`
  /// some vertices that this one is linked to. Only one end need name a link. It is called twice
  /// for each vertex, and must give the same both times.
  template <detail::GivesLinks LinksOf>
  Graph(const Executor& executor, Index vertices, const LinksOf& links_of)
      : Graph(executor, vertices) {
    generate(std::cref(links_of));
  }

  /// How many there are.
  Index vertices() const { return all_vertices_; }
  /// How many distinct ones there are. Throws Error if ranks have over 2^31 - 1 between them.
  Index links() const;
  /// Covers all links, for State::add_fingerprint().
  std::uint64_t hash() const { return hash_; }
  /// For a rule. Valid until the Executor switches.
  Adjacency adjacency() const;

  /// A colour from 0 for each vertex, such that no neighbours share one: by falling degree, then
  /// falling number, each vertex takes the lowest that is left.
  std::vector<Index> colours() const;

  /// For each vertex, the sum over its neighbours of `of`: an integer field or a functor of the
  /// agent. A sum that could pass 2^31 throws Error. Valid until the next call.
  template <class A, class Of>
  View<const Index> sum_neighbours(const Population<A>& agents, const Of& of) {
    auto value = detail::reader(agents, of);
    const detail::ColumnStore& store = agents.store();
    prepare_sum(store);
    const detail::WriteTerms<decltype(value)> write{value, store.ids(store.front()), vertex_ids(),
                                                    terms_.view(),
                                                    max_index / max(1, highest_degree_)};
    return multiply(store, detail::reduce<detail::TermsOfRows>(
                               terms_.executor(), "throng::graph::terms", store.size(), write));
  }

 private:
  Graph(const Executor& executor, Index vertices);
  void generate(const std::function<void(Index, std::vector<Index>&)>& links_of);
  /// source(take) calls take(links) with some links at a time. `ids` may be empty.
  void build(const std::function<void(const std::function<void(std::span<const Link>)>&)>& source,
             std::span<const Id> ids);
  void prepare_sum(const detail::ColumnStore& agents);
  View<const Index> multiply(const detail::ColumnStore& agents, detail::TermsOfRows found);

  Array<Index> ones_, terms_, sums_;
  std::uint64_t hash_ = 0;
  std::int64_t halves_ = 0;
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
