// Calls a rule for links with whichever arguments it takes.
#pragma once

#include <throng/neighbours/detail/see_rule.hpp>
#include <throng/networks/link_periods.hpp>
#include <throng/networks/link_step.hpp>

namespace throng::detail {

template <class A>
THRONG_FUNCTION typename PositionOf<A>::Type offset_along(
    [[maybe_unused]] const LinkGeometry& geometry, [[maybe_unused]] const A& from,
    [[maybe_unused]] const A& to) {
  if constexpr (HaveOffset<A, A>) {
    return geometry.offset(from.pos, to.pos);
  } else {
    return {};
  }
}

template <class Rule, class... Arguments>
concept SeesWithLink = requires(const Rule& rule, LinkStep& step) {
  rule.see(std::declval<const Arguments&>()..., step);
};

/// How see() asks about a link. A rule that could take either the weight or the offset gets the
/// weight.
struct AskOfLink {
  template <class Rule, class A, class... More>
  static constexpr bool takes = Sees<Rule, A, A, More...> || SeesWithLink<Rule, A, A, More...>;

  template <class Rule, class A, class B, class V>
  static constexpr bool fits =
      takes<Rule, A, float> || takes<Rule, A, V> || takes<Rule, A> || takes<Rule, A, V, float>;

  template <class Rule, class A, class V>
  static constexpr bool may_drop = !Looks<Rule, A, A> && !Looks<Rule, A, A, V> &&
                                   !Looks<Rule, A, A, float> && !Looks<Rule, A, A, V, float>;
  template <class Rule, class A, class V>
  static constexpr bool takes_step = !Sees<Rule, A, A> && !Sees<Rule, A, A, V> &&
                                     !Sees<Rule, A, A, float> && !Sees<Rule, A, A, V, float>;

  /// `dropped` becomes 1 if the rule drops the link.
  template <class Rule, class Clock, class A, class V>
  THRONG_FUNCTION static auto terms(const Rule& rule, const Clock& clock, const A& me,
                                    const A& other, [[maybe_unused]] const V& offset,
                                    [[maybe_unused]] float weight, Index& dropped) {
    if constexpr (takes<Rule, A, float>) {
      return ask(rule, clock, dropped, me, other, weight);
    } else if constexpr (takes<Rule, A>) {
      return ask(rule, clock, dropped, me, other);
    } else if constexpr (takes<Rule, A, V>) {
      return ask(rule, clock, dropped, me, other, offset);
    } else {
      return ask(rule, clock, dropped, me, other, offset, weight);
    }
  }

  template <class Rule, class A, class B, class V>
  using Terms = decltype(terms(std::declval<Rule>(), std::declval<PassClock>(), std::declval<A>(),
                               std::declval<B>(), V{}, 0, std::declval<Index&>()));

 private:
  template <class Rule, class Clock, class A, class... More>
  THRONG_FUNCTION static auto ask(const Rule& rule, const Clock& clock,
                                  [[maybe_unused]] Index& dropped, const A& me, const A& other,
                                  const More&... more) {
    if constexpr (Looks<Rule, A, A, More...>) {
      return see_with(rule, clock, me, other, more...);
    } else {
      LinkStep step(clock.for_meeting(other.id), me.id);
      const auto given = as_tuple(rule.see(me, other, more..., step));
      dropped = step.is_dropped() ? 1 : 0;
      return given;
    }
  }
};

template <class Rule, class... Arguments>
concept TakesWithStep = std::is_invocable_v<const Rule&, Arguments...> ||
    std::is_invocable_v<const Rule&, Arguments..., Step&>;

template <class Rule, class... Arguments>
THRONG_FUNCTION bool answer_of(const Rule& rule, [[maybe_unused]] Step& step,
                               Arguments&... arguments) {
  if constexpr (std::is_invocable_v<const Rule&, Arguments&...>) {
    return rule(arguments...);
  } else {
    return rule(arguments..., step);
  }
}

template <class Rule, class A, class... Values>
concept Judges = TakesWithStep < Rule,
        const Agent<A>
&, const Agent<A>&,
    Values&... > || TakesWithStep<Rule, const Agent<A>&, const Agent<A>&,
                                  const typename PositionOf<A>::Type&, Values&...>;

/// Whether a rule for revise_links() or add_links() wants a link. `values` are its weight, and
/// perhaps its fields.
template <class Rule, class A, class V, class... Values>
THRONG_FUNCTION bool wants_link(const Rule& rule, const PassClock& clock, const Agent<A>& from,
                                const Agent<A>& to, [[maybe_unused]] const V& offset,
                                Values&... values) {
  static_assert(Judges<Rule, A, Values...>,
                "a rule for links takes (const A& from, const A& to, float& weight). It may take "
                "the offset before the weight, and may end with a Step&");
  Step step(clock.for_meeting(to.id), from.id);
  if constexpr (TakesWithStep<Rule, const Agent<A>&, const Agent<A>&, Values&...>) {
    return answer_of(rule, step, from, to, values...);
  } else {
    return answer_of(rule, step, from, to, offset, values...);
  }
}

}  // namespace throng::detail
