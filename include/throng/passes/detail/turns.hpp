// One agent's turn in a pass of any kind, as a kernel takes it.
#pragma once

#include <throng/agents/detail/columns.hpp>
#include <throng/agents/detail/compaction.hpp>
#include <throng/agents/life.hpp>

namespace throng::detail {

template <class Rule, class... Arguments>
concept Applies = requires(const Rule& rule) {
  rule.apply(std::declval<Arguments&>()...);
};

template <class Rule, class A>
concept HasCondition = requires(const Rule& rule, const Agent<A>& me) {
  rule.condition(me);
};

template <class Rule>
concept ChangesState = requires {
  requires Rule::throng_changes_state;
};

template <class Rule, class A>
THRONG_FUNCTION bool takes_part([[maybe_unused]] const Rule& rule,
                                [[maybe_unused]] const Agent<A>& me) {
  note_agent(me.id);
  if constexpr (HasCondition<Rule, A>) {
    return rule.condition(me);
  } else {
    return true;
  }
}

template <class Rule, class A>
concept Starts = requires(const Rule& rule, const Agent<A>& me) {
  rule.start(me);
}
|| requires(const Rule& rule, const Agent<A>& me, Step& step) { rule.start(me, step); };

/// Calls rule.start(me), with a Step if it takes one.
template <class Rule, class A>
THRONG_FUNCTION auto start_of(const Rule& rule, [[maybe_unused]] const PassClock& clock,
                              const Agent<A>& me) {
  note_agent(me.id);
  if constexpr (requires { rule.start(me); }) {
    return rule.start(me);
  } else {
    Step step(clock.branch(PassClock::starting), me.id);
    return rule.start(me, step);
  }
}

template <class Rule, class A>
using StateOf = decltype(start_of(std::declval<const Rule&>(), std::declval<const PassClock&>(),
                                  std::declval<const Agent<A>&>()));

template <class Rule, class State, class... Arguments>
concept Visits = requires(const Rule& rule, State& state) {
  rule.visit(state, std::declval<Arguments>()...);
};

/// Calls rule.visit(state, me, other, offset...), with a Step for that pair if it takes one.
template <class Rule, class State, class A, class B, class... Offset>
THRONG_FUNCTION void visit_with(const Rule& rule, [[maybe_unused]] const PassClock& clock,
                                State& state, const Agent<A>& me, const Agent<B>& other,
                                const Offset&... offset) {
  note_agent(me.id);
  if constexpr (!Visits<Rule, State, const Agent<A>&, const Agent<B>&, Offset...> &&
                Visits<Rule, State, const Agent<A>&, const Agent<B>&, Offset..., Step&>) {
    Step step(clock.for_meeting(other.id), me.id);
    rule.visit(state, me, other, Offset(offset)..., step);
  } else {
    rule.visit(state, me, other, Offset(offset)...);
  }
}

template <class Rule, class A>
void check_condition() {
  THRONG_DETAIL_CHECK_OPTIONAL(Rule, condition, (HasCondition<Rule, A>),
                               "bool condition(const A& me) const", std::declval<const Agent<A>&>())
}

/// For every pass that ends with apply().
template <class Rule, class A>
void check_applying_rule() {
  check_condition<Rule, A>();
  THRONG_DETAIL_CHECK_REFERENCE(Rule, apply)
}

template <class... Out>
inline constexpr bool takes_results<Life<Out...>> = true;

template <class T>
inline constexpr bool is_life = false;
template <class... Out>
inline constexpr bool is_life<Life<Out...>> = true;

template <class Returned, class Rule, class... Parameters>
std::bool_constant<!(is_life<std::remove_cvref_t<Parameters>> || ...)> takes_no_life(
    Returned (Rule::*)(Parameters...) const);

/// Rules that surely let nobody die: their one apply() or operator() is no template, and takes no
/// Life.
template <class Rule>
concept AppliesWithoutLife = requires {
  requires decltype(takes_no_life(&Rule::apply))::value;
};
template <class Rule>
concept ActsWithoutLife = requires {
  requires decltype(takes_no_life(&Rule::operator()))::value;
};

/// What the agents' turns report to the host.
struct TurnResult {
  Culprit bad_position;
  /// Who put out more than the pass has room for.
  Culprit overflow;
  Id highest_id = 0;
  /// no_id if anybody has sent several messages to one list.
  Id spilled = 0;
  /// A MisuseSet. A GPU reports those by itself.
  std::uint32_t misuses = 0;

  bool any_dead() const { return highest_id == no_id; }
  THRONG_FUNCTION void join(const TurnResult& other) {
    bad_position.join(other.bad_position);
    overflow.join(other.overflow);
    highest_id = max(highest_id, other.highest_id);
    spilled |= other.spilled;
    misuses |= other.misuses;
  }
  THRONG_FUNCTION bool failed() const { return bad_position.failed() || overflow.failed(); }
  template <class Members>
  THRONG_FUNCTION void members(Members& each) {
    bad_position.members(each);
    overflow.members(each);
    each.flag(highest_id);
    each.flag(spilled);
  }
};

/// Where children or messages go: to row `first_row` + the agent's row.
struct OutputRows {
  ColumnBlock block;
  Index first_row = 0;
  Id id_offset = 0;
  SpillRows spill = {};
};

/// In a kernel: where the children and messages of a pass go.
template <class... Out>
struct PassOutputs {
  OutputRows each[sizeof...(Out) + 1];

