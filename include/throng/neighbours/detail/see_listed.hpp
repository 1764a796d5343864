// The pass over neighbours that are listed already: in cells, or as the
// messages to an agent. Lists differ in length and lead anywhere, so seers take their turns one by
// one. A kind of list is a PlainLists that also has
//
//     void for_each(Index row, const Agent<A>& me, meet) const;  // meet(row of other)
#pragma once

#include <throng/neighbours/detail/see_body.hpp>

namespace throng::detail {

/// The two populations of such a pass, and its lists.
template <class A, class B, class Lists, class... Out>
struct ListedContext : Turns<A, Out...> {
  using Seen = B;
  using V = typename PositionOf<B>::Type;
  static constexpr bool is_spatial = Lists::is_spatial;

  Columns<B> seen;
  Lists lists;

  THRONG_FUNCTION V offset_between([[maybe_unused]] const A& me,
                                   [[maybe_unused]] const B& other) const {
    if constexpr (is_spatial) {
      return lists.offset(me.pos, other.pos);
    } else if constexpr (HaveOffset<A, B>) {
      return other.pos - me.pos;
    } else {
      return {};
    }
  }
};

/// The kernel for a rule with reductions. Body is a SeeBody.
template <class Body>
struct SeeListed {
  using V = typename Body::Pairs::V;
  static constexpr bool is_spatial = Body::Pairs::is_spatial;

  Body body;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk, PassResult& result) const {
    constexpr int most_terms = FixedPoint<float>::max_terms;
    for (Index row = chunk.begin; row < chunk.end; ++row) {
      const auto me = body.pairs.seers.load(row);
      typename Body::template Lanes<1> state;
      typename Body::template Spare<1> spare;
      body.template clear<1>(state, spare);
      int room = most_terms;
      const auto meet = [&](Index other_row) {
        const auto other = body.pairs.seen.load(other_row);
        if (!is_seen(body.rule, other)) return;
        const Pair<V> pair{body.pairs.offset_between(me, other), other.id, other_row, me.id};
        body.template add_terms<1>(
            state, 0, true,
            terms_of<is_spatial>(body.rule, body.pairs.clock, me, other, pair.offset), pair,
            typename Body::Each{});
        if (--room == 0) body.template flush<1>(state, room = most_terms);
      };
      if (takes_part(body.rule, me)) body.pairs.lists.for_each(row, me, meet);
      body.template flush<1>(state, most_terms - room);
      body.template finish<1>(state, row, 1, result);
    }
    if constexpr (Traits::lanes == 1) result.sample_counts(chunk.begin);
  }
};

/// Whether visit() takes the Life that apply() will get, and so can answer each message.
template <class Rule, class State, class Turn, class... Arguments>
concept VisitsWithLife =
    !Visits<Rule, State, Arguments...> && !Visits<Rule, State, Arguments..., Step&> &&
    Visits<Rule, State, Arguments..., Turn&>;

/// The kernel for a rule with start(), visit() and apply().
template <class Context, class Rule>
struct VisitListed {
  Context pairs;
  Rule rule;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk, PassResult& result) const {
    for (Index row = chunk.begin; row < chunk.end; ++row) {
      const auto me = pairs.seers.load(row);
      auto state = start_of(rule, pairs.clock, me);
      auto life = pairs.outputs.life_of(pairs.clock, me.id);
      const auto meet = [&](Index other_row) {
        const auto other = pairs.seen.load(other_row);
        if constexpr (Context::is_spatial) {
          visit(state, life, me, other, pairs.offset_between(me, other));
        } else {
          visit(state, life, me, other);
        }
      };
      if (takes_part(rule, me)) pairs.lists.for_each(row, me, meet);
      pairs.conclude_with(rule, row, result.turns, life, state);
    }
  }

  template <class State, class Turn, class... Arguments>
  THRONG_FUNCTION void visit(State& state, [[maybe_unused]] Turn& life,
                             const Arguments&... arguments) const {
    if constexpr (VisitsWithLife<Rule, State, Turn, const Arguments&...>) {
      rule.visit(state, arguments..., life);
    } else {
      visit_with(rule, pairs.clock, state, arguments...);
    }
  }
};

template <class A, class B, class Lists, class Rule, class... Targets>
using SeeRuleFor = SeeRule<Rule, A, B, typename PositionOf<B>::Type, Life<OutputOf<Targets>...>,
                           AskOfPair<Lists::is_spatial>>;

/// The agents or messages in the lists of a pass.
struct PlainLists {
  /// Whether it has an offset(from, to) of its own.
  static constexpr bool is_spatial = false;
  ColumnBlock seen;
};

/// Lets the seers reduce or, if `Folds`, visit. make_lists() is called once they are on their
/// ranks.
template <bool Folds, class A, class B, class MakeLists, class Rule, class... Targets>
void pass_over_lists(Population<A>& seers, const Population<B>& seen, const MakeLists& make_lists,
                     const Rule& rule, Targets&... targets) {
  using Lists = decltype(make_lists());
  using Context = ListedContext<A, B, Lists, OutputOf<Targets>...>;
  check_same_simulation(seers.simulation(), seen.simulation());
  const std::string& name = type_name<Rule>();
  Pass<A, Targets...> pass(seers, name, &seen.store(), targets...);
  const Lists lists = make_lists();
  const Context pairs{pass.open(Writing::to_back), {lists.seen}, lists};
  const auto run = [&](auto immortal, const char* label, const auto& kernel, const auto& examine) {
    const Executor& executor = seers.simulation();
    const auto result = start_reducing_chunks<PassResult>(
        executor, label, seer_chunks(executor, seers.store().size()), kernel);
    commit_examined<decltype(immortal)::value>(pass, result, examine);
  };
  if constexpr (Folds) {
    check_visiting_rule<Rule, B>();
    using State = StateOf<Rule, A>;
    using V = typename Context::V;
    constexpr bool immortal =
        AppliesWithoutLife<Rule> &&
        !VisitsWithLife<Rule, State, Life<>, const Agent<A>&, const Agent<B>&> &&
        !VisitsWithLife<Rule, State, Life<>, const Agent<A>&, const Agent<B>&, V>;
    run(std::bool_constant<immortal>{}, pass_label<Rule>("throng::receive::"),
        VisitListed<Context, Rule>{pairs, rule}, BlameTerm<0>{});
  } else {
    SeeRuleFor<A, B, Lists, Rule, Targets...>::warn();
    auto body = see_body(totalling<typename Context::V>(reductions_of(rule), name, 0, pairs.clock),
                         pairs, rule);
    run(std::bool_constant<AppliesWithoutLife<Rule>>{}, pass_label<Rule>("throng::see::"),
        SeeListed<decltype(body)>{body}, body.blame(&seers.store().name(), name));
  }
}

}  // namespace throng::detail
