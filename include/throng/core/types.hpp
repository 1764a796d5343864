#pragma once

#include <throng/core/kokkos.hpp>

#include <cstdint>

namespace throng {

/// A position in an array. 32 bits and signed, which is what vector gathers take.
using Index = std::int32_t;
/// No position: no resource, no further choice, no neighbour.
inline constexpr Index none = -1;
/// The highest Index.
inline constexpr Index max_index = INT32_MAX;

/// An agent's identity, which it keeps wherever it is stored.
using Id = std::uint32_t;
/// The highest id that an agent can have.
inline constexpr Id max_id = UINT32_MAX - 1;
/// No agent has it.
inline constexpr Id no_id = UINT32_MAX;

/// The lower of two values. Unlike std::min it takes them by value, since references keep loops
/// scalar.
template <class T>
THRONG_FUNCTION constexpr T min(T a, T b) {
  return b < a ? b : a;
}

/// The higher of two values; the first if neither is.
template <class T>
THRONG_FUNCTION constexpr T max(T a, T b) {
  return a < b ? b : a;
}

/// `value`, brought into [low, high].
template <class T>
THRONG_FUNCTION constexpr T clamp(T value, T low, T high) {
  return min(max(value, low), high);
}

namespace detail {

/// The signed and unsigned integers as wide as T.
template <class T>
using IntOf = std::conditional_t<sizeof(T) <= 4, std::int32_t, std::int64_t>;
template <class T>
using BitsOf = std::make_unsigned_t<IntOf<T>>;

template <class T>
THRONG_FUNCTION bool is_nan([[maybe_unused]] T value) {
  if constexpr (std::is_floating_point_v<T>) {
    return value != value;  // NOLINT(misc-redundant-expression): std::isnan may not vectorise
  } else {
    return false;
  }
}

/// Maps numbers to unsigned integers of the same order; -0 comes just before +0.
template <class T>
THRONG_FUNCTION BitsOf<T> to_ordered(T value) {
  using Bits = BitsOf<T>;
  constexpr Bits sign = Bits{1} << (8 * sizeof(Bits) - 1);
  if constexpr (std::is_floating_point_v<T>) {
    const auto bits = bit_cast<Bits>(value);
    return (bits & sign) != 0 ? ~bits : bits | sign;
  } else {
    return static_cast<Bits>(value) ^ (std::is_signed_v<T> ? sign : 0);
  }
}

template <class T>
THRONG_FUNCTION T from_ordered(BitsOf<T> bits) {
  using Bits = BitsOf<T>;
  constexpr Bits sign = Bits{1} << (8 * sizeof(Bits) - 1);
  if constexpr (std::is_floating_point_v<T>) {
    return bit_cast<T>((bits & sign) != 0 ? bits ^ sign : ~bits);
  } else {
    return static_cast<T>(bits ^ (std::is_signed_v<T> ? sign : 0));
  }
}

/// The nearest double. Before AVX-512, x86 vectors can convert only the halves.
THRONG_FUNCTION double to_double(std::int64_t value) {
#if defined(__x86_64__) && !defined(__AVX512DQ__) && !defined(THRONG_DETAIL_DEVICE_PASS)
  const auto bits = static_cast<std::uint64_t>(value);
  // Each half goes into the mantissa of a power of two, and only the last addition rounds.
  const auto high = bit_cast<double>(bits >> 32 ^ 0x4530000080000000);
  const auto low = bit_cast<double>((bits & 0xFFFFFFFF) | 0x4330000000000000);
  return high - (0x1p84 + 0x1p63 + 0x1p52) + low;
#else
  return static_cast<double>(value);
#endif
}

THRONG_FUNCTION constexpr Index divide_up(Index count, Index by) {
  return count / by + (count % by != 0 ? 1 : 0);
}

}  // namespace detail
}  // namespace throng

// nvcc has a global min and max, which win over those above after `using namespace throng`. They
// differ for NaN and for zeros, and keep a CPU's loops scalar. No overload can beat them.
#ifdef __NVCC__
#define THRONG_DETAIL_CUDAS_OWN                                                        \
  __attribute__((deprecated("this is CUDA's; add `using throng::min, throng::max;`"))) \
  __host__ __device__
THRONG_DETAIL_CUDAS_OWN float min(float, float);
THRONG_DETAIL_CUDAS_OWN float max(float, float);
THRONG_DETAIL_CUDAS_OWN double min(double, double);
THRONG_DETAIL_CUDAS_OWN double max(double, double);
#endif
