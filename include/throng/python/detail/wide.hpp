// Numbers of two doubles, with which exp, log and pow are almost always correctly rounded. Python's
// users expect 2.0 ** 3 to be 8.
#pragma once

#include <throng/core/math.hpp>

namespace throng::detail {

/// The sum of its two parts.
struct Wide {
  double high, low = 0;

  THRONG_FUNCTION static Wide sum(double a, double b) {
    const double total = a + b, part = total - a;
    return {total, (a - (total - part)) + (b - part)};
  }
  THRONG_FUNCTION Wide operator+(Wide other) const {
    const Wide total = sum(high, other.high);
    return sum(total.high, total.low + (low + other.low));
  }
  THRONG_FUNCTION Wide operator*(Wide other) const {
    const double product = high * other.high;
    return {product, std::fma(high, other.high, -product) + (high * other.low + low * other.high)};
  }
  THRONG_FUNCTION double rounded() const { return high + low; }
};

THRONG_FUNCTION Wide times_log_of_2(double x) {
  return Wide{x} * Wide{0.6931471805599453, 2.3190468138462996e-17};
}

/// For a finite x above 0.
THRONG_FUNCTION Wide wide_log(double x) {
  const bool is_tiny = x < 0x1p-100;
  const auto bits = bit_cast<std::uint64_t>(is_tiny ? x * 0x1p64 : x);
  const auto twos =
      static_cast<std::int64_t>(bits - bit_cast<std::uint64_t>(0.7071067811865476)) >> 52;
  const auto rest = bit_cast<double>(bits - (static_cast<std::uint64_t>(twos) << 52));
  // log(rest) = 2 atanh(s)
  const Wide below = Wide::sum(rest, 1);
  const double rough = (rest - 1) / below.high;
  const Wide s{rough, (std::fma(-rough, below.high, rest - 1) - rough * below.low) / below.high},
      z = s * s;
  const double tail = z.high * horner(z.high, 1.0 / 7, 1.0 / 9, 1.0 / 11, 1.0 / 13, 1.0 / 15,
                                      1.0 / 17, 1.0 / 19, 1.0 / 21, 1.0 / 23, 1.0 / 25, 1.0 / 27);
  const Wide fifth = Wide{0.2, -1.1102230246251566e-17} + Wide{tail},
             third = Wide{1.0 / 3, 1.850371707708594e-17} + z * fifth;
  return times_log_of_2(static_cast<int>(twos) - (is_tiny ? 64 : 0)) +
         Wide{2 * s.high, 2 * s.low} * (Wide{1} + z * third);
}

/// For an x that is no NaN.
THRONG_FUNCTION double wide_exp(Wide x) {
  if (!(math::abs(x.high) < 760)) x = {math::copysign(760.0, x.high)};
  const double twos = math::floor(x.high * 1.4426950408889634 + 0.5);
  const Wide r = x + times_log_of_2(-twos);
  const double tail =
      r.high * horner(r.high, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040, 1.0 / 40320, 1.0 / 362880,
                      1.0 / 3628800, 1.0 / 39916800, 1.0 / 479001600, 1.0 / 6227020800,
                      1.0 / 87178291200, 1.0 / 1307674368000);
  const Wide sixth = Wide{1.0 / 6, 9.25185853854297e-18} + Wide{tail},
             series = Wide{1} + r * (Wide{1} + r * (Wide{0.5} + r * sixth));
  const auto n = static_cast<int>(twos);
  return series.rounded() * power_of_two<double>(n >> 1) * power_of_two<double>(n - (n >> 1));
}

}  // namespace throng::detail
