// The protocol of a rule for see(): how it is called, and what is wrong with one that cannot be.
#pragma once

#include <throng/lattices/shapes.hpp>
#include <throng/neighbours/detail/totals.hpp>

namespace throng::detail {

template <class Rule, class... Arguments>
concept Sees = requires(const Rule& rule) {
  rule.see(std::declval<const Arguments&>()...);
};

template <class Rule, class... Arguments>
concept Looks = Sees<Rule, Arguments...> || requires(const Rule& rule, Step& step) {
  rule.see(std::declval<const Arguments&>()..., step);
};

/// Calls rule.see(me, other, more...), with a Step for that pair if it takes one.
template <class Rule, class Clock, class A, class B, class... More>
THRONG_FUNCTION auto see_with(const Rule& rule, [[maybe_unused]] const Clock& clock,
                              const Agent<A>& me, const Agent<B>& other, const More&... more) {
  note_agent(me.id);
  if constexpr (Sees<Rule, Agent<A>, Agent<B>, More...>) {
    return as_tuple(rule.see(me, other, more...));
  } else {
    Step step(clock.for_meeting(other.id), me.id);
    return as_tuple(rule.see(me, other, more..., step));
  }
}

/// The terms of a pair. Where the rule could take the offset or not, `Spatial` gives it.
template <bool Spatial, class Rule, class A, class B, class V>
THRONG_FUNCTION auto terms_of(const Rule& rule, const PassClock& clock, const A& me, const B& other,
                              [[maybe_unused]] const V& offset) {
  if constexpr (Looks<Rule, A, B, V> && (Spatial || !Looks<Rule, A, B>)) {
    return see_with(rule, clock, me, other, offset);
  } else {
    return see_with(rule, clock, me, other);
  }
}

/// How a pass asks a rule about a pair.
template <bool Spatial>
struct AskOfPair {
  template <class Rule, class A, class B, class V>
  static constexpr bool fits = Looks<Rule, A, B, V> || Looks<Rule, A, B>;
  template <class Rule, class A, class B, class V>
  using Terms = decltype(terms_of<Spatial>(std::declval<Rule>(), std::declval<PassClock>(),
                                           std::declval<A>(), std::declval<B>(), V{}));
};

template <class Rule, class B>
concept SeesOnly = requires(const Rule& rule, const Agent<B>& other) {
  rule.sees_only(other);
};

template <class Rule, class B>
THRONG_FUNCTION bool is_seen([[maybe_unused]] const Rule& rule,
                             [[maybe_unused]] const Agent<B>& other) {
  if constexpr (SeesOnly<Rule, B>) {
    return rule.sees_only(other);
  } else {
    return true;
  }
}

template <class Rule, class B>
constexpr void check_visiting_rule() {
  static_assert(
      !SeesOnly<Rule, B>,
      "sees_only() and only<>() are for see() among agents; test the other one in the rule");
}

template <class Reducing, class Found>
using TotalOf = decltype(std::declval<typename Reducing::template Lanes<1>>().total(
    std::declval<Reducing>(), 0, std::declval<Found (&)(Index)>()));

void warn_of_cut_term(const std::string& rule, int reduction);

/// Compares a Tuple of reductions with one of terms. `Found` is what a pick gives.
template <class Reductions, class Terms, class V, class Found>
struct TermsFit {
  static constexpr bool in_number = false;
};

/// For as many of the one as of the other.
template <class... R, class... T, class V, class Found>
requires(sizeof...(R) == sizeof...(T)) struct TermsFit<Tuple<R...>, Tuple<T...>, V, Found> {
  template <class Each>
  using Term = typename Reducer<Each, V>::Term;
  template <class Each>
  using Total = TotalOf<Reducer<Each, V>, Found>;

  static constexpr bool in_number = true, in_type = (std::is_convertible_v<T, Term<R>> && ...);
  static constexpr bool draws =
      ((std::is_same_v<R, PickOne> || std::is_same_v<R, PickByWeight>) || ...);
  static constexpr bool needs_offsets =
      ((std::is_same_v<R, Nearest> || std::is_same_v<R, OffsetSum>) || ...);
  template <class Rule, class Me, class... Last>
  static constexpr bool apply_takes = Applies<Rule, Me, const Total<R>..., Last...>;

  /// A float for a count compiles, and usually means that two terms have changed places.
  template <class Rule>
  static void warn_of_cut_terms() {
    if constexpr (((std::is_floating_point_v<T> && std::is_integral_v<Term<R>>) || ...)) {
      int place = 0;
      [[maybe_unused]] static const bool warned =
          ((++place, std::is_floating_point_v<T> && std::is_integral_v<Term<R>> &&
                         (warn_of_cut_term(type_name<Rule>(), place), true)) ||
           ...);
    }
  }
};

template <class Rule>
concept Reduces = requires(const Rule& rule) {
  rule.reductions();
}
&&!(IsFunctionRule<Rule> && requires { requires std::is_void_v<typename Rule::Asking::Returned>; });

template <class A, class B>
concept HaveOffset =
    (dimensions<decltype(A::pos)> > 0) && std::is_same_v<decltype(A::pos), decltype(B::pos)>;

/// For a pass on a lattice.
template <class Shape, class Fit>
constexpr void check_offsets_in() {
  static_assert(!Fit::needs_offsets || !is_hexagon<Shape>,
                "Nearest and OffsetSum go by differences of sites, which among hexagons are no "
                "distances");
}

/// What can be wrong with a rule for see().
enum class SeeFault { none, protocol, arguments, number, type, offsets, apply };

/// A rule for a pass in which A see B at offsets V. `Asking` is as an AskOfPair.
template <class Rule, class A, class B, class V, class Turn, class Asking>
struct SeeRule {
  template <class Own = Rule>
  using Fit =
      TermsFit<decltype(reductions_of(std::declval<Own>())),
               typename Asking::template Terms<Own, Agent<A>, Agent<B>, V>, V, Neighbour<B>>;

