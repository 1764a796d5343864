#pragma once

#include <throng/core/array.hpp>
#include <throng/core/traits.hpp>

namespace throng::detail {

/// Each element's own number, which is what the values of a sort often start as.
struct OwnIndex {
  THRONG_FUNCTION Index operator()(Index i) const { return i; }
};

/// A stable parallel radix sort of (key, index) pairs, with the scratch memory that it needs.
class RadixSort {
 public:
  explicit RadixSort(const Executor& executor);

  /// Sorts by the lowest `bits` bits of the keys.
  void sort(Array<std::uint32_t>& keys, Array<Index>& values, int bits = 32);

  /// Whether sort() takes the same time for these keys whatever their bits.
  static bool ranks_directly(const Array<std::uint32_t>& keys) {
    return has_gpu && keys.executor().launcher().gpu && keys.size() <= GpuTraits::few_keys &&
           takes(keys.executor().launcher().forms.few_keys);
  }

  /// Lends out an Index for each key, in memory that is idle between sorts.
  Array<Index>& scratch(const Array<std::uint32_t>& keys) {
    spare_values_.reserve(keys.capacity());
    spare_values_.resize(keys.size());
    return spare_values_;
  }

 private:
  Array<std::uint32_t> spare_keys_;
  Array<Index> spare_values_;
  Array<Index> counts_;
};

/// Sorts inside one work item, in place and without recursion, as a GPU thread must.
template <class T, class Less>
THRONG_FUNCTION void heap_sort(T* items, Index size, const Less& less) {
  for (Index next_root = size / 2; size > 1;) {
    T item;
    if (next_root > 0) {
      item = items[--next_root];
    } else {
      item = items[--size];
      items[size] = items[0];
    }
    Index hole = next_root;
    while (hole < size / 2) {
      Index child = 2 * hole + 1;
      if (child + 1 < size && less(items[child], items[child + 1])) ++child;
      if (!less(item, items[child])) break;
      items[hole] = items[child];
      hole = child;
    }
    items[hole] = item;
  }
}

}  // namespace throng::detail
