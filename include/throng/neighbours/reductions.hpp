// What a see pass can do with the terms of an agent's neighbours. None depends on their order.
#pragma once

#include <throng/agents/agent.hpp>
#include <throng/core/tuple.hpp>

namespace throng {

/// Term: whether to count this neighbour. Total: an Index.
struct Count {};

/// Term and total: T, a number or a Vec. The total of integers has 64 bits. That of floating-point
/// numbers is accurate to about T's rounding. With a `bound` it is quicker, but each term is
/// rounded to within bound / 2^22 (float) or bound / 2^51 (double).
template <class T>
struct Sum {
  /// The most that one neighbour adds to a floating-point component; 0 for no limit.
  detail::ScalarOf<T> bound{};
};

/// Term: whether to add the offset to this neighbour. Total: a Sum of those. Where a range bounds
/// the offsets, that is its bound.
struct OffsetSum {};

/// Term and total: the number T. With no neighbours the total is infinity, or T's highest value.
template <class T>
struct Min {};

/// Likewise, from minus infinity or T's lowest value.
template <class T>
struct Max {};

/// Term: whether this neighbour qualifies. Total: the Neighbour whose position is nearest, and of
/// those the one with the lowest id.
struct Nearest {};

/// Term: whether this neighbour qualifies. Total: one Neighbour of those, each as likely as any
/// other.
struct PickOne {};

/// Term: a weight, as a float. Total: one Neighbour, as likely as its share of all weights. One
/// whose weight is not above 0 is never picked.
struct PickByWeight {};

/// Wraps a reduction whose term is the same from both sides of a pair, as a distance is. If all
/// reductions of a rule say this or Antisymmetric, see() may meet each pair only once. A build with
/// `--debug` checks the claim. If it is false, results depend on the back end.
template <class R>
struct Symmetric {
  /// Such as `Count{}`.
  R reduction;
};
/// Deduces `Symmetric{reduction}`.
template <class R>
Symmetric(R) -> Symmetric<R>;

/// Wraps a Sum whose term changes only its sign between the sides of a pair, as a force does.
template <class R>
struct Antisymmetric {
  static_assert(
      requires(R sum) { sum.bound; }, "only a Sum can be Antisymmetric");
  /// The Sum.
  R reduction;
};
/// Deduces `Antisymmetric{sum}`.
template <class R>
Antisymmetric(R) -> Antisymmetric<R>;

namespace detail {

/// The type of an agent's position, or a stand-in if it has none.
template <class A>
struct PositionOf {
  using Type = Vec<float, 1>;
};
/// That of its field `pos`.
template <class A>
requires(dimensions<decltype(A::pos)> > 0) struct PositionOf<A> {
  using Type = decltype(A::pos);
};

}  // namespace detail

/// If `found` is false, the rest means nothing.
template <class B, int N = 2>
struct Neighbour : Agent<B> {
  /// Whether any neighbour qualified.
  bool found = false;
  /// From the seer to the nearest image of the neighbour.
  typename detail::PositionOf<B>::Type offset;
};

/// The same among the cells of a field with N dimensions, where a cell is no agent.
template <class T, int N>
requires(!detail::IsRecord<T>) struct Neighbour<T, N> {
  /// What the cell holds.
  T value{};
  /// Whether any neighbour qualified.
  bool found = false;
  /// From the seer to the neighbour.
  Vec<Index, N> offset;
};

/// That among the cells of a Field3.
template <class T>
using Neighbour3 = Neighbour<T, 3>;

/// What a rule's reductions() returns if it has several: `reductions(Count{}, Sum<float>{2})`.
template <class... R>
THRONG_FUNCTION detail::Tuple<R...> reductions(const R&... each) {
  return detail::tuple_of(each...);
}

/// What its see() then returns: one term for each.
template <class... T>
THRONG_FUNCTION auto terms(const T&... each) {
  // A bool in a struct would keep the pass's loop from vectorising.
  return detail::tuple_of(
      static_cast<std::conditional_t<std::is_same_v<T, bool>, Index, T>>(each)...);
}

}  // namespace throng