  static constexpr SeeFault find_fault() {
    if constexpr (!Reduces<Rule>) {
      return SeeFault::protocol;
    } else if constexpr (!Asking::template fits<Rule, Agent<A>, Agent<B>, V>) {
      return SeeFault::arguments;
    } else if constexpr (!Fit<>::in_number) {
      return SeeFault::number;
    } else if constexpr (!Fit<>::in_type) {
      return SeeFault::type;
    } else if constexpr (!HaveOffset<A, B> && Fit<>::needs_offsets) {
      return SeeFault::offsets;
    } else {
      return Fit<>::template apply_takes<Rule, Agent<A>> ||
                     Fit<>::template apply_takes<Rule, Agent<A>, Turn> ||
                     Fit<>::template apply_takes<Rule, A, Turn>
                 ? SeeFault::none
                 : SeeFault::apply;
    }
  }
  static constexpr SeeFault fault = find_fault();

  static void warn() {
    check_applying_rule<Rule, A>();
    THRONG_DETAIL_CHECK_OPTIONAL(Rule, sees_only, (SeesOnly<Rule, B>),
                                 "bool sees_only(const B& other) const",
                                 std::declval<const Agent<B>&>())
    Fit<>::template warn_of_cut_terms<Rule>();
  }
};

/// Its only template argument is the fault, which keeps the compiler's message short.
template <SeeFault Fault>
constexpr bool is_see_rule() {
  static_assert(Fault != SeeFault::protocol,
                "a rule for see() is rule<look>().then<apply>(), or a struct with reductions(), "
                "see() and apply(), all const");
  static_assert(Fault != SeeFault::arguments,
                "a rule for see() looks with (const A& me, const B& other), and may take the "
                "offset and then a Step&. Are its further arguments all given?");
  static_assert(Fault != SeeFault::number, "see() must return one term for each of reductions()");
  static_assert(
      Fault != SeeFault::type,
      "a term does not fit its reduction. Are the terms(...) in the order of the reductions?");
  static_assert(Fault != SeeFault::offsets,
                "Nearest and OffsetSum need agents with a `pos` of one type");
  static_assert(
      Fault != SeeFault::apply,
      "apply takes `A& me`, then one total for each reduction, in their order. It may end with a "
      "Step&, or with a Life<...>& that lists the types of the pass's targets");
  return Fault == SeeFault::none;
}

}  // namespace throng::detail
