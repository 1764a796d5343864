// Floating-point sums that need no bound and do not depend on their order, after Demmel and Nguyen
// (2015). The exponents are cut into bins at fixed places. Each term is cut into a whole number for
// each bin, and a sum keeps the three highest bins that any of its terms reaches.
#pragma once

#include <throng/core/math.hpp>
#include <throng/core/traits.hpp>

namespace throng::detail {

/// One such sum. A term moves by at most the largest over 2^44 (float) or 2^64 (double).
template <std::floating_point T>
struct BinnedSum {
  using Bits = BitsOf<T>;
  /// The bits of a bin. 2^31 slices of that size fit 64 bits.
  static constexpr int width = sizeof(T) == 4 ? 22 : 32;
  /// The exponent of the unit of bin 0. Two bins lower, it is that of the smallest denormal.
  static constexpr int lowest = 1 - exponent_bias<T> - mantissa_bits<T> + 2 * width;
  static constexpr T per_bin = T(1) / static_cast<T>(std::uint64_t{1} << width);

  /// Of the bin `top`, and of the two below it.
  std::int64_t sums[3];
  Index top;

  /// The lowest bin above which a term with this size, as bits, has only slices of 0.
  THRONG_FUNCTION static Index bin_of(Bits size) {
    return max(0, static_cast<Index>(size >> mantissa_bits<T>) + 1 - exponent_bias<T> - lowest) /
           width;
  }

  /// One over the unit of a bin.
  THRONG_FUNCTION static T scale_of(Index bin) {
    return bit_cast<T>(static_cast<Bits>(exponent_bias<T> - lowest - width * bin)
                       << mantissa_bits<T>);
  }

  /// Takes the slice for the `Rank`-th bin out of a scaled term. It has a bias, which unbiased()
  /// takes off.
  template <int Rank>
  THRONG_FUNCTION static Bits slice(T& rest) {
    const T rounded = rest + offset<Rank>;
    rest -= rounded - offset<Rank>;
    return bit_cast<Bits>(rounded);
  }

  /// Scales a term, and takes its slice<0>().
  THRONG_FUNCTION static Bits first_slice(T& rest, T scale) {
#if defined(__FP_FAST_FMA) && !defined(THRONG_DETAIL_DEVICE_PASS)
    // The product is exact, so fusing changes no bit, and it leaves the adders to the other slices.
    const T rounded = std::fma(rest, scale, offset<0>);
    rest = std::fma(rest, scale, offset<0> - rounded);
    return bit_cast<Bits>(rounded);
#else
    return slice<0>(rest *= scale);
#endif
  }

  template <int Rank>
  THRONG_FUNCTION static std::int64_t unbiased(Bits slices, Bits terms) {
    return static_cast<IntOf<T>>(slices - terms * bit_cast<Bits>(T(offset<Rank>)));
  }

  /// Moves the sums down by so many bins.
  THRONG_FUNCTION static void shift(Index bins, std::int64_t& first, std::int64_t& second,
                                    std::int64_t& third) {
    third = bins == 0 ? third : bins == 1 ? second : bins == 2 ? first : 0;
    second = bins == 0 ? second : bins == 1 ? first : 0;
    first = bins == 0 ? first : 0;
  }

  THRONG_FUNCTION void add(T term) {
    if (const Index bin = bin_of(bit_cast<Bits>(math::abs(term))); bin > top) {
      shift(bin - top, sums[0], sums[1], sums[2]);
      top = bin;
    }
    sums[0] = wrapping_sum(sums[0], unbiased<0>(first_slice(term, scale_of(top)), 1));
    sums[1] = wrapping_sum(sums[1], unbiased<1>(slice<1>(term), 1));
    sums[2] = wrapping_sum(sums[2], unbiased<2>(slice<2>(term), 1));
  }

  THRONG_FUNCTION T value() const {
    const double units =
        to_double(sums[0]) + to_double(sums[1]) * per_bin + to_double(sums[2]) * per_bin * per_bin;
    return static_cast<T>(
        units * bit_cast<double>(static_cast<std::uint64_t>(1023 + lowest + width * top) << 52));
  }

  /// A NaN gives any slices, and its pass then fails.
  THRONG_FUNCTION static std::int64_t wrapping_sum(std::int64_t a, std::int64_t b) {
    return static_cast<std::int64_t>(static_cast<std::uint64_t>(a) + static_cast<std::uint64_t>(b));
  }

 private:
  template <int Rank>
  static constexpr T offset = rounder<T>*(Rank > 0 ? per_bin : 1) * (Rank > 1 ? per_bin : 1);
};

/// Such a sum for each lane of a CPU's vectors. Terms are first only held, so that the loop which
/// makes them does not have to look for their bins.
template <std::floating_point T>
struct alignas(64) BinnedLanes {
  static constexpr int lanes = CpuTraits::lanes, batch = 64;

  /// A type of its own, so that storing one cannot change what a rule has loaded.
  enum class Held : BitsOf<T> {};

  Held held[batch][lanes];
  std::int64_t sums[3][lanes];
  Index tops[lanes];
  T values[lanes];

  /// Out of line, since with so many more stores in a kernel g++ no longer sees which are dead.
  void clear();

  /// Adds the first `terms` that are held for `Part` lanes from `low` on, and updates their values.
  template <int Part>
  void add_held(int low, int terms);
};

}  // namespace throng::detail
