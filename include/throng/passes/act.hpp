#pragma once

#include <throng/passes/detail/pass.hpp>

namespace throng {
namespace detail {

/// The kernel of act(): one agent's turn.
template <class Rule, Writing How, class A, class... Out>
struct Act {
  Turns<A, Out...> turns;
  Rule rule;

  THRONG_FUNCTION void operator()(Index row, TurnResult& result) const {
    Agent<A> me = turns.seers.load(row), before;
    note_before<A>(before, me);
    before.id = me.id;
    Life<Out...> life = turns.outputs.life_of(turns.clock, before.id);
    if (takes_part(rule, me)) {
      // A template over `A& me, Life<A>& life` needs the agent without its id.
      using Me = std::conditional_t<std::is_invocable_v<const Rule&, Agent<A>&, Life<Out...>&> ||
                                        std::is_invocable_v<const Rule&, Agent<A>&>,
                                    Agent<A>, A>;
      call_with_step(rule, life, static_cast<Me&>(me));
      if constexpr (ChangesState<Rule>) me.state = rule.throng_to;
    }
    const Id id = turns.outputs.template settle<A>(row, me, before.id, life, result);
    if constexpr (How == Writing::to_back) {
      turns.results.store(row, me, id);
    } else {
      turns.seers.update(row, before, me);
      if (!untouched(before.id, id)) turns.seers.id(row) = id;
    }
  }
};

}  // namespace detail

/// Calls rule(me), rule(me, step) or rule(me, life) for every agent, in a kernel. `targets` are the
/// Populations that agents may give birth into and the Messages that they may send, as listed in
/// the rule's Life<...>. If the rule has `bool condition(const A& me) const`, the pass leaves out
/// the agents for which that is false.
///
/// A position left NaN or infinite throws Error. So does running out of memory or of ids, and then
/// nobody has changed, died or been born.
template <class A, class Rule, class... Targets>
void act(Population<A>& agents, const Rule& rule, Targets&... targets) {
  using detail::Writing;
  using Turn = Life<detail::OutputOf<Targets>...>;
  constexpr bool immortal = std::is_invocable_v<const Rule&, Agent<A>&> ||
                            std::is_invocable_v<const Rule&, Agent<A>&, Step&>;
  constexpr bool fits = immortal || std::is_invocable_v<const Rule&, Agent<A>&, Turn&> ||
                        std::is_invocable_v<const Rule&, A&, Turn&>;
  static_assert(fits,
                "a rule for act() takes `A& me`, and may take a Step& or a Life<...>&. In a "
                "struct, that is a const "
                "operator(); a function goes into rule<function>(), with its further arguments. "
                "Does the call name a population or message "
                "list for each type in the Life, in the same order?");
  if constexpr (fits) {
    detail::check_condition<Rule, A>();
    detail::check_call_operator<Rule, Agent<A>, Turn>();
    // Births may fail after the kernel, so the agents must still be there as they were.
    constexpr Writing how = (std::is_same_v<Targets, Population<detail::OutputOf<Targets>>> || ...)
                                ? Writing::to_back
                                : Writing::in_place;
    detail::Pass<A, Targets...> pass(agents, detail::type_name<Rule>(), nullptr, targets...);
    const auto start = [&] {
      return detail::start_reducing<detail::TurnResult>(
          agents.simulation().executor(), detail::pass_label<Rule>("throng::act::"),
          agents.store().size(),
          detail::Act<Rule, how, A, detail::OutputOf<Targets>...>{pass.open(how), rule});
    };
    if constexpr (immortal) {
      pass.template commit<detail::ActsWithoutLife<Rule>>(start());
    } else {
      pass.commit(pass.with_deaths([&] { return start().get(); }));
    }
  }
}

}  // namespace throng
