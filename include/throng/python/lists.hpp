// The sequences of a rule. None changes once it has been made, so copies share their items.
#pragma once

#include <throng/python/draws.hpp>

namespace throng::detail {

/// On a CPU: memory that a thread keeps from turn to turn. With `is_first`, it takes back all that
/// it has given. It may raise `bytes`, and returns null past the limit of a turn.
char* more_scratch(std::size_t& bytes, bool is_first);

/// On a GPU: memory that all turns of a pass share.
struct ScratchPool {
  View<char> bytes;
  unsigned long long* used = nullptr;
};

/// The memory of one turn's lists.
class Scratch {
 public:
  THRONG_FUNCTION explicit Scratch(const ScratchPool& pool) : pool_(pool) {}

  /// Room for `bytes`, which starts with the `kept` bytes at `old`. Null if there is none.
  THRONG_FUNCTION char* grow(char* old, std::size_t kept, std::size_t bytes) {
    if (old != nullptr && old + kept == next_) next_ = old;
    if (bytes > static_cast<std::size_t>(end_ - next_) && !refill(bytes)) return nullptr;
    char* const room = next_;
    next_ += bytes;
    for (std::size_t i = 0; i < kept && room != old; ++i) room[i] = old[i];
    return room;
  }

 private:
  THRONG_FUNCTION bool refill(std::size_t bytes) {
    bytes *= 2;
#ifdef THRONG_DETAIL_DEVICE_PASS
    const auto first = Kokkos::atomic_fetch_add(pool_.used, static_cast<unsigned long long>(bytes));
    char* const block = first + bytes <= pool_.bytes.size() ? pool_.bytes.data() + first : nullptr;
#else
    char* const block = more_scratch(bytes, end_ == own_ + sizeof(own_));
#endif
    next_ = block;
    end_ = block == nullptr ? block : block + bytes;
    return block != nullptr;
  }

  alignas(8) char own_[2048];
  char *next_ = own_, *end_ = own_ + sizeof(own_);
  [[maybe_unused]] const ScratchPool& pool_;
};

}  // namespace throng::detail

namespace throng::py {

/// A list.
template <class T>
struct List {
  /// In the turn's memory, or in an array of the model's.
  T* items = nullptr;
  /// How many it has.
  Index size = 0;
  /// How many fit.
  Index room = 0;

  /// The item at a place that exists.
  THRONG_FUNCTION T operator[](Int place) const { return items[place]; }

  /// `list[start:stop]`.
  THRONG_FUNCTION List slice(Int start, Int stop) const {
    const Int first = clamp<Int>(start < 0 ? start + size : start, 0, size),
              end = clamp<Int>(stop < 0 ? stop + size : stop, first, size);
    return {items + first, static_cast<Index>(end - first)};
  }

  /// Adds an item while the list is being made.
  THRONG_FUNCTION void append(detail::Scratch& scratch, const T& item, At at) {
    if (size == room) [[unlikely]] {
      const std::size_t more = max<std::size_t>(16, 2 * std::size_t{1} * room);
      char* const grown = more > 1U << 30 ? nullptr
                                          : scratch.grow(reinterpret_cast<char*>(items),
                                                         room * sizeof(T), more * sizeof(T));
      at.raise_if(grown == nullptr, Cause::memory);
      if (grown == nullptr) return;
      items = reinterpret_cast<T*>(grown);
      room = static_cast<Index>(more);
    }
    items[size++] = item;
  }
};

/// A 2-D array of the model's.
template <class T>
struct Matrix {
  /// Row by row.
  T* items = nullptr;
  /// Its rows.
  Index size = 0;
  /// The items of each.
  Index columns = 0;

  /// A row that exists.
  THRONG_FUNCTION List<T> operator[](Int row) const { return {items + row * columns, columns}; }
};

/// The items of a list as so many rows and columns.
template <class T>
THRONG_FUNCTION Matrix<T> matrix(const List<T>& all, Int rows, Int columns) {
  return {all.items, static_cast<Index>(rows), static_cast<Index>(columns)};
}

/// What `range()` gives.
struct Range {
  /// The first number.
  Int start = 0;
  /// From each to the next.
  Int step = 1;
  /// How many there are.
  Int size = 0;

  /// The number at a place that exists.
  THRONG_FUNCTION Int operator[](Int place) const {
    return static_cast<Int>(static_cast<std::uint64_t>(place) * step + start);
  }
};

/// `range(start, stop, step)`.
THRONG_FUNCTION Range range(Int start, Int stop, Int step, At at) {
  at.raise_if(step == 0, Cause::value);
  if (step == 0 || (step > 0 ? stop <= start : stop >= start)) return {start, step, 0};
  const auto first = static_cast<std::uint64_t>(start), stride = static_cast<std::uint64_t>(step);
  const std::uint64_t last =
      step > 0 ? (stop - first - 1) / stride : (first - stop - 1) / (0 - stride);
  at.raise_if(last >= INT64_MAX, Cause::overflow);
  return {start, step, last >= INT64_MAX ? 0 : static_cast<Int>(last) + 1};
}

/// Sorts a list that is being made, and keeps the order of equal items. It needs as much room
/// again.
template <class T, class IsBefore>
THRONG_FUNCTION void sort(List<T>& list, detail::Scratch& scratch, const IsBefore& is_before,
                          At at) {
  List<T> spare;
  for (Index i = 0; i < list.size; ++i) spare.append(scratch, list[i], at);
  for (Int run = 1; run < list.size && spare.size == list.size; run *= 2) {
    for (Int first = 0; first < list.size; first += 2 * run) {
      const Int middle = min<Int>(first + run, list.size), end = min<Int>(middle + run, list.size);
      for (Int to = first, a = first, b = middle; to < end; ++to)
        spare.items[to] = list[a == middle || (b < end && is_before(list[b], list[a])) ? b++ : a++];
    }
    const List<T> merged = spare;
    spare = list;
    list = merged;
  }
}

/// For `random.sample`: a place among `count` that is not in `taken`, to which it is then added.
template <class Source>
THRONG_FUNCTION Int fresh_place(Source& source, Int count, List<Int>& taken,
                                detail::Scratch& scratch, At at) {
  Int place = below(source, count - taken.size);
  Index rank = 0;
  for (; rank < taken.size && taken[rank] <= place; ++rank) ++place;
  taken.append(scratch, place, at);
  for (Index i = taken.size - 1; i > rank; --i) taken.items[i] = taken[i - 1];
  if (rank < taken.size) taken.items[rank] = place;
  return place;
}

/// For `random.choices`: a place by the running totals of the weights, of which there are some.
template <class Source>
THRONG_FUNCTION Int weighted_place(Source& source, const List<double>& totals) {
  const double goal = random(source) * totals[totals.size - 1];
  Index low = 0;
  for (Index high = totals.size - 1; low < high;) {
    const Index middle = low + (high - low) / 2;
    goal < totals[middle] ? high = middle : low = middle + 1;
  }
  return low;
}

/// The links of one field, as each id's row of other ids.
struct Links {
  /// Where each row begins, and where the last one ends.
  View<const Index> starts;
  /// All rows, end to end.
  View<Id> others;

  /// An agent that was born later has none.
  THRONG_FUNCTION List<Id> of(Id id) const {
    if (std::size_t{id} + 1 >= starts.size()) return {};
    return {others.data() + starts(id), starts(id + 1) - starts(id)};
  }
};

}  // namespace throng::py
