#pragma once

#include <throng/core/types.hpp>

namespace throng::detail {

/// A bijection in which every bit moves every other (Wellons's lowbias32 constants).
THRONG_FUNCTION std::uint32_t mix(std::uint32_t x) {
  x = (x ^ x >> 16) * 0x7FEB352DU;
  x = (x ^ x >> 15) * 0x846CA68BU;
  return x ^ x >> 16;
}

/// Its inverse.
THRONG_FUNCTION std::uint32_t unmix(std::uint32_t x) {
  x = (x ^ x >> 16) * 0x43021123U;
  x = (x ^ x >> 15 ^ x >> 30) * 0x1D69E2A5U;
  return x ^ x >> 16;
}

/// A mix of 64 bits (the finaliser of SplitMix64).
THRONG_FUNCTION std::uint64_t mix(std::uint64_t x) {
  x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9ULL;
  x = (x ^ x >> 27) * 0x94D049BB133111EBULL;
  return x ^ x >> 31;
}

/// Folds one number of a record into the record's hash. A state hash is the sum of its records'
/// hashes, and so does not depend on their order.
template <class T>
THRONG_FUNCTION std::uint64_t hash_with(std::uint64_t hash, T value) {
  std::uint64_t bits = 0;
  if constexpr (std::is_floating_point_v<T>) {
    // Machines differ in the sign and payload that they give a NaN.
    bits = is_nan(value) ? UINT64_MAX : bit_cast<BitsOf<T>>(value);
  } else {
    // NOLINTNEXTLINE(bugprone-signed-char-misuse): a number, whose sign is to be extended
    bits = static_cast<std::uint64_t>(value);
  }
  return mix(std::uint64_t{(hash + 0x9E3779B97F4A7C15ULL) ^ bits});
}

}  // namespace throng::detail