  std::span<const OutputRows> all() const { return {each, sizeof...(Out)}; }

  THRONG_FUNCTION Life<Out...> life_of(const PassClock& clock, Id id) const {
    Life<Out...> life(clock, id);
    life.misuses_.is_held = 1;
    connect<0>(life.outputs_);
    return life;
  }

  template <int I, class... Rest>
  THRONG_FUNCTION void connect([[maybe_unused]] OutputValues<Rest...>& values) const {
    if constexpr (sizeof...(Rest) > 0) {
      values.spill = each[I].spill;
      connect<I + 1>(values.rest);
    }
  }

  /// Stores what the agent put out, and returns the id that its row keeps.
  template <class A>
  THRONG_FUNCTION Id settle(std::int64_t row, const A& me, Id id, const Life<Out...>& life,
                            TurnResult& result) const {
    store<0>(row, id, life.outputs_, result);
    result.misuses |= life.misuses_.held;
    // Without a branch, which would keep these reductions from vectorising.
    const Id kept = id | -static_cast<Id>(life.dying_);
    result.bad_position.blame_if(!has_finite_position(me), kept);
    result.highest_id = max(result.highest_id, kept);
    return kept;
  }

  template <int I, class First, class... Rest>
  THRONG_FUNCTION void store(std::int64_t row, Id id, const OutputValues<First, Rest...>& values,
                             TurnResult& result) const {
    const Columns<First> columns{each[I].block};
    const std::int64_t to = each[I].first_row + row;
    if (values.filled != 0) columns.store_fields(to, values.value);
    columns.id(to) = values.filled != 0 ? id + each[I].id_offset : no_id;
    result.spilled |= values.filled > 1 ? no_id : 0;
    store<I + 1>(row, id, values.rest, result);
  }

  template <int I>
  THRONG_FUNCTION void store(std::int64_t /*row*/, Id id, const OutputValues<>& values,
                             TurnResult& result) const {
    result.overflow.blame_if(values.overflowed != 0, id);
  }
};

/// In a kernel: the agents of a pass, and all that their turns read and write.
template <class A, class... Out>
struct Turns {
  Columns<A> seers, results;
  PassClock clock;
  PassOutputs<Out...> outputs;
  /// If `writes_changes`: for each row, a bit for each field that is among the results.
  View<std::uint32_t> written = {};

  /// Of a large agent, copying the changed fields back is cheaper than copying all others along.
  static constexpr bool writes_changes = sizeof(A) > 96 && sizeof...(Out) == 0;

  /// Calls rule.apply(me, totals...[, life]) and stores the agent among the results.
  template <bool InPlace = false, bool Changes = writes_changes, class Rule, class... Totals>
  THRONG_FUNCTION void conclude(const Rule& rule, std::int64_t row, TurnResult& result,
                                const Totals&... totals) const {
    Life<Out...> life = outputs.life_of(clock, seers.id(row));
    conclude_with<InPlace, Changes>(rule, row, result, life, totals...);
  }

  /// The same with a Life that the rule has had already.
  template <bool InPlace = false, bool Changes = writes_changes, class Rule, class... Totals>
  THRONG_FUNCTION void conclude_with(const Rule& rule, std::int64_t row, TurnResult& result,
                                     Life<Out...>& life, const Totals&... totals) const {
    Agent<A> me = seers.load(row);
    A before;
    note_before<A>(before, me);
    const Id id = me.id;
    if (takes_part(rule, me)) {
      if constexpr (Applies<Rule, Agent<A>, const Totals..., Life<Out...>>) {
        rule.apply(me, totals..., life);
      } else if constexpr (Applies<Rule, A, const Totals..., Life<Out...>>) {
        rule.apply(static_cast<A&>(me), totals..., life);
      } else {
        static_assert(Applies<Rule, Agent<A>, const Totals...>,
                      "a rule needs `void apply(A& me, totals...) const`, with one total for each "
                      "reduction. It may end with a Step&, or with a Life<...>& that lists the "
                      "types of the pass's targets");
        rule.apply(me, totals...);
      }
      if constexpr (ChangesState<Rule>) me.state = rule.throng_to;
    }
    const Id kept = outputs.template settle<A>(row, me, id, life, result);
    if constexpr (InPlace) {
      seers.update(row, before, me);
      if (!untouched(id, kept)) seers.id(row) = kept;
    } else if constexpr (Changes) {
      results.id(row) = kept;
      written(row) = results.store_changes(row, before, me);
    } else {
      results.store(row, me, kept);
    }
  }
};

}  // namespace throng::detail
