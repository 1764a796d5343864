// The protocol of a rule for see(): how it is called, and what is wrong with one that cannot be.
#pragma once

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
template <class Rule, class A, class B, class... More>
THRONG_FUNCTION auto see_with(const Rule& rule, [[maybe_unused]] const PassClock& clock,
                              const Agent<A>& me, const Agent<B>& other, const More&... more) {
  note_agent(me.id);
  if constexpr (Sees<Rule, Agent<A>, Agent<B>, More...>) {
    return as_tuple(rule.see(me, other, more...));
  } else {
    Step step(clock.for_meeting(other.id), me.id);
    return as_tuple(rule.see(me, other, more..., step));
  }
}

/// The terms of a pair. The rule gets the link's weight if there is one and it takes that, else the
/// offset or nothing. Where it could take either, `Spatial` gives it the offset.
template <bool Spatial, class Rule, class A, class B, class V, class... Weight>
THRONG_FUNCTION auto terms_of(const Rule& rule, const PassClock& clock, const A& me, const B& other,
                              [[maybe_unused]] const V& offset, [[maybe_unused]] Weight... weight) {
  if constexpr (sizeof...(Weight) > 0 && Looks<Rule, A, B, Weight...>) {
    return see_with(rule, clock, me, other, weight...);
  } else if constexpr (Looks<Rule, A, B, V> && (Spatial || !Looks<Rule, A, B>)) {
    return see_with(rule, clock, me, other, offset);
  } else {
    return see_with(rule, clock, me, other);
  }
}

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
  using Total = decltype(std::declval<typename Reducer<Each, V>::template Lanes<1>>().total(
      std::declval<Reducer<Each, V>>(), 0, std::declval<Found (&)(Index)>()));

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

/// What can be wrong with a rule for see().
enum class SeeFault { none, protocol, arguments, number, type, offsets, apply };

/// A rule for a pass in which A see B at offsets V, along links if there is a Weight.
template <class Rule, class A, class B, class V, class Turn, bool Spatial, class... Weight>
struct SeeRule {
  template <class Own = Rule>
  using Fit = TermsFit<decltype(reductions_of(std::declval<Own>())),
                       decltype(terms_of<Spatial>(std::declval<Own>(), std::declval<PassClock>(),
                                                  std::declval<Agent<A>>(),
                                                  std::declval<Agent<B>>(), V{}, Weight{}...)),
                       V, Neighbour<B>>;

  static constexpr SeeFault find_fault() {
    if constexpr (!Reduces<Rule>) {
      return SeeFault::protocol;
    } else if constexpr (!(Looks<Rule, Agent<A>, Agent<B>, Weight...> ||
                           Looks<Rule, Agent<A>, Agent<B>, V> || Looks<Rule, Agent<A>, Agent<B>>)) {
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
