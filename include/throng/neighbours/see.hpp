#pragma once

#include <throng/messages/messages.hpp>
#include <throng/neighbours/detail/see_in_teams.hpp>
#include <throng/neighbours/detail/see_sieved.hpp>

namespace throng {
namespace detail {

/// The most that an offset can be along any axis.
template <class Test>
double longest_offset(const Test& test) {
  double longest = 0;
  for (int axis = 0; axis < Test::dims; ++axis)
    longest =
        max<double>(longest, Test::picks_nearest ? min(test.reach[axis], test.half_period[axis])
                                                 : test.reach[axis]);
  return longest;
}

template <class Rule, class M>
auto launch_see(const ColumnStore& seers, const M& pairs, const Rule& rule) {
  const auto prepared = prepare_see(seers, pairs, rule, longest_offset(pairs.test));
  using Body = decltype(prepared.first);
  const Executor& executor = seers.executor();
  const char* label = pass_label<Rule>("throng::see::");
  const Chunks chunks = seer_chunks(executor, seers.size());
  if constexpr (M::picks_nearest) {
    return std::pair(
        start_reducing_chunks<PassResult>(executor, label, chunks, EachGroup<Body>{prepared.first}),
        prepared.second);
  } else {
    if constexpr (has_gpu) {
      if (executor.launcher().gpu && seers.size() > 0)
        return std::pair(SeeInTeams<Body>::launch(executor, label, prepared.first),
                         prepared.second);
    }
    using OnCpu = std::conditional_t<SuitsSieve<M>, SeeEitherWay<Body>, EachGroup<Body>>;
    return std::pair(reduce_on_cpu<PassResult>(executor, label, chunks, OnCpu{prepared.first}),
                     prepared.second);
  }
}

}  // namespace detail

/// Lets each of `seers` reduce over the agents of `seen` within `range`: a Sphere, a Box, or
/// one of those in ranges.hpp. An
/// agent never sees itself, and sees all others as they were before the pass. The rule has
///
///     auto reductions() const;  // one of those in reductions.hpp, or reductions(...) of several
///     THRONG_FUNCTION auto see(const A& me, const B& other, V offset) const;  // a term or terms()
///     THRONG_FUNCTION void apply(A& me, totals...) const;  // may end with Step& or Life<...>&
///
/// see() may end with a Step&, whose random numbers belong to that pair of ids.
/// `offset` leads from `me` to the nearest image of `other`. A term that is NaN or beyond its
/// bound, or a position that is not finite, throws Error and leaves the seers as they were.
/// `targets` and the rule's condition() are as for act().
template <class A, class B, class V, class Range, class Rule, class... Targets>
void see(Population<A>& seers, Population<B>& seen, Space<V>& space, const Range& range,
         const Rule& rule, Targets&... targets) {
  static_assert(
      requires { rule.reductions(); }, "a rule for see() needs `auto reductions() const`");
  static_assert(detail::Sees<Rule, Agent<A>, Agent<B>, V> ||
                    detail::SeesAndDraws<Rule, Agent<A>, Agent<B>, V>,
                "a rule for see() needs `auto see(const A& me, const B& other, V offset) const`");
  if constexpr (detail::reduces_with<Rule, OffsetSum>) {
    static_assert(
        !(detail::HasExtent<A> || detail::HasExtent<B>),
        "the range does not bound the offsets of agents with a half_size; use Sum with a bound");
    const auto test = detail::pair_test(range, space.periods());
    if (test.picks_nearest && detail::longest_offset(test) >= detail::no_limit<float>)
      throw InputError(
          fmt::format("pass {}: nothing bounds the offsets to the k nearest in open space; give "
                      "them a largest range, or use Sum with a bound",
                      detail::type_name<Rule>()));
  }
  detail::run_neighbour_pass<Rule>(
      seers, seen, space, range,
      [&](const auto& pairs) { return detail::launch_see(seers.store(), pairs, rule); },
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
