// Plain functions as rules. The function is part of the rule's type, so that kernels inline it.
#pragma once

#include <throng/core/tuple.hpp>
#include <throng/core/type_name.hpp>
#include <throng/core/types.hpp>

#include <tuple>

namespace throng {
namespace detail {

template <class Returned, class... Parameters>
std::tuple<Parameters...> parameters_of(Returned (*function)(Parameters...));

/// What a function gets for `given`, in a parameter of type Wanted.
template <class Wanted, class Given>
Wanted as_argument(Given& given) {
  if constexpr (std::is_convertible_v<Given&, Wanted>) {
    return static_cast<Wanted>(given);
  } else if constexpr (requires { given.by_id(); }) {
    return given.by_id();
  } else {
    if constexpr (requires { given.share(); }) given.share();
    return given.view();
  }
}

/// Whether a parameter of type Wanted goes on referring to the Given that it is made from.
template <class Wanted, class Given>
inline constexpr bool refers_to = false;

template <class Given, class Wanted>
concept Passes = std::is_convertible_v<Given&, Wanted> || requires(Given& given) {
  { given.by_id() } -> std::convertible_to<Wanted>;
} || requires(Given& given) {
  { given.view() } -> std::convertible_to<Wanted>;
};

/// Calls F with what a pass hands it, and then with what is bound. No member is a template, so
/// that passes can examine the signature.
template <auto F, class Passed, class Bound>
struct BoundCall;

/// `P` are the places of the first kind among F's parameters, and `B` count the second.
template <auto F, std::size_t... P, std::size_t... B>
struct BoundCall<F, std::index_sequence<P...>, std::index_sequence<B...>> {
  template <std::size_t Place>
  using Parameter = std::tuple_element_t<Place, decltype(parameters_of(F))>;
  template <std::size_t Place>
  using Held = std::remove_cvref_t<Parameter<sizeof...(P) + Place>>;
  using Returned = decltype(F(std::declval<Parameter<P>>()..., std::declval<Held<B>&>()...));

  /// Whether all that is bound stays valid, which a View or an index of agents does not.
  static constexpr bool throng_lasts =
      ((std::is_trivially_copyable_v<Held<B>> && !Kokkos::is_view<Held<B>>::value) && ...);
  template <class... Given>
  static constexpr bool takes =
      ((Passes<Given, Held<B>> &&
        std::is_convertible_v<const Held<B>&, Parameter<sizeof...(P) + B>>)&&...);

  /// A temporary is no reference among `Given`.
  template <class... Given>
  static constexpr bool would_dangle = (refers_to<Held<B>, Given> || ...);

  template <class... Given>
  static BoundCall bind(Given&... given) {
    return {tuple_of(as_argument<Held<B>>(given)..., '\0')};
  }

  THRONG_FUNCTION Returned operator()(Parameter<P>... passed) const {
    return F(passed..., nth<B>(bound)...);
  }

  /// The same function as a rule's apply().
  struct Applying {
    BoundCall second;
    THRONG_FUNCTION Returned apply(Parameter<P>... passed) const { return second(passed...); }
  };

  Tuple<Held<B>..., char> bound;
};

template <auto F>
inline constexpr std::size_t arity = std::tuple_size_v<decltype(parameters_of(F))>;

template <auto F, std::size_t Bound>
using CallOf = BoundCall<F, std::make_index_sequence<arity<F> - min(Bound, arity<F>)>,
                         std::make_index_sequence<min(Bound, arity<F>)>>;

/// The reductions of a rule that names none. Its terms then say what they are.
struct ByTerms {};

/// A rule for see() that leaves out the others for which a Test is false.
template <class Rule, class Test>
struct SeeingOnly : Rule {
  static constexpr bool throng_lasts = Rule::throng_lasts && Test::throng_lasts;

  Test test;

  THRONG_FUNCTION bool sees_only(typename Test::template Parameter<0> other) const {
    return test(other);
  }
};

template <auto F, std::size_t Bound>
struct Function;

/// A rule of two functions. The first is what its pass asks before it calls apply(), under
/// whichever name.
template <class First, class Reductions, class Second>
struct TwoFunctions : Second::Applying {
  using Asking = First;
  using Applied = Second;
  static constexpr bool throng_lasts = First::throng_lasts && Second::throng_lasts;
  static std::string throng_name() { return First::throng_name() + " + " + Second::throng_name(); }

