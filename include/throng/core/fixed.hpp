// Floating-point sums that do not depend on their order: each term is rounded to a multiple of a
// power of two, and the multiples are added as integers.
#pragma once

#include <throng/core/error.hpp>
#include <throng/core/math.hpp>

#include <fmt/format.h>

namespace throng::detail {

/// An integer sum wide enough for 2^31 terms of 52 bits: high * 2^32 + low.
struct WideSum {
  std::int64_t high = 0;
  std::uint64_t low = 0;

  THRONG_FUNCTION void add(std::int64_t term) {
    high += term >> 32;
    low += static_cast<std::uint32_t>(term);
  }

  THRONG_FUNCTION void join(const WideSum& other) {
    high += other.high;
    low += other.low;
  }

  /// Carries first, so that the result depends on the sum alone and not on how it was grouped.
  THRONG_FUNCTION double value() const {
    return to_double(high + static_cast<std::int64_t>(low >> 32)) * 0x1p32 +
           to_double(static_cast<std::int64_t>(low & UINT32_MAX));
  }
};

/// The rounding for terms of at most `bound`. A term moves by at most bound / 2^22 (float) or
/// bound / 2^51 (double).
template <std::floating_point T>
class FixedPoint {
 public:
  using Int = IntOf<T>;
  using Bits = BitsOf<T>;
  /// How many terms fit an Int.
  static constexpr int max_terms = 511;

  FixedPoint() = default;

  /// `owner` is named if the bound is unusable.
  FixedPoint(T bound, std::string_view owner);

  THRONG_FUNCTION T bound() const { return bound_; }
  THRONG_FUNCTION T unit() const { return unit_; }
  /// The size below which rounding may take about 1% of a term.
  THRONG_FUNCTION T coarse() const { return 64 * unit_; }
  THRONG_FUNCTION bool admits(T term) const { return math::abs(term) <= bound_; }

  /// The term in units. One addition both scales and rounds it.
  THRONG_FUNCTION Int encode(T term) const { return unbias(encode_biased(term), 1); }

  /// The same plus a constant, which `unbias` takes off a wrapping sum of `terms` of them.
  THRONG_FUNCTION Bits encode_biased(T term) const { return bit_cast<Bits>(term + offset_); }
  THRONG_FUNCTION Int unbias(Bits sum, Bits terms) const {
    return static_cast<Int>(sum - terms * bit_cast<Bits>(offset_));
  }

  THRONG_FUNCTION T decode(double units) const { return static_cast<T>(units * unit_); }

 private:
  T bound_ = 0, unit_ = 0, offset_ = 0;
};

}  // namespace throng::detail
