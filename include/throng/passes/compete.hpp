#pragma once

#include <throng/conflict/resolver.hpp>
#include <throng/passes/detail/pass.hpp>

namespace throng {
namespace detail {

template <class Rule, class A>
concept RanksAgents = requires(const Rule rule, const Agent<A> me) {
  rule.priority(me);
};

template <class Rule, class A>
void check_competing_rule() {
  check_applying_rule<Rule, A>();
  THRONG_DETAIL_CHECK_OPTIONAL(Rule, priority, (RanksAgents<Rule, A>),
                               "float priority(const A& me) const", std::declval<const Agent<A>&>())
}

/// The rule of compete() as claims for a Resolver.
template <class A, class Rule>
struct AgentsWishes {
  Rows<A> agents;
  Rule rule;

  Index claimants() const { return agents.size(); }
  THRONG_FUNCTION Id id(Index row) const { return agents[row].id; }
  THRONG_FUNCTION Id wanted(Index row) const {
    const Agent<A> me = agents[row];
    return takes_part(rule, me) ? static_cast<Id>(rule.wanted(me)) : no_id;
  }
  THRONG_FUNCTION auto priority(Index row) const requires RanksAgents<Rule, A> {
    return rule.priority(agents[row]);
  }
};

/// The kernel of compete(): tells one agent whether it has won.
template <class T, class Rule>
struct Compete {
  T turns;
  Rule rule;
  View<const Index> won;

  THRONG_FUNCTION void operator()(Index row, TurnResult& result) const {
    turns.conclude(rule, row, result, won(row) != none);
  }
};

}  // namespace detail

/// Each agent wants one thing, and of those that want the same, one gets it. The rule has
///
///     THRONG_FUNCTION Id wanted(const A& me) const;  // an id or any number; no_id for nothing
///     THRONG_FUNCTION void apply(A& me, bool won) const;  // may end with Step& or Life<...>&
///
/// and may have `priority(me)`, as for Claims. `targets` and condition() are as for act().
template <class A, class Rule, class... Targets>
void compete(Population<A>& agents, Resolver& resolver, const Rule& rule, Targets&... targets) {
  static_assert(
      requires(const Agent<A> me) { rule.wanted(me); },
      "a rule for compete() needs `Id wanted(const A& me) const`");

  detail::check_competing_rule<Rule, A>();
  using Turns = detail::Turns<A, detail::OutputOf<Targets>...>;
  detail::Pass<A, Targets...> pass(agents, detail::type_name<Rule>(), nullptr, targets...);
  const View<const Index> won = resolver.match(detail::AgentsWishes<A, Rule>{agents.rows(), rule});
  pass.template commit<detail::AppliesWithoutLife<Rule>>(detail::start_reducing<detail::TurnResult>(
      agents.simulation(), detail::pass_label<Rule>("throng::compete::"), agents.store().size(),
      detail::Compete<Turns, Rule>{pass.open(detail::Writing::to_back), rule, won}));
}

}  // namespace throng