  First first;
  Reductions named;

  Reductions reductions() const { return named; }

  template <auto G, class... Given>
  auto only(Given&&... given) const {
    using Test = Function<G, sizeof...(Given)>;
    return SeeingOnly<TwoFunctions, Test>{*this, Test::of(given...)};
  }

#define THRONG_DETAIL_ASK_FIRST(member)                                               \
  template <class... Passed>                                                          \
  requires std::is_invocable_v<const First&, Passed&...> THRONG_FUNCTION auto member( \
      Passed&&... passed) const {                                                     \
    return first(passed...);                                                          \
  }
  THRONG_DETAIL_ASK_FIRST(see)
  THRONG_DETAIL_ASK_FIRST(term)
  THRONG_DETAIL_ASK_FIRST(visit)
  THRONG_DETAIL_ASK_FIRST(wanted)
  THRONG_DETAIL_ASK_FIRST(sense)
#undef THRONG_DETAIL_ASK_FIRST

  /// A first function that returns nothing is a visit(), whose state starts as zeros.
  template <class A>
  requires std::is_void_v<typename First::Returned> THRONG_FUNCTION auto start(
      const A& /*me*/) const {
    return std::remove_cvref_t<typename First::template Parameter<0>>{};
  }
};

template <class Rule>
concept NamesReductions = IsFunctionRule<Rule> && !std::is_same_v<decltype(Rule::named), ByTerms>;

/// A sequential rule with room for another number of children than one.
template <class Rule, Index Births>
struct WithBirths : Rule {
  static constexpr Index births = Births;
};

/// The first function of a rule, with the reductions that its terms go into.
template <class First, class Reductions>
struct FirstFunction {
  First first;
  Reductions named;

  template <auto G, class... Given>
  auto then(Given&&... given) const {
    using Second = Function<G, sizeof...(Given)>;
    return TwoFunctions<First, Reductions, Second>{{Second::of(given...)}, first, named};
  }
};

/// What rule() returns: F, with its last `Bound` arguments.
template <auto F, std::size_t Bound>
struct Function : CallOf<F, Bound> {
  static std::string throng_name() { return function_name<F>(); }

  template <class... Given>
  static Function of(Given&... given) {
    if constexpr (Bound > arity<F>) {
      static_assert(Bound <= arity<F>, "the function has fewer parameters than it is given");
    } else if constexpr (!Function::template takes<Given...>) {
      static_assert(
          Function::template takes<Given...>,
          "the arguments must fit the function's last parameters, in their order. It takes "
          "them by value or by const reference; a Field as a View, a Population as a ById");
    } else {
      return {Function::bind(given...)};
    }
    std::abort();
  }

  template <class... Reductions>
  auto into(const Reductions&... each) const {
    return FirstFunction<Function, Tuple<Reductions...>>{*this, tuple_of(each...)};
  }

  template <auto G, class... Given>
  auto then(Given&&... given) const {
    return FirstFunction<Function, ByTerms>{*this, {}}.template then<G>(given...);
  }

  template <Index Births>
  WithBirths<Function, Births> most_births() const {
    return {*this};
  }
};

}  // namespace detail

/// The function F, which is marked THRONG_FUNCTION, as a rule for any pass or statistic. The pass
/// supplies its first arguments, and `given` are copied to be its last. A Field, an Array or a
/// graph becomes its view(), and a Population its by_id(), so make the rule anew for each pass.
///
/// The result has members that make other rules:
///
///     rule<look>(a).then<apply>(b)  // for a pass that asks something, and applies the answer
///     rule<look>(a).into(Count{}, Max<float>{}).then<apply>(b)  // the same, with named reductions
///     rule<look>(a).then<apply>(b).only<test>(c)  // sees only the others that pass test(other)
///     rule<turn>(a).most_births<2>()  // for a SequentialPass
template <auto F, class... Given>
auto rule(Given&&... given) {
  using Function = detail::Function<F, sizeof...(Given)>;
  if constexpr (sizeof...(Given) <= detail::arity<F>) {
    static_assert(!Function::template would_dangle<Given...>,
                  "a SharedVariable or a SharedSum needs a variable, and not a temporary value");
  }
  return Function::of(given...);
}

}  // namespace throng
