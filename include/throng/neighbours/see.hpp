#pragma once

#include <throng/messages/messages.hpp>
#include <throng/neighbours/detail/see_in_teams.hpp>
#include <throng/neighbours/detail/see_once.hpp>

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

/// The kernel's body. With `Sums`, no Sum among the `wanted` reductions may lack its bound.
template <bool Sums, class M, class Rule, class... R, std::size_t... I>
auto see_in_range(const M& pairs, const Rule& rule, const Tuple<R...>& wanted,
                  std::index_sequence<I...> /*each*/) {
  constexpr bool points = !HasExtent<typename M::Seer> && !HasExtent<typename M::Seen>;
  constexpr bool offsets = points && !M::picks_nearest;
  const double longest = longest_offset(pairs.test);
  const double reach = offsets || (points && longest < no_limit<float>) ? longest : 0;
  const auto totals =
      totalling<typename M::V>(tuple_of(as_bounded<offsets, Sums>(nth<I>(wanted))...),
                               type_name<Rule>(), reach, pairs.clock);
  return See<M, Rule, Reducer<decltype(as_bounded<offsets, Sums>(R{})), typename M::V>...>{
      see_body(totals, pairs, rule)};
}

/// Meets each pair once, if the rule allows it and nothing goes wrong. A failure is left to the
/// usual kernel, which knows whom to blame.
template <class M, class Rule, class... Reducers, class Real>
std::optional<Result<PassResult>> see_once([[maybe_unused]] const See<M, Rule, Reducers...>& body,
                                           [[maybe_unused]] Partitioner<Real>& partitioner,
                                           [[maybe_unused]] const Executor& executor) {
#ifndef KOKKOS_ENABLE_DEBUG_BOUNDS_CHECK
  if constexpr (CanMeetOnce<M, Rule, Reducers...>) {
    using Kernel = SeeOnce<M, Rule, Reducers...>;
    const Index size = body.pairs.partition.seers.size, threads = executor.threads();
    if (!body.pairs.alike || body.pairs.partition.owned.dims > 0 ||
        size > max_index / 2 / Kernel::words || !takes(executor.launcher().forms.once))
      return {};
    // Pairs between two chunks are met twice, so there are only enough to balance the threads.
    const Chunks chunks{size, max(executor.launcher().chunk / 4 + 1,
                                  divide_up(size, threads == 1 ? 1 : 2 * threads))};
    Kernel kernel{body, partitioner.zeros().lend(Kernel::room(chunks))};
    kernel.pairs.partition.lists.forms = partitioner.kept_forms(chunks);
    const auto result =
        reduce_on_cpu<PassResult>(executor, pass_label<Rule>("throng::see::"), chunks, kernel);
    partitioner.zeros().give_back();
    if (result.get().terms.bad_term == TermFaults::sound) return result;
  }
#endif
  return {};
}

template <class Rule, class M, class... R, std::size_t... I>
auto launch_see(const ColumnStore& seers, Partitioner<typename M::Real>& partitioner,
                const M& pairs, const Rule& rule, const Tuple<R...>& wanted,
                std::index_sequence<I...> each) {
  auto body = see_in_range<false>(pairs, rule, wanted, each);
  using Body = decltype(body);
  const auto blame = body.blame(&seers.name(), type_name<Rule>());
  const Executor& executor = seers.executor();
  const char* label = pass_label<Rule>("throng::see::");
  const Chunks chunks = seer_chunks(executor, seers.size());
  if constexpr (M::picks_nearest) {
    return std::pair(
        start_reducing_chunks<PassResult>(executor, label, chunks, EachGroup<Body>{body}), blame);
  } else {
    if constexpr (has_gpu) {
      if (executor.launcher().gpu && seers.size() > 0) {
        if ((lacks_bound(nth<I>(wanted)) || ...))
          return std::pair(SeeInTeams<Body>::launch(executor, label, body), blame);
        auto lean = see_in_range<true>(pairs, rule, wanted, each);
        return std::pair(SeeInTeams<decltype(lean)>::launch(executor, label, lean), blame);
      }
    }
    if constexpr (Claims<Rule>::are_complete) {
      if (!(lacks_bound(nth<I>(wanted)) || ...)) {
        if (const auto result =
                see_once(see_in_range<true>(pairs, rule, wanted, each), partitioner, executor))
          return std::pair(*result, blame);
      }
    }
    body.pairs.partition.lists.forms = partitioner.kept_forms(chunks);
    if constexpr (SuitsSieve<M>) {
      return std::pair(
          reduce_on_cpu<PassResult>(executor, label, chunks,
                                    SeeEitherWay<Body>{body, executor.launcher().forms.sieve}),
          blame);
    } else {
      return std::pair(reduce_on_cpu<PassResult>(executor, label, chunks, EachGroup<Body>{body}),
                       blame);
    }
  }
}

template <class A, class B, class V, class Rule, class... Targets>
using SeeRuleInSpace = SeeRule<Rule, A, B, V, Life<OutputOf<Targets>...>, AskOfPair<true>>;

template <class A, class B, class V, class Range, class Rule, class... Targets>
void see_in_space(Population<A>& seers, Population<B>& seen, Space<V>& space, const Range& range,
                  const Rule& rule, Targets&... targets) {
  SeeRuleInSpace<A, B, V, Rule, Targets...>::warn();
  const auto launch = [&]<class... R>(const auto& pairs, const Tuple<R...>& wanted) {
    return launch_see(seers.store(), space.partitioner(), pairs, rule, wanted,
                      std::index_sequence_for<R...>{});
  };
  run_neighbour_pass<Rule>(
      seers, seen, space, range,
      [&](const auto& pairs) { return launch(pairs, reductions_of(rule)); }, targets...);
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
/// or is rule<see>().into(reductions...).then<apply>(). see() may leave out the offset, and may end
/// with a Step&, whose random numbers belong to that pair of ids. `offset` leads from `me` to the
/// nearest image of `other`. A term that is NaN or beyond its bound, or a position that is not
/// finite, throws Error and leaves the seers as they were. `targets` and the rule's condition() are
/// as for act(). If it has `bool sees_only(const B& other) const`, the others are left out.
template <class A, class B, class V, class Range, class Rule, class... Targets>
void see(Population<A>& seers, Population<B>& seen, Space<V>& space, const Range& range,
         const Rule& rule, Targets&... targets) {
  if constexpr (detail::is_see_rule<detail::SeeRuleInSpace<A, B, V, Rule, Targets...>::fault>())
    detail::see_in_space(seers, seen, space, range, rule, targets...);
}

/// The same over the messages of this step. An agent's own message is among them.
template <class A, class M, class V, class Range, class Rule, class... Targets>
void see(Population<A>& seers, Messages<M>& list, Space<V>& space, const Range& range,
         const Rule& rule, Targets&... targets) {
  if constexpr (detail::is_see_rule<detail::SeeRuleInSpace<A, M, V, Rule, Targets...>::fault>())
    detail::see_in_space(seers, list.in_any_order(), space, range, rule, targets...);
}

/// The same within one population.
template <class A, class V, class Range, class Rule, class... Targets>
void see(Population<A>& agents, Space<V>& space, const Range& range, const Rule& rule,
         Targets&... targets) {
  if constexpr (detail::is_see_rule<detail::SeeRuleInSpace<A, A, V, Rule, Targets...>::fault>())
    detail::see_in_space(agents, agents, space, range, rule, targets...);
}

}  // namespace throng
