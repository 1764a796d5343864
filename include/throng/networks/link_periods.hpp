#pragma once

#include <throng/core/vec.hpp>

namespace throng {
namespace detail {

/// For the offsets along the links of a graph.
struct LinkGeometry {
  /// 0 along an open axis.
  Vec4d periods, inverses;
  Index wraps = 0;

  /// Throws InputError on a period that is negative or not finite.
  static LinkGeometry with(Vec4d periods);

  template <class T, int N>
  static Vec4d widened(Vec<T, N> vector) {
    return make_vec<4>(
        [&](int axis) { return axis < N ? static_cast<double>(vector[axis]) : 0.0; });
  }

  /// To the nearest image. It is exactly the opposite of the way back.
  template <class T, int N>
  THRONG_FUNCTION Vec<T, N> offset(const Vec<T, N>& from, const Vec<T, N>& to) const {
    using Real = std::conditional_t<std::is_integral_v<T>, double, T>;
    const Vec<T, N> direct = to - from;
    if (wraps == 0) return direct;
    return make_vec<N>([&](int axis) -> T {
      const Real laps =
          math::round(static_cast<Real>(direct[axis]) * static_cast<Real>(inverses[axis]));
      return direct[axis] - static_cast<T>(laps * static_cast<Real>(periods[axis]));
    });
  }
};

/// The part of LinkPeriods that only the library uses.
class LinkPeriodsCore {
 public:
  const LinkGeometry& geometry() const { return geometry_; }

 protected:
  LinkGeometry geometry_;
};

}  // namespace detail

/// What both kinds of graph know of the space that their agents are in.
class LinkPeriods : public detail::LinkPeriodsCore {
 public:
  /// Lets the offset along a link lead to the nearest image of the other agent. The periods are as
  /// for a Space, with 0 for an open axis. They are no part of the state, so set them in the
  /// model's constructor.
  template <class T, int N>
  void set_periods(Vec<T, N> periods) {
    geometry_ = detail::LinkGeometry::with(detail::LinkGeometry::widened(periods));
  }
};

}  // namespace throng
