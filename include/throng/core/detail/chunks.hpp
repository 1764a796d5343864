#pragma once

#include <throng/core/executor.hpp>

namespace throng::detail {

/// The elements [begin, end) of work item `index`.
struct Chunk {
  Index index, begin, end;
};

/// `size` elements in work items of `length`.
struct Chunks {
  Index size = 0;
  Index length = 1;

  THRONG_FUNCTION Index count() const { return divide_up(size, length); }
  THRONG_FUNCTION Chunk operator[](Index item) const {
    const Index begin = item * length;
    return {item, begin, begin + min(length, size - begin)};
  }
};

inline Chunks chunks_of(const Executor& executor, Index size) {
  return {size, executor.launcher().chunk};
}

/// Visits 0 to count - 1 in a scattered order if THRONG_CHECK=shuffle, else in order.
struct ItemOrder {
  Index count;
  std::int64_t stride = 1, start = 0;

  ItemOrder(const Executor& executor, Index items);
  THRONG_FUNCTION Index operator[](Index turn) const {
    return stride == 1 ? turn : static_cast<Index>((start + turn * stride) % count);
  }
};

}  // namespace throng::detail
