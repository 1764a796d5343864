#pragma once

#include <throng/agents/agent.hpp>

namespace throng {

/// Neighbours are those at a distance below `radius`.
template <std::floating_point T>
struct Sphere {
  /// From 1e-18 to 1e18.
  T radius;
};
/// Deduces `Sphere{radius}`.
template <class T>
Sphere(T) -> Sphere<T>;

/// Neighbours are those that are less than `reach` away along every axis.
template <class V>
struct Box {
  /// A Vec of the type of the positions.
  V reach;
};
/// Deduces `Box{reach}`.
template <class V>
Box(V) -> Box<V>;

/// `x` brought into [0, period); unchanged if it is there already, or if `period` is 0.
template <std::floating_point T>
THRONG_FUNCTION T wrap(T x, std::type_identity_t<T> period) {
  const T rest = x - period * math::floor(x / period);
  const T inside = rest < 0 ? rest + period : rest;
  // Rounding can leave a tiny negative number on the far edge, and a huge one anywhere.
  const T wrapped = inside >= period ? 0 : max(inside, T(0));
  const T outside = period > 0 ? wrapped : x;
  return x < 0 ? outside : x >= period ? outside : x;
}

/// The same along each axis.
template <std::floating_point T, int N>
THRONG_FUNCTION Vec<T, N> wrap(const Vec<T, N>& position, const Vec<T, N>& period) {
  return make_vec<N>([&](int axis) { return wrap(position[axis], period[axis]); });
}

namespace detail {

/// The exact test for a pair. Structures only decide which pairs get it, so they cannot disagree.
template <class V, bool Round>
struct PairTest {
  using Real = ScalarOf<V>;
  static constexpr int dims = dimensions<V>;
  static constexpr bool is_round = Round, picks_nearest = false;

  V reach;
  /// Infinite on open axes.
  V period, half_period;

  /// To the nearest image, if `Wraps`.
  template <bool Wraps>
  THRONG_DETAIL_BY_NUMBERS THRONG_FUNCTION V offset(const V& from, const V& to) const {
    return make_vec<dims>([&](int axis) {
      const Real direct = to[axis] - from[axis];
      if constexpr (!Wraps) return direct;
      const Real image = direct - math::copysign(period[axis], direct);
      return math::abs(direct) > half_period[axis] ? image : direct;
    });
  }

  THRONG_FUNCTION Real limit() const { return Round ? reach.x * reach.x : 0; }

  /// A pair is in range if this is below limit(). Agents with extent are boxes, and what counts is
  /// the gap between them.
  template <class A, class B>
  THRONG_FUNCTION Real measure([[maybe_unused]] const A& me, [[maybe_unused]] const B& other,
                               V gap) const {
    if constexpr (HasExtent<A> || HasExtent<B>) {
      V extent{};
      if constexpr (HasExtent<A>) extent = me.half_size;
      if constexpr (HasExtent<B>) extent += other.half_size;
      gap = make_vec<dims>(
          [&](int axis) { return max(math::abs(gap[axis]) - extent[axis], Real(0)); });
    }
    if constexpr (Round) {
      return dot(gap, gap);
    } else {
      Real excess = math::abs(gap.x) - reach.x;
      unroll<dims - 1>(
          [&](int axis) { excess = max(excess, math::abs(gap[axis + 1]) - reach[axis + 1]); });
      return excess;
    }
  }
};

template <bool Round, class V>
PairTest<V, Round> make_pair_test(const V& reach, const V& periods) {
  const V period = make_vec<dimensions<V>>(
      [&](int axis) { return periods[axis] > 0 ? periods[axis] : infinity<ScalarOf<V>>; });
  return {reach, period, period / 2};
}

template <class V, class T>
PairTest<V, true> pair_test(Sphere<T> range, const V& periods) {
  return make_pair_test<true>(splat<dimensions<V>>(static_cast<ScalarOf<V>>(range.radius)),
                              periods);
}

template <class V>
PairTest<V, false> pair_test(Box<V> range, const V& periods) {
  return make_pair_test<false>(range.reach, periods);
}

}  // namespace detail
}  // namespace throng
