#pragma once

#include <throng/agents/population.hpp>

namespace throng {
namespace detail {

template <class A, class Rule>
struct Act {
  Columns<A> agents;
  Rule rule;
  PassClock clock;

  THRONG_FUNCTION void operator()(Index row, Culprit& bad_position) const {
    const Agent<A> before = agents.load(row);
    Agent<A> me = before;
    Step step(clock, before.id);
    call_with_step(rule, step, me);
    bad_position.blame_if(!has_finite_position<A>(me), before.id);
    agents.update(row, before, me);
  }
};

}  // namespace detail

/// Calls rule(me) or rule(me, step) for every agent, in a kernel. A position left NaN or infinite
/// throws Error.
template <class A, class Rule>
void act(Population<A>& agents, const Rule& rule) {
  static_assert(
      std::is_invocable_v<const Rule&, Agent<A>&> ||
          std::is_invocable_v<const Rule&, Agent<A>&, Step&>,
      "a rule for act() needs `void operator()(A& me) const` or `(A& me, Step& step) const`");
  Simulation& simulation = agents.simulation();
  const auto bad_position = detail::reduce<detail::Culprit>(
      simulation.executor(), detail::pass_label<Rule>("throng::act::"), agents.size(),
      detail::Act<A, Rule>{agents.columns(), rule, detail::PassClock(simulation)});
  detail::blame_position(bad_position, agents.store().name(), detail::type_name<Rule>());
}

}  // namespace throng
