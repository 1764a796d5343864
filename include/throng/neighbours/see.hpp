#pragma once

#include <throng/messages/messages.hpp>
#include <throng/neighbours/detail/see_in_teams.hpp>

namespace throng {
namespace detail {

template <class Rule, class M, class... R, int... I>
auto launch_see(const ColumnStore& seers, const M& pairs, const Rule& rule,
                const Tuple<R...>& wanted, std::integer_sequence<int, I...> /*indices*/) {
  using Body = See<M, Rule, Reducer<R, typename M::V>...>;
  const std::string& pass = type_name<Rule>();
  static_assert(
      !(std::is_same_v<R, OffsetSum> || ...) ||
          !(HasExtent<typename M::Seer> || HasExtent<typename M::Seen>),
      "the range does not bound the offsets of agents with a half_size; use Sum with a bound");
  PassFacts facts{pass, 0};
  for (int axis = 0; axis < dimensions<typename M::V>; ++axis)
    facts.reach = max<double>(facts.reach, pairs.test.reach[axis]);
  const Body body{pairs, rule, tuple_of(Reducer<R, typename M::V>(nth<I>(wanted), facts)...)};
  const Executor& executor = seers.executor();
  const char* label = pass_label<Rule>("throng::see::");
  const BlameTerm<sizeof...(R)> blame{&seers.name(), &pass, {nth<I>(body.reducers).bound()...}};
  if constexpr (has_gpu) {
    if (executor.place().gpu && seers.size() > 0)
      return std::pair(SeeInTeams<Body>::launch(executor.place(), label, body), blame);
  }
  const EachGroup<Body> kernel{body};
  return std::pair(reduce_on_cpu<PassResult>(executor.place(), label,
                                             seer_chunks(executor, seers.size()), kernel),
                   blame);
}

}  // namespace detail

/// Lets each of `seers` reduce over the agents of `seen` within `range`, a Sphere or a Box. An
/// agent never sees itself, and sees all others as they were before the pass. The rule has
///
///     auto reductions() const;  // one of those in reductions.hpp, or reductions(...) of several
///     THRONG_FUNCTION auto see(const A& me, const B& other, V offset) const;  // a term or terms()
///     THRONG_FUNCTION void apply(A& me, totals...) const;  // may end with Step& or Life<...>&
///
/// `offset` leads from `me` to the nearest image of `other`. A term that is NaN or beyond its
/// bound, or a position that is not finite, throws Error and leaves the seers as they were.
/// `targets` and the rule's condition() are as for act().
template <class A, class B, class V, class Range, class Rule, class... Targets>
void see(Population<A>& seers, Population<B>& seen, Space<V>& space, const Range& range,
         const Rule& rule, Targets&... targets) {
  static_assert(
      requires { rule.reductions(); }, "a rule for see() needs `auto reductions() const`");
  static_assert(
      requires(const Agent<A> me, const Agent<B> other, V offset) { rule.see(me, other, offset); },
      "a rule for see() needs `auto see(const A& me, const B& other, V offset) const`");
  const auto wanted = rule.reductions();
  constexpr int count = detail::tuple_size<std::remove_const_t<decltype(wanted)>>;
  detail::run_neighbour_pass<Rule>(
      seers, seen, space, range,
      [&](const auto& pairs) {
        return detail::launch_see(seers.store(), pairs, rule, detail::as_tuple(wanted),
                                  std::make_integer_sequence<int, count>{});
      },
      targets...);
}

/// The same over the messages of this step. An agent's own message is among them.
template <class A, class M, class V, class Range, class Rule, class... Targets>
void see(Population<A>& seers, Messages<M>& list, Space<V>& space, const Range& range,
         const Rule& rule, Targets&... targets) {
  see(seers, list.in_any_order(), space, range, rule, targets...);
}

/// The same within one population.
template <class A, class V, class Range, class Rule, class... Targets>
void see(Population<A>& agents, Space<V>& space, const Range& range, const Rule& rule,
         Targets&... targets) {
  see(agents, agents, space, range, rule, targets...);
}

}  // namespace throng
