// What a rule has said of its terms with Symmetric and Antisymmetric.
#pragma once

#include <throng/core/rule.hpp>
#include <throng/neighbours/reductions.hpp>

namespace throng::detail {

/// The other agent's term over this one's, or 0 if a reduction does not say.
template <class R>
inline constexpr int claimed_sign = 0;
template <class R>
inline constexpr int claimed_sign<Symmetric<R>> = 1;
template <class R>
inline constexpr int claimed_sign<Antisymmetric<R>> = -1;

template <class R>
auto without_claim(const R& reduction) {
  if constexpr (claimed_sign<R> != 0) {
    return reduction.reduction;
  } else {
    return reduction;
  }
}

/// For one reduction, or a Tuple of them.
template <class R>
struct ClaimsOf : ClaimsOf<Tuple<R>> {};

/// `are_complete` if all reductions have one.
template <class... R>
struct ClaimsOf<Tuple<R...>> {
  static constexpr int signs[sizeof...(R)] = {claimed_sign<R>...};
  static constexpr bool are_complete = ((claimed_sign<R> != 0) && ...),
                        are_made = ((claimed_sign<R> != 0) || ...);
};

template <class Rule>
using Claims = ClaimsOf<decltype(std::declval<const Rule&>().reductions())>;

[[noreturn]] void blame_claim(const std::string& pass, int reduction, int sign, Id one, Id other);
[[noreturn]] void blame_one_sided_drop(const std::string& pass, Id one, Id other);

/// Throws Error unless the terms of a pair, from both sides, are as the rule has said. A NaN is
/// left to the check of all terms.
template <class Rule, class Terms, int... R>
void check_claims(const Terms& ours, const Terms& theirs, Id me, Id other,
                  std::integer_sequence<int, R...> /*reductions*/) {
  const auto check = [&]<class T>(int reduction, const T& our, const T& their) {
    const int sign = Claims<Rule>::signs[reduction];
    for (int c = 0; c < components<std::remove_const_t<T>> && sign != 0; ++c) {
      T one = our, two = their;
      const auto a = static_cast<double>(component(one, c)),
                 b = static_cast<double>(component(two, c));
      if (a == a && b != sign * a) blame_claim(type_name<Rule>(), reduction + 1, sign, me, other);
    }
  };
  (check(R, nth<R>(ours), nth<R>(theirs)), ...);
}

}  // namespace throng::detail
