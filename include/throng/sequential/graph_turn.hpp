// The turns of agents that have no position.
#pragma once

#include <throng/sequential/detail/any_turn.hpp>
#include <throng/sequential/reach.hpp>

namespace throng {
namespace detail {

/// For agents that are on no list.
struct WithoutPlace {
  Footprints reach;

  THRONG_FUNCTION bool is_unlimited() const { return reach.kind == Footprints::everything; }
  THRONG_FUNCTION static bool is_exclusive() { return false; }
  static Index mirrored(Index /*agents*/, Index /*room*/, bool /*is_loop*/) { return 0; }
  static Index lists() { return 0; }
  Footprints footprints() const { return reach; }
  template <class B>
  THRONG_FUNCTION static Index cell_of(B& /*agent*/) {
    return 0;
  }
};

/// A GraphReach, as kernels use it.
struct OnGraph : WithoutPlace {};

/// A PartnerReach, likewise.
struct WithPartner : WithoutPlace {};

/// Throws InputError on a number of hops out of range.
Footprints footprints_on(const AnyGraph& graph, Footprints::Kind kind, Index hops);

template <class G>
OnGraph where_for(const GraphReach<G>& reach, std::span<const Participant> populations) {
  reach.graph.check_agents(*populations[0].store);
  return {{footprints_on(reach.graph, Footprints::links, reach.hops)}};
}

inline WithPartner where_for(const PartnerReach& /*reach*/,
                             std::span<const Participant> /*populations*/) {
  return {{{Footprints::everything}}};
}

}  // namespace detail

/// The turn of an A on a graph. A newborn has no links in this pass.
/// It is a Step, and also has what docs/sequential.md lists for every turn: die(), kill(other),
/// give_birth(child), count<B>(range, test), pick<B>(range, test) and so on.
template <class A, class... Others>
class GraphTurn : public detail::AnyTurn<GraphTurn<A, Others...>, detail::OnGraph, A, Others...> {
  using Base = detail::AnyTurn<GraphTurn, detail::OnGraph, A, Others...>;
  friend Base;

 public:
  /// Passes make one for each agent.
  using Base::Base;

  /// Calls meet(other) for each living neighbour of `centre`, by rising id. That is `me`, or an
  /// agent fewer hops away than the reach.
  template <class B = A, class Meet>
  THRONG_FUNCTION void for_each(const Agent<A>& centre, const Meet& meet) {
    const detail::Footprints& reach = this->where().reach;
    const Index vertex = this->slot_of(centre);
    if (vertex == none) return;
    if (!this->where().is_unlimited() &&
        !reach.graph.leads(this->turn_.slot, vertex, reach.reach - 1))
      return this->fail(detail::TurnFault::beyond_reach);
    for (Index place = reach.graph.starts(vertex); place < reach.graph.starts(vertex + 1);
         ++place) {
      const Index other = reach.graph.other(place);
      if (this->template lists<A>().lives(other)) meet(this->template agent<A>(other));
    }
  }

  /// There is no position to settle.
  THRONG_FUNCTION static void settle() {}

 private:
  template <class B, class Visit>
  THRONG_FUNCTION void in_any_order(const Agent<A>& centre, const Visit& visit) {
    for_each(centre, [&](Agent<A>& other) { visit(other, true); });
  }

  template <class B>
  THRONG_FUNCTION static Index admit(B& /*agent*/) {
    return 0;
  }
};

/// The turn of an A that may meet anybody. It is a Step, and also has die(), kill(other) and
/// give_birth(child). Without a partner() in the rule, it has find<B>(id) and pick_anybody<B>()
/// too.
template <class A, class... Others>
class PartnerTurn
    : public detail::AnyTurn<PartnerTurn<A, Others...>, detail::WithPartner, A, Others...> {
  using Base = detail::AnyTurn<PartnerTurn, detail::WithPartner, A, Others...>;
  friend Base;

 public:
  /// Passes make one for each agent.
  using Base::Base;

  /// The agent whose id the rule's partner() gave, which may be its own. Null if there is none
  /// alive.
  THRONG_FUNCTION Agent<A>* partner() const {
    const Index slot = this->extra();
    return slot != none && this->template lists<A>().lives(slot) ? &this->template agent<A>(slot)
                                                                 : nullptr;
  }

  /// There is no position to settle.
  THRONG_FUNCTION static void settle() {}

 private:
  template <class B>
  THRONG_FUNCTION static Index admit(B& /*agent*/) {
    return 0;
  }
};

namespace detail {
template <class... Agents>
GraphTurn<Agents...> turn_for(const OnGraph& where);
template <class... Agents>
PartnerTurn<Agents...> turn_for(const WithPartner& where);
}  // namespace detail

}  // namespace throng
