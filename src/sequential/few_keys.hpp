#pragma once

#include <throng/core/sort.hpp>

namespace throng::detail {

/// Each element's own number.
struct OwnIndex {
  THRONG_FUNCTION Index operator()(Index i) const { return i; }
};

/// Sorts numbers that count from 0 by their keys, in one work item. Keys are dealt into buckets and
/// then put right by insertion, which takes linear time if they are in order or evenly spread.
struct SortFewKeys {
  static constexpr Index most = 8192;
  View<const std::uint32_t> keys;
  View<Index> order, starts;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    const Index size = chunk.end;
    std::uint32_t highest = 0;
    for (Index i = 0; i < size; ++i) highest = max(highest, keys(i));
    const std::uint64_t scale =
        (static_cast<std::uint64_t>(size) << 32) / (highest + std::uint64_t{1});
    const auto bucket = [&](Index i) { return static_cast<Index>(keys(i) * scale >> 32); };
    for (Index i = 0; i < size; ++i) starts(i) = 0;
    for (Index i = 0; i < size; ++i) ++starts(bucket(i));
    for (Index i = 1; i < size; ++i) starts(i) += starts(i - 1);
    for (Index i = size - 1; i >= 0; --i) order(--starts(bucket(i))) = i;
    for (Index i = 1; i < size; ++i) {
      const Index moved = order(i);
      Index place = i;
      for (; place > 0 && keys(order(place - 1)) > keys(moved); --place)
        order(place) = order(place - 1);
      order(place) = moved;
    }
  }
};

/// Sorts `order`, which counts from 0, by distinct keys. Those are left in any order.
inline void sort_keys_however_few(RadixSort& sort, Array<std::uint32_t>& keys, Array<Index>& order,
                                  Array<Index>& scratch) {
  if (keys.size() > SortFewKeys::most || keys.executor().launcher().gpu)
    return sort.sort(keys, order);
  scratch.resize_with_headroom(keys.size());
  for_each_chunk(keys.executor(), "throng::sequential::sort", {keys.size(), SortFewKeys::most},
                 SortFewKeys{keys.view(), order.view(), scratch.view()});
}

}  // namespace throng::detail
