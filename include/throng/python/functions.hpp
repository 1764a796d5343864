// Python's module `math`, with its exceptions, and with the same bits on every machine.
#pragma once

#include <throng/python/detail/wide.hpp>
#include <throng/python/numbers.hpp>

namespace throng::detail {

/// Python raises where a NaN arises, or an infinity from finite numbers.
THRONG_FUNCTION double as_python(double result, double x, double y, py::At at,
                                 py::Cause if_infinite = py::Cause::overflow) {
  at.raise_if(is_nan(result) && !is_nan(x) && !is_nan(y), py::Cause::value);
  at.raise_if(!math::is_finite(result) && math::is_finite(x) && math::is_finite(y), if_infinite);
  return result;
}

THRONG_FUNCTION double scaled_log(double x, Wide scale, py::At at) {
  at.raise_if(x <= 0, py::Cause::value);
  return math::is_finite(x) ? (wide_log(x > 0 ? x : 1) * scale).rounded() : x;
}

}  // namespace throng::detail

namespace throng::py {

/// `math.sqrt`.
THRONG_FUNCTION double sqrt(double x, At at) {
  at.raise_if(x < 0, Cause::value);
  return math::sqrt(x);
}

/// `math.exp`.
THRONG_FUNCTION double exp(double x, At at) {
  return detail::as_python(detail::is_nan(x) ? x : detail::wide_exp({x}), x, 0, at);
}

/// `math.log`.
THRONG_FUNCTION double log(double x, At at) { return detail::scaled_log(x, {1}, at); }
/// `math.log2`.
THRONG_FUNCTION double log2(double x, At at) {
  return detail::scaled_log(x, {1.4426950408889634, 2.0355273740931033e-17}, at);
}
/// `math.log10`.
THRONG_FUNCTION double log10(double x, At at) {
  return detail::scaled_log(x, {0.4342944819032518, 1.098319650216765e-17}, at);
}

/// `x ** y`. Where Python would give a complex number, it raises ValueError.
THRONG_FUNCTION double power(double x, double y, At at) {
  if (y == 2) return detail::as_python(x * x, x, y, at);
  if (y == 0 || x == 1) return 1;
  if (detail::is_nan(x) || detail::is_nan(y)) return x + y;
  const double size = math::abs(x), infinite = detail::infinity<double>;
  if (!math::is_finite(y)) return size == 1 ? 1 : (size > 1) == (y > 0) ? infinite : 0;
  const bool is_whole = math::floor(y) == y, is_odd = is_whole && math::floor(y / 2) != y / 2;
  at.raise_if(x == 0 && y < 0, Cause::zero_division);
  at.raise_if(x < 0 && size < infinite && !is_whole, Cause::value);
  const double result = x == 0 || size == infinite ? (x == 0) == (y > 0) ? 0 : infinite
                        : y == 0.5                 ? math::sqrt(size)
                                   : detail::wide_exp(detail::wide_log(size) * detail::Wide{y});
  return detail::as_python(is_odd ? math::copysign(result, x) : result, x, y, at);
}

/// `a ** b` for ints, which is a float if `b` is negative.
THRONG_FUNCTION Number power(Number a, Number b, At at) {
  if (a.is_int && b.is_int && b.whole >= 0) return number(power(a.whole, b.whole, at));
  return number(power(a.real, b.real, at));
}

/// `math.pow`.
THRONG_FUNCTION double pow(double x, double y, At at) {
  at.raise_if(x == 0 && y < 0 && math::is_finite(y), Cause::value);
  return power(x, y, at);
}

/// `math.hypot`.
THRONG_FUNCTION double hypot(double x, double y, At /*at*/) {
  const double infinite = detail::infinity<double>, large = max(math::abs(x), math::abs(y));
  if (math::abs(x) == infinite || math::abs(y) == infinite) return infinite;
  const double scale = large > 0x1p400 ? 0x1p-600 : large < 0x1p-400 ? 0x1p600 : 1;
  const detail::Wide a{x * scale}, b{y * scale}, square = a * a + b * b;
  const double root = math::sqrt(square.high);
  if (root == 0) return 0;
  return (root + (std::fma(-root, root, square.high) + square.low) / (2 * root)) / scale;
}

/// `math.fmod`.
THRONG_FUNCTION double fmod(double x, double y, At at) {
  return detail::as_python(std::fmod(x, y), x, y, at);
}

/// `math.expm1`.
THRONG_FUNCTION double expm1(double x, At at) {
  return detail::as_python(math::expm1(x), x, 0, at);
}
/// `math.log1p`.
THRONG_FUNCTION double log1p(double x, At at) {
  return detail::as_python(math::log1p(x), x, 0, at, Cause::value);
}
/// `math.sin`. Beyond 2^49 it raises ValueError, as do the next two.
THRONG_FUNCTION double sin(double x, At at) {
  const double sine = detail::as_python(math::sin(x), x, 0, at);
  // Near its peaks the polynomial may miss 1.
  const double other = math::cos(x);
  return math::abs(other) < 0x1p-14 ? math::copysign(1 - other * other / 2, sine) : sine;
}
/// `math.cos`.
THRONG_FUNCTION double cos(double x, At at) {
  const double cosine = detail::as_python(math::cos(x), x, 0, at), other = math::sin(x);
  return math::abs(other) < 0x1p-14 ? math::copysign(1 - other * other / 2, cosine) : cosine;
}
/// `math.tan`.
THRONG_FUNCTION double tan(double x, At at) { return detail::as_python(math::tan(x), x, 0, at); }
/// `math.asin`.
THRONG_FUNCTION double asin(double x, At at) { return detail::as_python(math::asin(x), x, 0, at); }
/// `math.acos`.
THRONG_FUNCTION double acos(double x, At at) { return detail::as_python(math::acos(x), x, 0, at); }
/// `math.atan`.
THRONG_FUNCTION double atan(double x, At /*at*/) { return math::atan(x); }
/// `math.atan2`.
THRONG_FUNCTION double atan2(double y, double x, At /*at*/) { return math::atan2(y, x); }
/// `math.sinh`.
THRONG_FUNCTION double sinh(double x, At at) {
  return detail::as_python((math::expm1(x) - math::expm1(-x)) / 2, x, 0, at);
}
/// `math.cosh`.
THRONG_FUNCTION double cosh(double x, At at) { return (exp(x, at) + exp(-x, at)) / 2; }
/// `math.tanh`.
THRONG_FUNCTION double tanh(double x, At /*at*/) { return math::tanh(x); }
/// `math.erf`.
THRONG_FUNCTION double erf(double x, At /*at*/) { return detail::is_nan(x) ? x : math::erf(x); }

/// `math.gcd`.
THRONG_FUNCTION Int gcd(Int a, Int b, At at) {
  while (b != 0) {
    const Int rest = modulo(a, b, at);
    a = b;
    b = rest;
  }
  return absolute(a, at);
}

}  // namespace throng::py
