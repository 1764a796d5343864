// Ranges for see() and visit() beyond a Sphere and a Box. They nest: `KNearest{7,
// ViewCone{Sphere{5.F}, 270}}`.
#pragma once

#include <throng/agents/statistics.hpp>
#include <throng/space/range.hpp>

namespace throng {
namespace detail {

/// The longest range, which stands for none.
template <class T>
inline constexpr T no_limit = static_cast<T>(1e18F);

/// An agent's field `v`.
struct OwnVelocity {
  template <class A>
  THRONG_FUNCTION auto operator()(const A& me) const {
    return me.v;
  }
};

}  // namespace detail

/// Neighbours are those nearer than the seer's own radius, and nearer than `most`.
template <class T, class Of>
struct RangeOfEach {
  /// The structure is built for this, so keep it as low as the radii allow.
  T most;
  /// A field, such as &Bird::vision, or a functor of the seer.
  Of radius;
};
/// Deduces `RangeOfEach{most, radius}`.
template <class T, class Of>
RangeOfEach(T, Of) -> RangeOfEach<T, Of>;

/// Of the neighbours in `range`, those within a cone around the seer's heading. One whose heading
/// is zero sees all round.
template <class Range, class Of = detail::OwnVelocity>
struct ViewCone {
  /// A Sphere, a Box or a RangeOfEach.
  Range range;
  /// From side to side: 180 is all that lies ahead, and 360 is everything.
  double degrees;
  /// A field or a functor of the seer; by default its field `v`. Its length does not matter.
  Of heading = {};
};
/// Deduces `ViewCone{range, degrees}`.
template <class Range, class Angle>
ViewCone(Range, Angle) -> ViewCone<Range>;
/// Deduces `ViewCone{range, degrees, heading}`.
template <class Range, class Angle, class Of>
ViewCone(Range, Angle, Of) -> ViewCone<Range, Of>;

/// The `k` nearest of the neighbours in `range`, or all if there are fewer. Of those at the same
/// distance, the lowest ids count. It is for agents without extent, and always uses a tree.
template <class Range = Sphere<float>>
struct KNearest {
  /// The highest k.
  static constexpr Index most = 64;

  /// From 1 to `most`.
  Index k;
  /// A Sphere or a RangeOfEach, perhaps in a ViewCone. By default there is no limit.
  Range range = {detail::no_limit<float>};
};
/// Deduces `KNearest{k}`.
KNearest(Index)->KNearest<>;
/// Deduces `KNearest{k, range}`.
template <class Range>
KNearest(Index, Range) -> KNearest<Range>;

namespace detail {

// Each of these tests gives a pair that it rules out an infinite measure, without a branch.

/// What a search needs to know of one seer's range, to pass over whole boxes.
template <class V>
struct SeerView {
  ScalarOf<V> limit;
  /// Zero for one that sees all round.
  V heading = {};
  ScalarOf<V> cosine = -2;
};

template <class V, bool Round, class A>
THRONG_FUNCTION SeerView<V> view_of(const PairTest<V, Round>& test, const A& /*me*/) {
  return {test.limit()};
}

/// The test of a RangeOfEach.
template <class Test, class Of>
struct OwnRadiusTest : Test {
  Of radius_of;

  template <class A, class B, class V>
  THRONG_FUNCTION auto measure(const A& me, const B& other, V offset) const {
    using T = ScalarOf<V>;
    const T square = Test::measure(me, other, offset), radius = static_cast<T>(radius_of(me));
    return square < radius * math::abs(radius) ? square : infinity<T>;
  }
};

template <class Test, class Of, class A>
THRONG_FUNCTION auto view_of(const OwnRadiusTest<Test, Of>& test, const A& me) {
  auto view = view_of(static_cast<const Test&>(test), me);
  const auto radius = static_cast<typename Test::Real>(test.radius_of(me));
  view.limit = radius > 0 ? min(view.limit, radius * radius) : 0;
  return view;
}

/// The test of a ViewCone.
template <class Test, class Of>
struct ConeTest : Test {
  typename Test::Real cosine;
  Of heading_of;

  template <class A, class B, class V>
  THRONG_FUNCTION auto measure(const A& me, const B& other, V offset) const {
    const V heading = heading_of(me);
    const auto inside = Test::measure(me, other, offset);
    return dot(heading, offset) >= cosine * math::sqrt(dot(heading, heading) * dot(offset, offset))
               ? inside
               : infinity<ScalarOf<V>>;
  }
};

template <class Test, class Of, class A>
THRONG_FUNCTION auto view_of(const ConeTest<Test, Of>& test, const A& me) {
  auto view = view_of(static_cast<const Test&>(test), me);
  view.heading = test.heading_of(me);
  view.cosine = test.cosine;
  return view;
}

template <class Test>
concept HasCone = requires {
  &Test::cosine;
};

/// The test of a KNearest, which its search completes.
template <class Test>
struct NearestTest : Test {
  static_assert(Test::is_round && !Test::picks_nearest,
                "the range of a KNearest is a Sphere or a RangeOfEach, perhaps in a ViewCone");
  static constexpr bool picks_nearest = true;

  Index k;
};

template <class V, class T, class Of>
auto pair_test(const RangeOfEach<T, Of>& range, const V& periods) {
  auto radius = functor_for(range.radius);
  return OwnRadiusTest<PairTest<V, true>, decltype(radius)>{
      pair_test(Sphere{static_cast<ScalarOf<V>>(range.most)}, periods), radius};
}

template <class V, class Range, class Of>
auto pair_test(const ViewCone<Range, Of>& cone, const V& periods) {
  if (!(cone.degrees >= 0))
    throw InputError(
        fmt::format("a view cone is {} degrees wide; it must be from 0 to 360", cone.degrees));
  auto inner = pair_test(cone.range, periods);
  static_assert(!decltype(inner)::picks_nearest, "put the ViewCone inside the KNearest");
  auto heading = functor_for(cone.heading);
  // Exact where rounding would decide for neighbours straight abeam or astern.
  const double cosine = cone.degrees >= 360   ? -2
                        : cone.degrees == 180 ? 0
                                              : math::cos(cone.degrees / 360 * math::pi<double>);
  return ConeTest<decltype(inner), decltype(heading)>{inner, static_cast<ScalarOf<V>>(cosine),
                                                      heading};
}

template <class V, class Range>
auto pair_test(const KNearest<Range>& nearest, const V& periods) {
  if (nearest.k < 1 || nearest.k > nearest.most)
    throw InputError(
        fmt::format("cannot find the {} nearest; k is from 1 to {}", nearest.k, nearest.most));
  auto inner = pair_test(nearest.range, periods);
  return NearestTest<decltype(inner)>{inner, nearest.k};
}

}  // namespace detail
}  // namespace throng
