// Finding the k-th of many keys without sorting them, over all ranks.
#pragma once

#include <throng/core/array.hpp>

namespace throng::detail {

/// A number as a key of the same order. -0 counts as 0, and a NaN lands beyond the infinities.
template <class T>
THRONG_FUNCTION std::uint64_t key_of_value(T value) {
  if constexpr (std::is_enum_v<T>) {
    return key_of_value(static_cast<std::underlying_type_t<T>>(value));
  } else {
    return to_ordered(value + T{0});
  }
}

/// Some keys: how many there are, and the least and the greatest.
struct KeySpan {
  std::uint64_t low = UINT64_MAX, high = 0;
  Index count = 0;

  THRONG_FUNCTION void note_if(bool counts, std::uint64_t key) {
    const std::uint64_t mask = -static_cast<std::uint64_t>(counts);
    join({key | ~mask, key & mask, static_cast<Index>(counts)});
  }
  THRONG_FUNCTION void join(const KeySpan& other) {
    low = min(low, other.low);
    high = max(high, other.high);
    count += other.count;
  }
};

/// A key, and how many are below it and equal to it.
struct FoundKey {
  std::uint64_t key;
  Index below, equal;
};

/// The memory for finding keys.
class KeyFinder {
 public:
  explicit KeyFinder(const Executor& executor);

  /// Room for a key of each row, for a kernel to fill.
  View<std::uint64_t> open(Index rows);
  View<const std::uint64_t> keys() const { return keys_.view(); }

  /// The key at a place, from 0, in the order of all ranks' keys that are within `span`.
  FoundKey find(Index place, KeySpan span);

  /// The least key above one, where there is such a key.
  std::uint64_t next_after(std::uint64_t key) const;

 private:
  Array<std::uint64_t> keys_;
};

}  // namespace throng::detail
