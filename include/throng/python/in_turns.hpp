// Passes that a SequentialPass runs: one turn after another, or all at once.
#pragma once

#include <throng/python/turn.hpp>

namespace throng {
namespace detail {

/// What a turn that is taken at once leaves for the end of the pass.
template <class A>
struct Pending {
  A agent;
  bool is_leaving;
};

/// Puts that into the slots.
template <class Where, class A>
struct CommitTurns {
  Where where;
  SlotsOf<A> slots;
  const Pending<A>* pending;

  THRONG_FUNCTION void operator()(Index slot) const {
    A agent = pending[slot].agent;
    slots.lists.nodes(slot).cell = pending[slot].is_leaving ? none : where.cell_of(agent);
    static_cast<A&>(slots.agents(slot)) = agent;
  }
};

/// A translated rule as one for a SequentialPass.
template <class Rule>
struct TakeInTurn {
  using A = typename Rule::Actor;
  static constexpr bool throng_at_once = Rule::is_at_once, is_shuffled = Rule::is_shuffled;

  typename Rule::Given given;
  TurnSetting setting;
  Index births;
  Pending<A>* pending;

  template <class Me>
  THRONG_FUNCTION void operator()(Me& me, typename Rule::Library& turn) const {
    const QueuedTurn queued = TurnAccess::queued(turn);
    if constexpr (is_cell_visit<A>) {
      take(py::Cell{me.pos.x, me.pos.y, queued.cell}, queued.id, turn);
    } else if constexpr (throng_at_once) {
      Agent<A> copy = me;
      const bool is_leaving = take(&copy, queued.id, turn);
      pending[queued.slot] = {copy, is_leaving};
    } else {
      take(&me, queued.id, turn);
    }
  }

  template <class Me>
  THRONG_FUNCTION bool take(Me me, Id id, typename Rule::Library& turn) const {
    if (!setting.includes<Rule>(id)) return false;
    Scratch scratch(setting.pool);
    Rule rule{{{}, given, me, turn, scratch, setting.next_id}};
    rule.take();
    if (rule.fault != 0) [[unlikely]] {
      Kokkos::atomic_fetch_min(&setting.raised(0), setting.code<Rule>(id, rule.fault));
      TurnAccess::abandon(turn);
    }
    return rule.is_leaving;
  }

  template <class Where>
  void commit(const Executor& executor, const Where& where, const SlotsOf<A>& slots) const {
    if constexpr (!is_cell_visit<A>)
      for_each(executor, "throng::python::commit", slots.lists.first_born,
               CommitTurns<Where, A>{where, slots, pending});
  }
};

/// A reach along links, for a PartnerTurn.
struct AlongLinks {
  Footprints footprints;
};

inline WithPartner where_for(const AlongLinks& reach,
                             std::span<const Participant> /*populations*/) {
  return {{reach.footprints}};
}

template <class... Agents>
LatticeReach reach_of(const py::Call& call, const LatticeTurn<Agents...>* /*turn*/) {
  const Vec2i sides = call.grid.sides;
  const bool is_unlimited = call.is_unlimited || call.reach >= max(sides.x, sides.y);
  return {
      call.grid.is_torus ? Lattice::periodic(sides.x, sides.y) : Lattice::bounded(sides.x, sides.y),
      is_unlimited ? unlimited_reach : static_cast<Index>(call.reach)};
}

template <class A, class... Others>
auto reach_of(const py::Call& call, const SpaceTurn<A, Others...>* /*turn*/) {
  using V = decltype(A::pos);
  return SpaceReach<V>{call.space<V>().periods, call.reach, call.is_unlimited};
}

template <class... Agents>
AlongLinks reach_of(const py::Call& call, const PartnerTurn<Agents...>* /*turn*/) {
  if (call.graph == nullptr || call.is_unlimited) return {{Footprints::everything}};
  return {footprints_on(*call.graph, Footprints::links, static_cast<Index>(call.reach))};
}

}  // namespace detail

namespace py {

/// Such a pass. `Agents` are the types of the rule's turn, without that of a cell.
template <class Rule, class... Agents>
class InTurns : public Pass {
  using A = typename Rule::Actor;

 public:
  /// It borrows its agents for each call.
  explicit InTurns(Simulation& simulation) : borrower_(simulation) {}

  void run(Call& call) override {
    const auto reach = detail::reach_of(call, static_cast<const typename Rule::Library*>(nullptr));
    if constexpr (Rule::is_at_once && !detail::is_cell_visit<A>) {
      const std::size_t bytes = call.stores[0]->size() * sizeof(detail::Pending<A>);
      if (call.spare.bytes() < bytes) call.spare.reallocate(bytes + bytes / 4, 0);
    }
    const detail::TakeInTurn<Rule> rule{Rule::Given::of(call), call.setting, call.births,
                                        static_cast<detail::Pending<A>*>(call.spare.data())};
    borrower_.with_agents(
        call, [&](Population<Agents>&... agents) { take(call, reach, rule, agents...); });
  }

 private:
  template <class Reach, class... Others>
  static void take(Call& call, const Reach& reach, const detail::TakeInTurn<Rule>& rule,
                   Population<A>& actors, Population<Others>&... others) {
    call.turns.run(actors, reach, rule, others...);
  }

  template <class... Others>
  static void take(Call& call, const LatticeReach& reach, const detail::TakeInTurn<Rule>& rule,
                   Population<Others>&... others) requires detail::is_cell_visit<A> {
    call.turns.run(call.turns.visits_to(reach.lattice, none), reach, rule, others...);
  }

  detail::Borrower<Agents...> borrower_;
};

}  // namespace py
}  // namespace throng
