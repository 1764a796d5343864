// Python's arithmetic.
#pragma once

#include <throng/core/vec.hpp>
#include <throng/python/raising.hpp>

namespace throng::py {

/// A value that is an int at some times and a float at others, as after `x = 0` and `x += 0.5`.
struct Number {
  /// The value as a float, whichever it is.
  double real = 0;
  /// The value if it is an int.
  Int whole = 0;
  /// Which it is.
  bool is_int = true;
};

/// `math.inf`.
THRONG_FUNCTION double inf() { return detail::infinity<double>; }
/// `math.nan`.
THRONG_FUNCTION double nan() { return detail::not_a_number<double>; }

/// `float(x)`.
THRONG_FUNCTION double real(Int x) { return detail::to_double(x); }
/// An int as a Number.
THRONG_FUNCTION Number number(Int x) { return {real(x), x, true}; }
/// A float as a Number.
THRONG_FUNCTION Number number(double x) { return {x, 0, false}; }

/// A Number where Python wants an int.
THRONG_FUNCTION Int index(Number x, At at) {
  at.raise_if(!x.is_int, Cause::type);
  return x.whole;
}

/// An int for a field of a narrower type.
template <class T>
THRONG_FUNCTION T narrowed(Int x, At at) {
  at.raise_if(static_cast<T>(x) != x, Cause::overflow);
  return static_cast<T>(x);
}

/// `a + b`.
THRONG_FUNCTION Int add(Int a, Int b, At at) {
  const auto sum = static_cast<Int>(static_cast<std::uint64_t>(a) + static_cast<std::uint64_t>(b));
  at.raise_if(((a ^ sum) & (b ^ sum)) < 0, Cause::overflow);
  return sum;
}

/// `a - b`.
THRONG_FUNCTION Int subtract(Int a, Int b, At at) {
  const auto rest = static_cast<Int>(static_cast<std::uint64_t>(a) - static_cast<std::uint64_t>(b));
  at.raise_if(((a ^ b) & (a ^ rest)) < 0, Cause::overflow);
  return rest;
}

/// `a * b`.
THRONG_FUNCTION Int multiply(Int a, Int b, At at) {
  const auto low = static_cast<Int>(static_cast<std::uint64_t>(a) * static_cast<std::uint64_t>(b));
  // What an overflow loses is a multiple of 2^64.
  at.raise_if(math::abs(real(a) * real(b) - real(low)) > 0x1p62, Cause::overflow);
  return low;
}

/// `-x`.
THRONG_FUNCTION Int negate(Int x, At at) { return subtract(0, x, at); }
/// `abs(x)`.
THRONG_FUNCTION Int absolute(Int x, At at) { return x < 0 ? negate(x, at) : x; }

/// `a // b`.
THRONG_FUNCTION Int floor_divide(Int a, Int b, At at) {
  at.raise_if(b == 0, Cause::zero_division);
  if (b == 0 || b == -1) return negate(a, at);
  return a / b - (a % b != 0 && (a ^ b) < 0 ? 1 : 0);
}

/// `a % b`.
THRONG_FUNCTION Int modulo(Int a, Int b, At at) {
  at.raise_if(b == 0, Cause::zero_division);
  const Int rest = b == 0 || b == -1 ? 0 : a % b;
  return rest != 0 && (rest ^ b) < 0 ? rest + b : rest;
}

/// `a ** b`, for a `b` of at least 0.
THRONG_FUNCTION Int power(Int a, Int b, At at) {
  Int result = 1;
  for (; b > 0; b >>= 1) {
    if ((b & 1) != 0) result = multiply(result, a, at);
    if (b > 1) a = multiply(a, a, at);
  }
  return result;
}

/// `a >> b`.
THRONG_FUNCTION Int shift_right(Int a, Int b, At at) {
  at.raise_if(b < 0, Cause::value);
  return a >> clamp<Int>(b, 0, 63);
}

/// `a << b`.
THRONG_FUNCTION Int shift_left(Int a, Int b, At at) {
  const auto result = static_cast<Int>(static_cast<std::uint64_t>(a) << clamp<Int>(b, 0, 63));
  at.raise_if(shift_right(result, b, at) != a || (b > 63 && a != 0), Cause::overflow);
  return result;
}

/// `a / b`.
THRONG_FUNCTION double divide(double a, double b, At at) {
  at.raise_if(b == 0, Cause::zero_division);
  return a / b;
}

/// `a / b`, rounded once also where floats cannot hold the two.
THRONG_FUNCTION double divide(Int a, Int b, At at) {
  const double rough = divide(real(a), real(b), at);
  if (max(math::abs(real(a)), math::abs(real(b))) < 0x1p53 || a == 0 || b == 0) [[likely]]
    return rough;
  const auto size = [](Int x) { return x < 0 ? 0 - static_cast<std::uint64_t>(x) : x + 0ULL; };
  std::uint64_t quotient = size(a) / size(b), rest = size(a) % size(b);
  double scale = math::copysign(1.0, rough);
  for (; quotient >> 56 == 0; scale /= 2) {
    const bool fits = 2 * rest >= size(b);
    quotient = 2 * quotient + (fits ? 1 : 0);
    rest = 2 * rest - (fits ? size(b) : 0);
  }
  return static_cast<double>(quotient | (rest != 0 ? 1 : 0)) * scale;
}

/// `a % b`.
THRONG_FUNCTION double modulo(double a, double b, At at) {
  at.raise_if(b == 0, Cause::zero_division);
  const double rest = std::fmod(a, b);
  return rest == 0 ? math::copysign(0.0, b) : (b < 0) != (rest < 0) ? rest + b : rest;
}

/// `a // b`.
THRONG_FUNCTION double floor_divide(double a, double b, At at) {
  at.raise_if(b == 0, Cause::zero_division);
  const double rest = std::fmod(a, b),
               near = (a - rest) / b - (rest != 0 && (b < 0) != (rest < 0) ? 1 : 0),
               below = math::floor(near);
  return near == 0 ? math::copysign(0.0, a / b) : near - below > 0.5 ? below + 1 : below;
}

/// Something with the sign of `a - b`, though a float may not hold `a`.
THRONG_FUNCTION double order(Int a, double b) {
  if (real(a) != b) return real(a) - b;
  return b >= 0x1p63 ? -1 : real(a - static_cast<Int>(b));
}

/// The same for any two numbers.
THRONG_FUNCTION double order(Number a, Number b) {
  if (a.real != b.real) return a.real - b.real;
  if (a.is_int && b.is_int) return real(a.whole - b.whole);
  return a.is_int ? order(a.whole, b.real) : b.is_int ? -order(b.whole, a.real) : 0;
}

/// `int(x)`.
THRONG_FUNCTION Int truncate(double x, At at) {
  const bool fits = x >= -0x1p63 && x < 0x1p63;
  at.raise_if(detail::is_nan(x), Cause::value);
  at.raise_if(!fits, Cause::overflow);
  return static_cast<Int>(fits ? x : 0);
}

/// The nearest whole number. A half goes to the even one.
THRONG_FUNCTION double nearest(double x) {
  const double size = math::abs(x);
  return size < 0x1p52 ? math::copysign(size + 0x1p52 - 0x1p52, x) : x;
}

/// `round(x, digits)`, for -22 to 22 digits.
THRONG_FUNCTION double round(double x, Int digits, At at) {
  at.raise_if(digits < -22 || digits > 22, Cause::value);
  double scale = 1;
  for (Int i = 0; i < 22 && (i < digits || -i > digits); ++i) scale *= 10;
  const double scaled = digits < 0 ? x / scale : x * scale;
  if (!(math::abs(scaled) < 0x1p53)) return x;
  // A half may be the scaling's own rounding.
  const double lost = digits < 0 ? std::fma(-scaled, scale, x) : std::fma(x, scale, -scaled);
  double whole = nearest(scaled);
  if (math::abs(scaled - whole) == 0.5 && lost != 0) whole = scaled + math::copysign(0.5, lost);
  return math::copysign(digits < 0 ? whole * scale : whole / scale, x);
}

/// `round(x, digits)`.
THRONG_FUNCTION Int round(Int x, Int digits, At at) {
  if (digits >= 0) return x;
  if (digits < -18) {
    constexpr Int half = 5'000'000'000'000'000'000;
    at.raise_if(digits == -19 && (x > half || x < -half), Cause::overflow);
    return 0;
  }
  const Int scale = power(10, -digits, at), below = floor_divide(x, scale, at),
            twice = 2 * modulo(x, scale, at);
  return multiply(below + (twice > scale || (twice == scale && (below & 1) != 0) ? 1 : 0), scale,
                  at);
}

/// `v / divisor`.
template <class T, int N>
THRONG_FUNCTION Vec<T, N> divide(const Vec<T, N>& v, T divisor, At at) {
  at.raise_if(divisor == 0, Cause::zero_division);
  return v / divisor;
}

/// A vector of these numbers.
template <class T, class... Rest>
THRONG_FUNCTION Vec<T, sizeof...(Rest)> vector(Rest... parts) {
  return {static_cast<T>(parts)...};
}

/// A vector with components of the type T.
template <class T, class From, int N>
THRONG_FUNCTION Vec<T, N> converted(const Vec<From, N>& v) {
  return make_vec<N>([&](int axis) { return static_cast<T>(v[axis]); });
}

/// A vector as a field holds it, where -0.0 is 0.0. An empty sum of vectors is the int 0 in
/// Python, which has no sign.
template <class T, int N>
THRONG_FUNCTION Vec<T, N> stored(const Vec<T, N>& v) {
  return v + Vec<T, N>{};
}

}  // namespace throng::py
