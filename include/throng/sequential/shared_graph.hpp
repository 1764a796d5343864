// Links that turns change.
#pragma once

#include <throng/networks/graph_with.hpp>
#include <throng/sequential/detail/shared_state.hpp>
#include <throng/sequential/detail/turn_fault.hpp>

namespace throng {

template <class Turn, class B, class L>
class TurnLinks;

/// A DynamicGraph among agents of type B, or with an L a GraphWith<L>, for a sequential rule that
/// changes it. The rule holds this by value, and opens it with turn.links(). Each turn sees what
/// all earlier ones have done, so the pass runs on one thread. If it fails, the links stay as they
/// were.
template <class B, class L = void>
class SharedGraph {
 public:
  /// Throws InputError unless the graph links agents of type B.
  SharedGraph(std::conditional_t<std::is_void_v<L>, DynamicGraph, GraphWith<L>>&
                  graph)  // NOLINT(google-explicit-constructor)
      : store_(&graph.store()) {
    if (store_->agents().name() != detail::type_name<B>())
      throw InputError(fmt::format("this graph links agents of {}, and not of {}",
                                   store_->agents().name(), detail::type_name<B>()));
  }
  /// Copying it is how a pass finds it.
  THRONG_FUNCTION SharedGraph(const SharedGraph& other)
      : store_(other.store_), overlay_(other.overlay_) {
#ifndef THRONG_DETAIL_DEVICE_PASS
    using detail::LinkStore;
    if (detail::sharing_now != nullptr)
      overlay_ = detail::sharing_now->graph(
          {store_, &LinkStore::open_overlay, &LinkStore::plan_overlay, &LinkStore::keep_overlay});
#endif
  }
  /// It then stands for what the other stands for.
  SharedGraph& operator=(const SharedGraph&) = default;

 private:
  template <class, class, class>
  friend class TurnLinks;

  detail::LinkStore* store_;
  detail::LinkOverlay overlay_ = {};
};

/// What turn.links() gives. An end of a link is an id, or an `Agent<B>` that the turn has given,
/// which may be a newborn. The dead have no links. Functions that give agents need the population
/// of B to be in the pass. With directions, `side` says which of an agent's links count.
template <class Turn, class B, class L>
class TurnLinks {
  using Fault = detail::TurnFault;

 public:
  /// A turn makes one.
  THRONG_FUNCTION TurnLinks(Turn& turn, const SharedGraph<B, L>& graph)
      : turn_(turn), links_(graph.overlay_) {
    detail::require_shared(links_.heads.size() > 0);
  }

  /// Whether there is a link from one to the other.
  template <class From, class To>
  THRONG_FUNCTION bool linked(const From& from, const To& to) const {
    return place_of(vertex_of(from), vertex_of(to)) != none;
  }

  /// The weight of that link, or 0 if there is none.
  template <class From, class To>
  THRONG_FUNCTION float weight(const From& from, const To& to) const {
    const Index place = place_of(vertex_of(from), vertex_of(to));
    return place == none ? 0 : links_.half(place).weight;
  }

  /// The fields of that link, to read or to change. It is an error if there is none.
  template <class From, class To>
  THRONG_FUNCTION auto& fields(const From& from, const To& to) const {
    static_assert(!std::is_void_v<L>, "for the fields of links, take a SharedGraph<Agent, Fields>");
    const Index start = vertex_of(from), place = place_of(start, vertex_of(to));
    if (place == none) return turn_.template nowhere<L>(Fault::no_link);
    return detail::fields_at<L>(links_.fields, links_.main_half(0, start, place));
  }

  /// Adds a link, or gives one that is there a new weight. A link from an agent to itself, or to
  /// one that does not live, is not added.
  template <class From, class To>
  THRONG_FUNCTION void add(const From& from, const To& to, float new_weight = 1) const {
    const Index start = vertex_of(from), end = vertex_of(to);
    if (!math::is_finite(new_weight)) return turn_.fail(Fault::weight);
    // Adding zero makes -0 into +0.
    if (start != none && end != none && start != end && !links_.add(start, end, new_weight + 0.F))
      turn_.fail(Fault::links);
  }

  /// Drops a link, if it is there.
  template <class From, class To>
  THRONG_FUNCTION void drop(const From& from, const To& to) const {
    const Index start = vertex_of(from), end = vertex_of(to);
    if (start != none && end != none) links_.drop(start, end);
  }

  /// Calls meet(other) for the agents at the other ends of one's links, by rising id and then by
  /// birth. `meet` may change them, and links too; it does not meet links that it adds itself.
  template <class Of, class Meet>
  THRONG_FUNCTION void for_each(const Of& agent, const Meet& meet,
                                LinkSide side = LinkSide::outgoing) const {
    for_each_vertex(vertex_of(agent), side, [&](Index other) { meet(agent_on(other)); });
  }

  /// How many those are. It costs as much as meeting them.
  template <class Of>
  THRONG_FUNCTION Index degree(const Of& agent, LinkSide side = LinkSide::outgoing) const {
    Index count = 0;
    for_each_vertex(vertex_of(agent), side, [&](Index /*other*/) { ++count; });
    return count;
  }

  /// A random one of those that pass a test, or null.
  template <class Of, class Test = detail::Anything>
  THRONG_FUNCTION Agent<B>* pick(const Of& agent, const Test& test = {},
                                 LinkSide side = LinkSide::outgoing) const {
    detail::BestSoFar<Agent<B>*, bool> best{turn_.draw().bits(), nullptr};
    for_each(
        agent,
        [&](Agent<B>& other) {
          if (test(other)) best.offer(&other, true);
        },
        side);
    return best.item;
  }

  /// A random end of a random link, so that an agent's chance grows with its degree. Null if there
  /// are no links.
  THRONG_FUNCTION Agent<B>* pick_by_degree() const {
    const Index place = turn_.draw_until(links_.old_size() + links_.added_size(), [&](Index each) {
      return links_.holds(each) &&
             (turn_.template lists<B>().deaths() == 0 ||
              (lives(links_.half(each).other) && lives(links_.owner_of(each))));
    });
    return place == none ? nullptr : &agent_on(links_.half(place).other);
  }

 private:
  // Slots go by id, as vertices do.
  THRONG_FUNCTION Agent<B>& agent_on(Index vertex) const { return turn_.template agent<B>(vertex); }

  THRONG_FUNCTION bool lives([[maybe_unused]] Index vertex) const {
    if constexpr (Turn::template has_population<B>) {
      return turn_.template lists<B>().lives(vertex);
    } else {
      return true;
    }
  }

  THRONG_FUNCTION Index if_alive(Index vertex) const {
    return vertex != none && lives(vertex) ? vertex : none;
  }
  THRONG_FUNCTION Index vertex_of(Id id) const { return if_alive(links_.old.vertex_of(id)); }
  THRONG_FUNCTION Index vertex_of(const Agent<B>& agent) const {
    return if_alive(turn_.slot_of(agent));
  }

  THRONG_FUNCTION Index place_of(Index from, Index to) const {
    const Index place = from == none || to == none ? none : links_.find(0, from, to);
    return links_.holds(place) ? place : none;
  }

  template <class Visit>
  THRONG_FUNCTION void for_each_vertex(Index vertex, LinkSide side, const Visit& visit) const {
    if (vertex == none) return;
    links_.for_each(side == LinkSide::incoming ? links_.back() : 0, vertex, [&](Index place) {
      if (const Index other = links_.half(place).other; lives(other)) visit(other);
    });
  }

  Turn& turn_;
  const detail::LinkOverlay& links_;
};

}  // namespace throng
