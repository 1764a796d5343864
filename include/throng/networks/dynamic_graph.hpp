#pragma once

#include <throng/networks/detail/link_store.hpp>
#include <throng/networks/graph.hpp>
#include <throng/networks/link_edit.hpp>
#include <throng/passes/detail/pass.hpp>

namespace throng {

/// A link with its weight, between two agents' ids.
struct WeightedLink {
  /// Where it starts; without directions, the lower id.
  Id from;
  /// Where it ends.
  Id to;
  /// Any finite number.
  float weight = 1;

  /// Compares all three.
  bool operator==(const WeightedLink&) const = default;
};

/// In a kernel: the links of a DynamicGraph, by agents' ids. An id that nobody has has no links.
class LinksView {
 public:
  /// DynamicGraph::view() makes one.
  LinksView(const detail::LinkLists& lists, Index first_list)
      : lists_(lists), first_list_(first_list) {}

  /// The number of agents.
  THRONG_FUNCTION Index vertices() const { return lists_.vertices(); }
  /// The i-th lowest id, for i below vertices(). With a random i, that is anybody.
  THRONG_FUNCTION Id id(Index i) const { return lists_.ids(i); }

  /// The inverse of id(), or `none`. It serves as a place in an array of one's own.
  THRONG_FUNCTION Index vertex(Id agent) const { return lists_.vertex_of(agent); }

  /// The number of an agent's links.
  THRONG_FUNCTION Index degree(Id agent) const {
    const Index vertex = lists_.vertex_of(agent);
    return vertex == none
               ? 0
               : lists_.starts(first_list_ + vertex + 1) - lists_.starts(first_list_ + vertex);
  }
  /// The k-th lowest id at their other ends, for k below the degree.
  THRONG_FUNCTION Id neighbour(Id agent, Index k) const {
    return lists_.ids(lists_.links(lists_.starts(first_list_ + lists_.vertex_of(agent)) + k).other);
  }

  /// Whether `other` is among those.
  THRONG_FUNCTION bool linked(Id agent, Id other) const { return place_of(agent, other) != none; }
  /// The weight of that link, or 0 if there is none.
  THRONG_FUNCTION float weight(Id agent, Id other) const {
    const Index place = place_of(agent, other);
    return place == none ? 0 : lists_.links(place).weight;
  }

  /// The next agent on a shortest way, by what fill_distances() has written. Of several it is the
  /// one with the lowest id. At a goal, or where no way leads to one, it is `agent` itself.
  template <class T>
  THRONG_FUNCTION Id towards(Id agent, const View<T>& distances) const {
    const Index own = lists_.vertex_of(agent);
    if (own == none || !(distances(own) > 0 && math::is_finite(1.0 * distances(own)))) return agent;
    for (Index i = lists_.starts(own); i < lists_.starts(own + 1); ++i) {
      const detail::HalfLink link = lists_.links(i);
      if (detail::one_link_further(distances(link.other), link.weight) == distances(own))
        return lists_.ids(link.other);
    }
    return agent;
  }

 protected:
  /// The place of that link among all, or `none`.
  THRONG_FUNCTION Index place_of(Id agent, Id other) const {
    const Index vertex = lists_.vertex_of(agent);
    return vertex == none ? none : lists_.find(first_list_ + vertex, lists_.vertex_of(other));
  }

 private:
  detail::LinkLists lists_;
  Index first_list_;
};

/// Whether a link from a to b is also one from b to a.
enum class LinkKind { undirected, directed };

/// Which of a vertex's links count in a graph with directions. Without, both are all of them.
enum class LinkSide { outgoing, incoming };

namespace detail {

/// The part of a DynamicGraph that only the library uses.
class DynamicGraphCore : public LinkPeriods {
 public:
  LinkStore& store() const { return *store_; }
  const Simulation& simulation() const { return edits_->simulation(); }
  Index first_list(LinkSide side) const {
    return side == LinkSide::incoming && store_->is_directed() ? store_->agents().size() : 0;
  }
  /// Throws InputError unless the graph was made for these.
  void check_agents(const ColumnStore& agents) const;
  /// Throws InputError unless it has been given these.
  void check_periods(Vec4d periods, const std::string& pass) const;

  /// The words of the links' fields, in the order of to_host().
  std::vector<std::uint32_t> read_fields() const;
  /// Sets those of some links, which must be there. Of a link that comes twice, the last hold.
  void write_fields(std::span<const WeightedLink> links, std::span<const std::uint32_t> words);

 protected:
  DynamicGraphCore(Simulation& simulation, const ColumnStore& agents, LinkKind kind,
                   std::span<const std::uint32_t> field_pattern);

  std::unique_ptr<Population<LinkEdit>> edits_;
  std::unique_ptr<LinkStore> store_;
};

}  // namespace detail

/// Links among the agents of one population, which rules may change. Every agent is a vertex: a
/// newborn starts without links, and those of the dead go with them.
///
/// As a target of a pass it takes LinkEdits, through a Life<LinkEdit>. When the
/// pass ends, all drops happen, and then all adds. Of several adds of one link, the highest weight
/// holds. A link from an agent to itself, or to an id that nobody has, is not added.
class DynamicGraph : public detail::DynamicGraphCore {
 public:
  /// Without links. `agents` must outlive it, and stay where it is. Throws InputError on several
  /// MPI ranks.
  template <class A>
  explicit DynamicGraph(Population<A>& agents, LinkKind kind = LinkKind::undirected)
      : DynamicGraphCore(agents.simulation(), agents.store(), kind, {}) {}

  /// Replaces all links by these. Throws InputError if one names an id that nobody has.
  void assign(std::span<const WeightedLink> links);
  /// The same with weights of 1, for the links of a generator. Its vertex v is the agent with the
  /// v-th lowest id.
  void assign(std::span<const Link> links);

  /// Makes room for the edits of one pass, as Messages::reserve() does, or for the links that the
  /// turns of one sequential pass add.
  void reserve(std::int64_t further) { store_->reserve_spill(further); }

  /// How many there are.
  Index links() const;
  /// A copy of them, by rising `from` and then `to`.
  std::vector<WeightedLink> to_host() const;

  /// For a rule. Valid until agents are born or die, or links change.
  LinksView view(LinkSide side = LinkSide::outgoing) const {
    return {store_->lists(), first_list(side)};
  }

 protected:
  /// For a GraphWith.
  DynamicGraph(Simulation& simulation, const detail::ColumnStore& agents, LinkKind kind,
               std::span<const std::uint32_t> field_pattern)
      : DynamicGraphCore(simulation, agents, kind, field_pattern) {}
};

namespace detail {

/// A graph takes edits.
template <std::derived_from<DynamicGraph> G>
struct Output<G> {
  using Type = LinkEdit;
};

inline Participant participant_of(DynamicGraphCore& graph) {
  return {&graph.simulation(), &graph.store().edits(), nullptr, &graph.store()};
}

}  // namespace detail
}  // namespace throng
