// Rows sorted by a 32-bit key, with a table that finds a key in a probe or two.
#pragma once

#include <throng/core/sort.hpp>

namespace throng::detail {

/// The first place in [begin, end) of sorted `keys` whose key is at least `key`, else `end`.
THRONG_FUNCTION Index lower_bound(const View<const std::uint32_t>& keys, Index begin, Index end,
                                  std::uint32_t key) {
  while (begin < end) {
    const Index middle = begin + (end - begin) / 2;
    const bool below = keys(middle) < key;
    begin = below ? middle + 1 : begin;
    end = below ? end : middle;
  }
  return begin;
}

/// Sets starts(b) to the number of sorted `keys` whose bits above `shift` are below b. The last b
/// is above them all.
void find_starts(const char* label, const View<const std::uint32_t>& keys, int shift,
                 Array<Index>& starts);

/// In a kernel: finds a key among those of a KeyIndex.
struct Lookup {
  View<const std::uint32_t> keys;
  /// Where the keys with each value of the bits above `shift` begin.
  View<const Index> starts;
  int shift = 0;

  THRONG_FUNCTION Index size() const { return static_cast<Index>(keys.size()); }

  /// The first place whose key is at least `key`, else size().
  THRONG_FUNCTION Index first_from(std::uint32_t key) const {
    const std::size_t bucket = key >> shift;
    if (bucket + 1 >= starts.size()) return size();
    return lower_bound(keys, starts(bucket), starts(bucket + 1), key);
  }

  /// Among distinct keys, the place of this one, or `none`.
  THRONG_FUNCTION Index find(std::uint32_t key) const {
    if (key < keys.size() && keys(key) == key) return static_cast<Index>(key);
    const Index at = first_from(key);
    return at < size() && keys(at) == key ? at : none;
  }
};

/// The bitwise or of some keys, which says how many bits need sorting.
struct BitsInUse {
  std::uint32_t value = 0;
  THRONG_FUNCTION void join(const BitsInUse& other) { value |= other.value; }
};

/// Writes each row's key and number, ready for sorting.
template <class KeyOf>
struct WriteKeys {
  KeyOf key_of;
  View<std::uint32_t> keys;
  View<Index> rows;

  THRONG_FUNCTION void operator()(Index row, BitsInUse& bits) const {
    const std::uint32_t key = key_of(row);
    keys(row) = key;
    rows(row) = row;
    bits.value |= key;
  }
};

/// Sorts rows by a 32-bit key, and finds them by it.
class KeyIndex {
 public:
  explicit KeyIndex(const Executor& executor);

  /// Sorts the rows below `count` by key_of(row). Rows with equal keys keep their order. With
  /// `are_in_order`, the caller knows that no row need move.
  template <class KeyOf>
  void sort(Index count, const KeyOf& key_of, bool are_in_order = false) {
    keys_.resize_with_headroom(count);
    rows_.resize_with_headroom(count);
    const auto used =
        start_reducing<BitsInUse>(keys_.executor(), "throng::key_index::keys", count,
                                  WriteKeys<KeyOf>{key_of, keys_.view(), rows_.view()});
    sort_written(RadixSort::ranks_directly(keys_) ? BitsInUse{~0U} : used.get(), are_in_order);
  }

  View<const Index> rows() const { return rows_.view(); }
  View<const std::uint32_t> keys() const { return keys_.view(); }

  /// Builds the table that lookup() uses, for the last sort. A `fine` one is larger, and spares
  /// most of the search.
  void index(bool fine = false);
  Lookup lookup() const { return {keys(), starts_.view(), shift_}; }

 private:
  void sort_written(BitsInUse used, bool are_in_order);

  Array<std::uint32_t> keys_;
  Array<Index> rows_, starts_;
  RadixSort sort_;
  int bits_ = 0, shift_ = 0;
};

}  // namespace throng::detail
