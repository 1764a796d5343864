// Elementary functions from IEEE basic operations alone, so that every machine gives the same
// bits, and without branches, so that loops over them vectorise. docs/determinism.md has the
// errors.
#pragma once

#include <throng/core/types.hpp>

#include <cmath>
#include <concepts>
#include <limits>

namespace throng {
namespace detail {

template <class T>
inline constexpr int mantissa_bits = std::numeric_limits<T>::digits - 1;
template <class T>
inline constexpr int exponent_bias = std::numeric_limits<T>::max_exponent - 1;
template <class T>
inline constexpr T infinity = std::numeric_limits<T>::infinity();
template <class T>
inline constexpr T not_a_number = std::numeric_limits<T>::quiet_NaN();

/// Adding this leaves a number's nearest integer in the low bits of the sum.
template <class T>
inline constexpr T rounder = static_cast<T>(BitsOf<T>{3} << (mantissa_bits<T> - 1));

template <class T, class... Rest>
THRONG_FUNCTION T horner([[maybe_unused]] T x, T first, Rest... rest) {
  if constexpr (sizeof...(Rest) == 0) {
    return first;
  } else {
    return first + x * horner(x, rest...);
  }
}

/// 2^n, for n in the range of normal numbers.
template <class T>
THRONG_FUNCTION T power_of_two(IntOf<T> n) {
  return bit_cast<T>(static_cast<BitsOf<T>>(n + exponent_bias<T>) << mantissa_bits<T>);
}

/// sin(x - turns * pi), negated if `odd` is odd, for `turns` within a half of x / pi. Pi is
/// subtracted in short pieces, whose products with `turns` are exact.
template <class T>
THRONG_FUNCTION T reduced_sine(T x, T turns, BitsOf<T> odd) {
  T r = x;
  T tail;
  if constexpr (sizeof(T) == 4) {
    r = r - turns * 0x1.92p+1F - turns * 0x1.fb4p-11F - turns * 0x1.444p-23F -
        turns * 0x1.68c234p-38F;
    // In two halves, since a pass that calls this waits for the chain, not for the arithmetic.
    const T z = r * r;
    tail = horner(z, -0.166666657F, 0.00833323877F) +
           z * z * horner(z, -0.000198222697F, 2.633245e-06F);
  } else {
    r = r - turns * 0x1.921fb54p+1 - turns * 0x1.10b4612p-29 + turns * 0x1.676733ae8fe48p-59;
    tail = horner(r * r, -0.16666666666666666, 0.008333333333333316, -0.0001984126984125486,
                  2.7557319219132584e-06, -2.5052107613095433e-08, 1.6058977059718268e-10,
                  -7.643962232442654e-13, 2.731344277439919e-15);
  }
  const T sine =
      bit_cast<T>(bit_cast<BitsOf<T>>(r + r * r * r * tail) ^ odd << (8 * sizeof(T) - 1));
  // Further out, neighbouring arguments are an eighth of a radian apart.
  constexpr auto limit = static_cast<T>(BitsOf<T>{1} << (mantissa_bits<T> - 3));
  return std::fabs(x) <= limit ? sine : not_a_number<T>;
}

/// The y and the n for which exp(x) = (1 + y) 2^n, with 1 + y between the roots of a half and two.
template <class T>
THRONG_FUNCTION T reduced_exp(T x, IntOf<T>& n) {
  using Int = IntOf<T>;
  constexpr T limit = sizeof(T) == 4 ? 110 : 760;  // past overflow and underflow
  const T bounded = x < limit ? max(x, -limit) : limit;
  const T shifted = bounded * T(1.4426950408889634) + rounder<T>;
  const T twos = shifted - rounder<T>;
  T r;
  T tail;
  if constexpr (sizeof(T) == 4) {
    r = bounded - twos * 0x1.62ep-1F - twos * 0x1.0bfbe8p-15F;
    tail = horner(r, 0.5F, 0.166665763F, 0.0416665524F, 0.00836324692F, 0.00139262679F);
  } else {
    r = bounded - twos * 0x1.62e42ffp-1 + twos * 0x1.718432a1b0e26p-35;
    tail = horner(r, 0.5, 0.1666666666666667, 0.04166666666666667, 0.00833333333332607,
                  0.0013888888888883703, 0.00019841269875048905, 2.480158732571076e-05,
                  2.755725511097889e-06, 2.755727343657049e-07, 2.510533724466521e-08,
                  2.091477283224809e-09);
  }
  n = bit_cast<Int>(shifted) - bit_cast<Int>(T{rounder<T>});
  return r + r * r * tail;
}

}  // namespace detail

namespace math {

/// Pi, rounded to T.
template <std::floating_point T = double>
inline constexpr T pi = static_cast<T>(3.14159265358979323846);

/// The magnitude of x.
template <std::floating_point T>
THRONG_FUNCTION T abs(T x) {
  return std::fabs(x);
}

/// The square root, correctly rounded.
template <std::floating_point T>
THRONG_FUNCTION T sqrt(T x) {
  return std::sqrt(x);
}

/// The highest whole number that is not above x.
template <std::floating_point T>
THRONG_FUNCTION T floor(T x) {
  return std::floor(x);
}

/// The lowest whole number that is not below x.
template <std::floating_point T>
THRONG_FUNCTION T ceil(T x) {
  return std::ceil(x);
}

/// The nearest whole number. A half goes away from 0, as in C++, and not as in Python.
template <std::floating_point T>
THRONG_FUNCTION T round(T x) {
  const T below = floor(abs(x));
  return std::copysign(abs(x) - below >= T(0.5) ? below + 1 : below, x);
}

/// Whether x is neither infinite nor NaN.
template <std::floating_point T>
THRONG_FUNCTION bool is_finite(T x) {
  return abs(x) < detail::infinity<T>;
}

/// `magnitude` with the sign of `sign`.
template <std::floating_point T>
THRONG_FUNCTION T copysign(T magnitude, T sign) {
  return std::copysign(magnitude, sign);
}

/// The sine of x radians; NaN beyond |x| = 2^20 (float) or 2^49 (double).
template <std::floating_point T>
THRONG_FUNCTION T sin(T x) {
  const T shifted = x * (1 / pi<T>)+detail::rounder<T>;
  return detail::reduced_sine(x, shifted - detail::rounder<T>,
                              detail::bit_cast<detail::BitsOf<T>>(shifted));
}

/// The cosine of x radians, within the limits of sin().
template <std::floating_point T>
THRONG_FUNCTION T cos(T x) {
  const T shifted = x * (1 / pi<T>)+T(0.5) + detail::rounder<T>;
  return detail::reduced_sine(x, shifted - detail::rounder<T> - T(0.5),
                              detail::bit_cast<detail::BitsOf<T>>(shifted));
}

/// The tangent of x radians, within the limits of sin().
template <std::floating_point T>
THRONG_FUNCTION T tan(T x) {
  return sin(x) / cos(x);
}

/// e to the power of x.
template <std::floating_point T>
THRONG_FUNCTION T exp(T x) {
  detail::IntOf<T> n;
  const T excess = detail::reduced_exp(x, n);
  // Two factors, so that results near the ends of the range overflow and underflow correctly.
  const T result =
      (1 + excess) * detail::power_of_two<T>(n >> 1) * detail::power_of_two<T>(n - (n >> 1));
  return detail::is_nan(x) ? x : result;
}

/// exp(x) - 1, which is accurate near 0 too.
template <std::floating_point T>
THRONG_FUNCTION T expm1(T x) {
  detail::IntOf<T> n;
  const T excess = detail::reduced_exp(max(x, T(-40)), n);
  const T root = detail::power_of_two<T>(n >> 1), rest = detail::power_of_two<T>(n - (n >> 1));
  const T result = (excess * root + (root - 1 / rest)) * rest;
  return x == 0 || detail::is_nan(x) ? x : result;
}

/// The hyperbolic tangent.
template <std::floating_point T>
THRONG_FUNCTION T tanh(T x) {
  const T fall = expm1(-2 * abs(x));
  return copysign(fall / (fall + 2), x);
}

/// The error function.
template <std::floating_point T>
THRONG_FUNCTION T erf(T x) {
  const T size = min(abs(x), T(sizeof(T) == 4 ? 4 : 6));
  const T z = size * size, t = (size - T(2.5)) / (size + T(2.5));
  // Chebyshev fits of erf(x) / x - 1 up to 1, and of erfc(x) exp(x^2) from there on.
  T inner;
  T outer;
  if constexpr (sizeof(T) == 4) {
    inner = detail::horner(z, 0.128379166F, -0.376126267F, 0.112835947F, -0.026854212F,
                           0.00518908742F, -0.000801686429F, 7.87587506e-05F);
    outer = detail::horner(t, 0.210806368F, -0.371736785F, 0.251712217F, -0.125030181F,
                           0.0399643866F, -0.00398635031F, -0.00311584981F);
  } else {
    inner = detail::horner(z, 0.1283791670955126, -0.3761263890318375, 0.11283791670954879,
                           -0.026866170645076792, 0.0052239776248180145, -0.000854832698083379,
                           0.0001205533111164271, -1.4925595266831182e-05, 1.6461000484121368e-06,
                           -1.6350312701054695e-07, 1.4659775274047436e-08, -1.1372848856791674e-09,
                           5.957176147748911e-11);
    outer = detail::horner(t, 0.2108063640611436, -0.37173673394897294, 0.2517131932174488,
                           -0.12503305237891782, 0.03992253907546523, -0.003993701160123029,
                           -0.0026423659518134547, 0.0008759152875774328, 0.0002283799633257643,
                           -0.00012887483134837842, -3.4175718896856294e-05, 1.8596747731144528e-05,
                           7.499735050763299e-06, -2.2328516517555215e-06, -1.587633893127344e-06);
  }
  const T far = 1 - exp(-z) * outer;
  return copysign(size < 1 ? size + size * inner : far, x);
}

/// The natural logarithm: minus infinity at 0, and NaN below.
template <std::floating_point T>
THRONG_FUNCTION T log(T x) {
  using Bits = detail::BitsOf<T>;
  constexpr int mantissa = detail::mantissa_bits<T>;
  // x = (1 + f) * 2^twos, with 1 + f between the square roots of a half and of two.
  const bool tiny = x < T(0x1p-100);
  const auto bits = detail::bit_cast<Bits>(tiny ? x * T(0x1p64) : x);
  const auto n =
      static_cast<detail::IntOf<T>>(bits - detail::bit_cast<Bits>(T(0.70710678118654752))) >>
      mantissa;
  const T f = detail::bit_cast<T>(bits - (static_cast<Bits>(n) << mantissa)) - 1;
  const auto twos = static_cast<T>(static_cast<int>(n) - (tiny ? 64 : 0));
  // log(1 + f) = 2 atanh(s) = f - s (f - s^2 tail)
  const T s = f / (2 + f);
  const T z = s * s;
  T result;
  if constexpr (sizeof(T) == 4) {
    const T tail = detail::horner(z, 0.666666865F, 0.399887323F, 0.295821577F);
    result = twos * 0x1.62ep-1F + (f - (s * (f - z * tail) - twos * 0x1.0bfbe8p-15F));
  } else {
    const T tail = detail::horner(z, 0.666666666666667, 0.3999999999989819, 0.28571428626570206,
                                  0.2222221103781659, 0.18182896183483085, 0.15331487235865734,
                                  0.14619343453512615);
    result = twos * 0x1.62e42ffp-1 + (f - (s * (f - z * tail) + twos * 0x1.718432a1b0e26p-35));
  }
  result = x < detail::infinity<T> ? result : x;
  result = x == 0 ? -detail::infinity<T> : result;
  return x < 0 ? detail::not_a_number<T> : result;
}

/// log(1 + x), which is accurate near 0 too.
template <std::floating_point T>
THRONG_FUNCTION T log1p(T x) {
  const T sum = 1 + x;
  // What the sum has lost, times the logarithm's slope.
  const T lost = (x - (sum - 1)) / sum;
  const T result = log(sum) + (sum > 0 && is_finite(sum) ? lost : 0);
  return x == 0 ? x : result;
}

/// base^exponent, as exp(exponent * log(base)): NaN for a negative base.
template <std::floating_point T>
THRONG_FUNCTION T pow(T base, T exponent) {
  const auto result = static_cast<T>(exp(double{exponent} * log(double{base})));
  return exponent == 0 || base == 1 ? 1 : result;
}

/// The angle of (x, y), in [-pi, pi].
template <std::floating_point T>
THRONG_FUNCTION T atan2(T y, T x) {
  const T small = min(abs(x), abs(y));
  const T large = max(abs(x), abs(y));
  const T ratio = large == 0 ? 0 : small == large ? 1 : small / large;
  const bool steep = ratio > T(0.41421356237309503);
  const T t = steep ? (ratio - 1) / (ratio + 1) : ratio;
  T tail;
  if constexpr (sizeof(T) == 4) {
    tail = detail::horner(t * t, -0.333333313F, 0.199995399F, -0.142639458F, 0.107436314F,
                          -0.0645159706F);
  } else {
    tail = detail::horner(t * t, -0.3333333333333333, 0.19999999999995513, -0.1428571428466518,
                          0.11111111015146714, -0.0909090457366906, 0.07692183087342026,
                          -0.06664509989818045, 0.058581362519061465, -0.05085383488842831,
                          0.03922974453661223, -0.019174543572021332);
  }
  T angle = (steep ? pi<T> / 4 : 0) + (t + t * (t * t * tail));
  angle = abs(y) > abs(x) ? pi<T> / 2 - angle : angle;
  angle = copysign(T(1), x) < 0 ? pi<T> - angle : angle;
  return detail::is_nan(abs(x) + abs(y)) ? detail::not_a_number<T> : copysign(angle, y);
}

/// The angle whose tangent is x, in [-pi/2, pi/2].
template <std::floating_point T>
THRONG_FUNCTION T atan(T x) {
  return atan2(x, T(1));
}

/// The angle whose sine is x, in [-pi/2, pi/2]; NaN beyond
template <std::floating_point T>
THRONG_FUNCTION T asin(T x) {
  return atan2(x, sqrt((1 - x) * (1 + x)));
}

/// The angle whose cosine is x, in [0, pi]; NaN beyond
template <std::floating_point T>
THRONG_FUNCTION T acos(T x) {
  return atan2(sqrt((1 - x) * (1 + x)), x);
}

}  // namespace math
}  // namespace throng
