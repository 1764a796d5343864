// A sum without any rounding, in words that threads can add to in any order (Kulisch's
// accumulator).
#pragma once

#include <throng/core/detail/element_type.hpp>
#include <throng/core/types.hpp>

#include <span>

namespace throng::detail {

/// Each word counts units of 2^32 times those of the one before. They start at 1 for an integer,
/// and at the least double otherwise.
constexpr Index words_of_sum(ElementType type) { return type.kind == NumberKind::real ? 68 : 3; }

/// Calls add(word, amount) for the pieces of a finite term.
template <class T, class Add>
THRONG_FUNCTION void split_term(T term, const Add& add) {
  if constexpr (std::is_floating_point_v<T>) {
    const auto bits = bit_cast<std::uint64_t>(static_cast<double>(term));
    const auto exponent = static_cast<int>(bits >> 52 & 0x7FF), place = max(exponent - 1, 0);
    const std::uint64_t mantissa = (bits & 0xFFFFFFFFFFFFF) | (exponent > 0 ? 1ULL << 52 : 0),
                        upper = mantissa >> (32 - place % 32);
    const std::int64_t sign = term < 0 ? -1 : 1;
    add(place / 32, sign * static_cast<std::uint32_t>(mantissa << place % 32));
    add(place / 32 + 1, sign * static_cast<std::uint32_t>(upper));
    add(place / 32 + 2, sign * static_cast<std::uint32_t>(upper >> 32));
  } else if constexpr (sizeof(T) <= 4) {
    add(0, term);
  } else {
    add(0, static_cast<std::uint32_t>(term));
    add(1, static_cast<std::int64_t>(term >> 32));
  }
}

/// Adds the words to the number at `value`, and rounds once. Returns false if that does not fit.
bool add_exactly(void* value, ElementType type, std::span<const std::int64_t> words);

}  // namespace throng::detail
