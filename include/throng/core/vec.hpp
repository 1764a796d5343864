#pragma once

#include <throng/core/math.hpp>

#include <utility>

namespace throng {

/// A vector of 1 to 4 numbers, named x, y, z and w.
template <class T, int N>
struct Vec;

// Subscripts are selects, not pointer arithmetic, so that a Vec can live in vector registers.
/// A vector of one number.
template <class T>
struct Vec<T, 1> {
  /// The first component.
  T x{};
  /// The component along an axis, from 0.
  THRONG_FUNCTION T& operator[](int /*axis*/) { return x; }
  /// Its value.
  THRONG_FUNCTION T operator[](int /*axis*/) const { return x; }
};

/// A vector of two numbers.
template <class T>
struct Vec<T, 2> {
  /// The first component.
  T x{};
  /// The second.
  T y{};
  /// The component along an axis, from 0.
  THRONG_FUNCTION T& operator[](int axis) { return axis == 0 ? x : y; }
  /// Its value.
  THRONG_FUNCTION T operator[](int axis) const { return axis == 0 ? x : y; }
};

/// A vector of three numbers.
template <class T>
struct Vec<T, 3> {
  /// The first component.
  T x{};
  /// The second.
  T y{};
  /// The third.
  T z{};
  /// The component along an axis, from 0.
  THRONG_FUNCTION T& operator[](int axis) { return axis == 0 ? x : axis == 1 ? y : z; }
  /// Its value.
  THRONG_FUNCTION T operator[](int axis) const { return axis == 0 ? x : axis == 1 ? y : z; }
};

/// A vector of four numbers.
template <class T>
struct Vec<T, 4> {
  /// The first component.
  T x{};
  /// The second.
  T y{};
  /// The third.
  T z{};
  /// The fourth.
  T w{};
  /// The component along an axis, from 0.
  THRONG_FUNCTION T& operator[](int axis) {
    return axis == 0 ? x : axis == 1 ? y : axis == 2 ? z : w;
  }
  /// Its value.
  THRONG_FUNCTION T operator[](int axis) const {
    return axis == 0 ? x : axis == 1 ? y : axis == 2 ? z : w;
  }
};

/// A site on a lattice, or an offset between sites.
using Vec2i = Vec<Index, 2>;
/// The same in three dimensions.
using Vec3i = Vec<Index, 3>;
/// Two floats.
using Vec2f = Vec<float, 2>;
/// Three floats.
using Vec3f = Vec<float, 3>;
/// Four floats.
using Vec4f = Vec<float, 4>;
/// Two doubles.
using Vec2d = Vec<double, 2>;
/// Three doubles.
using Vec3d = Vec<double, 3>;
/// Four doubles.
using Vec4d = Vec<double, 4>;

namespace detail {

template <class Body, int... I>
THRONG_FUNCTION void unroll(const Body& body, std::integer_sequence<int, I...> /*indices*/) {
  (body(std::integral_constant<int, I>{}), ...);
}

/// Calls body(i) for each i below N, with i a compile-time constant.
template <int N, class Body>
THRONG_FUNCTION void unroll(const Body& body) {
  unroll(body, std::make_integer_sequence<int, N>{});
}

}  // namespace detail

/// The vector whose components are component(0), component(1), ..., called in that order.
template <int N, class Component>
THRONG_DETAIL_BY_NUMBERS THRONG_FUNCTION auto make_vec(const Component& component)
    -> Vec<decltype(component(0)), N> {
  if constexpr (N == 1) {
    return {component(0)};
  } else if constexpr (N == 2) {
    return {component(0), component(1)};
  } else if constexpr (N == 3) {
    return {component(0), component(1), component(2)};
  } else {
    return {component(0), component(1), component(2), component(3)};
  }
}

/// The vector with `value` in every component.
template <int N, class T>
THRONG_FUNCTION Vec<T, N> splat(T value) {
  return make_vec<N>([&](int /*axis*/) { return value; });
}

/// The sum, component by component.
template <class T, int N>
THRONG_DETAIL_BY_NUMBERS THRONG_FUNCTION Vec<T, N> operator+(const Vec<T, N>& a,
                                                             const Vec<T, N>& b) {
  return make_vec<N>([&](int axis) -> T { return a[axis] + b[axis]; });
}

/// The difference, component by component.
template <class T, int N>
THRONG_DETAIL_BY_NUMBERS THRONG_FUNCTION Vec<T, N> operator-(const Vec<T, N>& a,
                                                             const Vec<T, N>& b) {
  return make_vec<N>([&](int axis) -> T { return a[axis] - b[axis]; });
}

/// The opposite vector.
template <class T, int N>
THRONG_DETAIL_BY_NUMBERS THRONG_FUNCTION Vec<T, N> operator-(const Vec<T, N>& a) {
  return make_vec<N>([&](int axis) -> T { return -a[axis]; });
}

/// Each component times a number.
template <class T, int N>
THRONG_DETAIL_BY_NUMBERS THRONG_FUNCTION Vec<T, N> operator*(const Vec<T, N>& a,
                                                             std::type_identity_t<T> factor) {
  return make_vec<N>([&](int axis) -> T { return a[axis] * factor; });
}

/// Each component times a number.
template <class T, int N>
THRONG_DETAIL_BY_NUMBERS THRONG_FUNCTION Vec<T, N> operator*(std::type_identity_t<T> factor,
                                                             const Vec<T, N>& a) {
  return a * factor;
}

/// Each component divided by a number.
template <class T, int N>
THRONG_DETAIL_BY_NUMBERS THRONG_FUNCTION Vec<T, N> operator/(const Vec<T, N>& a,
                                                             std::type_identity_t<T> divisor) {
  return make_vec<N>([&](int axis) -> T { return a[axis] / divisor; });
}

/// Adds `b` to `a`.
template <class T, int N>
THRONG_FUNCTION Vec<T, N>& operator+=(Vec<T, N>& a, const Vec<T, N>& b) {
  return a = a + b;
}

/// Subtracts `b` from `a`.
template <class T, int N>
THRONG_FUNCTION Vec<T, N>& operator-=(Vec<T, N>& a, const Vec<T, N>& b) {
  return a = a - b;
}

/// Multiplies `a` by a number.
template <class T, int N>
THRONG_FUNCTION Vec<T, N>& operator*=(Vec<T, N>& a, std::type_identity_t<T> factor) {
  return a = a * factor;
}

/// Whether all components are equal.
template <class T, int N>
THRONG_FUNCTION bool operator==(const Vec<T, N>& a, const Vec<T, N>& b) {
  bool equal = true;
  detail::unroll<N>([&](int axis) { equal &= a[axis] == b[axis]; });
  return equal;
}

/// The dot product, added up from x on.
template <class T, int N>
THRONG_FUNCTION T dot(const Vec<T, N>& a, const Vec<T, N>& b) {
  T sum = a.x * b.x;
  detail::unroll<N - 1>([&](int axis) { sum += a[axis + 1] * b[axis + 1]; });
  return sum;
}

/// The Euclidean length.
template <std::floating_point T, int N>
THRONG_FUNCTION T length(const Vec<T, N>& a) {
  return math::sqrt(dot(a, a));
}

/// `a` scaled to length 1; zero stays zero.
template <std::floating_point T, int N>
THRONG_FUNCTION Vec<T, N> normalised(const Vec<T, N>& a) {
  const T size = length(a);
  return a / (size == 0 ? 1 : size);
}

}  // namespace throng
