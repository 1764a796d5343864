#pragma once

#include <throng/agents/agent.hpp>
#include <throng/core/detail/misuse.hpp>

namespace throng {

/// A list of up to `Capacity` items, for a field of an agent. T is anything that a field can be.
/// Overflowing it, or asking for an item that it does not have, makes the pass throw Error.
template <class T, Index Capacity>
struct BoundedList {
  static_assert(Capacity > 0, "a BoundedList needs room for at least one item");

  /// How it is stored and saved. Use size() and the other functions.
  Index length = 0;
  /// Likewise. Items past the length are T{}, so that equal lists have equal hashes.
  T item[Capacity] = {};
  THRONG_AGENT(length, item)

  /// The most items that fit.
  THRONG_FUNCTION static constexpr Index capacity() { return Capacity; }
  /// The items that it has.
  THRONG_FUNCTION Index size() const {
    return holds(length >= 0 && length <= Capacity, detail::Misuse::list_length) ? length : 0;
  }
  /// Whether it has none.
  THRONG_FUNCTION bool empty() const { return size() == 0; }
  /// Whether no more fit.
  THRONG_FUNCTION bool full() const { return size() == Capacity; }

  /// The item at a place below size().
  THRONG_FUNCTION T& operator[](Index i) { return item[has(i) ? i : 0]; }
  /// The same for reading alone.
  THRONG_FUNCTION const T& operator[](Index i) const { return item[has(i) ? i : 0]; }
  /// The last item.
  THRONG_FUNCTION T& back() { return (*this)[size() - 1]; }
  /// The same for reading alone.
  THRONG_FUNCTION const T& back() const { return (*this)[size() - 1]; }

  /// For a range-based `for`.
  THRONG_FUNCTION T* begin() { return item; }
  /// Likewise.
  THRONG_FUNCTION T* end() { return item + size(); }
  /// Likewise.
  THRONG_FUNCTION const T* begin() const { return item; }
  /// Likewise.
  THRONG_FUNCTION const T* end() const { return item + size(); }

  /// The place of the first item that equals `value`, or `none`.
  THRONG_FUNCTION Index find(const T& value) const {
    for (Index i = 0, count = size(); i < count; ++i) {
      if (item[i] == value) return i;
    }
    return none;
  }
  /// Whether there is one.
  THRONG_FUNCTION bool contains(const T& value) const { return find(value) != none; }

  /// Adds an item at the end.
  THRONG_FUNCTION void push_back(T value) { insert(size(), value); }
  /// Removes the last item.
  THRONG_FUNCTION void pop_back() { erase(size() - 1); }

  /// Adds an item at a place from 0 to size(), and moves the later ones up.
  THRONG_FUNCTION void insert(Index place, T value) {
    const Index count = size();
    if (!holds(count < Capacity, detail::Misuse::full_list) ||
        !holds(place >= 0 && place <= count, detail::Misuse::list_index))
      return;
    for (Index i = count; i > place; --i) item[i] = item[i - 1];
    item[place] = value;
    length = count + 1;
  }

  /// Removes the item at a place, and moves the later ones down.
  THRONG_FUNCTION void erase(Index place) {
    if (!has(place)) return;
    const Index last = size() - 1;
    for (Index i = place; i < last; ++i) item[i] = item[i + 1];
    item[last] = T{};
    length = last;
  }

  /// Cuts it to so many items, or adds items of T{} up to them.
  THRONG_FUNCTION void resize(Index count) {
    if (!holds(count <= Capacity, detail::Misuse::full_list) ||
        !holds(count >= 0, detail::Misuse::list_index))
      return;
    for (Index i = min(count, size()), last = max(count, size()); i < last; ++i) item[i] = T{};
    length = count;
  }
  /// Removes all items.
  THRONG_FUNCTION void clear() { resize(0); }

 private:
  THRONG_FUNCTION static bool holds(bool is_so, detail::Misuse otherwise) {
    if (!is_so) [[unlikely]]
      detail::note_misuse<T>(otherwise);
    return is_so;
  }
  THRONG_FUNCTION bool has(Index i) const {
    return holds(i >= 0 && i < size(), detail::Misuse::list_index);
  }
};

namespace detail {
template <class T, Index Capacity>
inline constexpr int list_capacity<BoundedList<T, Capacity>> = Capacity;
}  // namespace detail

}  // namespace throng
