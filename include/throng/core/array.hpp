#pragma once

#include <throng/core/detail/profile.hpp>
#include <throng/core/detail/untyped_array.hpp>
#include <throng/core/detail/vector_access.hpp>
#include <throng/core/hash.hpp>
#include <throng/core/launch.hpp>
#include <throng/core/storage.hpp>

#include <bit>
#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace throng {
namespace detail {

/// Sets each element to one value.
template <class T>
struct Fill {
  View<T> values;
  T value;
  THRONG_FUNCTION void operator()(Index i) const { values(i) = value; }
};

/// Sets each element to what a functor gives for its index.
template <class T, class Generator>
struct Generate {
  View<T> values;
  Generator generator;
  Index first = 0;
  THRONG_FUNCTION void operator()(Index i) const { put(values(first + i), generator(first + i)); }
};

template <class T>
concept Hashable = ElementType::of<T>()
.is_hashable();

struct PartOf;

}  // namespace detail

/// A resizable array where an Executor's kernels can reach it. Kernels take view(); the host
/// copies in and out. Memory that it takes starts as zeros. It never shrinks its memory.
template <class T>
class Array {
  static_assert(std::is_trivially_copyable_v<T>, "kernels can only work on plain data");

 public:
  /// An array of `size` elements. `label` names it in errors and profilers.
  Array(const Executor& executor, std::string label, Index size = 0)
      : untyped_(executor, std::move(label), detail::ElementType::of<T>(), size) {}

  /// A copy of values on the host.
  Array(const Executor& executor, std::string label, std::span<const T> values)
      : Array(executor, std::move(label)) {
    assign(values);
  }

  /// Where it lives.
  const Executor& executor() const { return untyped_.executor(); }
  /// The number of elements.
  Index size() const { return untyped_.size(); }
  /// How many elements fit without taking more memory.
  Index capacity() const { return untyped_.capacity(); }

  /// The elements for a kernel, valid until the array grows or its Executor switches.
  View<T> view() { return detail::view_of(static_cast<T*>(untyped_.data()), size()); }
  /// The same for reading alone.
  View<const T> view() const {
    return detail::view_of(static_cast<const T*>(untyped_.data()), size());
  }

  /// Takes the memory for so many elements now, or throws OutOfMemory and changes nothing.
  void reserve(Index size) { untyped_.reserve(size); }

  /// Changes the size, and keeps the elements. Regrowth leaves headroom, so a size that wanders
  /// soon stops allocating.
  void resize(Index size) { untyped_.resize(size); }

  /// For a size that is different every time: leaves headroom from the first.
  void resize_with_headroom(Index size) { untyped_.resize_with_headroom(size); }

  /// Sets every element to `value`, in a kernel.
  void fill(const T& value) {
    if constexpr (sizeof(T) <= 8 && std::has_single_bit(sizeof(T))) {
      untyped_.fill(&value);
    } else {
      detail::for_each(executor(), "throng::array::fill", size(), detail::Fill<T>{view(), value});
    }
  }

  /// Sets every element i to generator(i), in a kernel.
  template <class Generator>
  void generate(const Generator& generator) {
    // The library's own arrays belong to no rule.
    const detail::ProfiledPass pass(executor(), detail::type_name<Generator>(), size(),
                                    untyped_.is_enrolled());
    detail::for_each(executor(), detail::debug_label<Generator>("throng::array::generate"), size(),
                     detail::Generate<T, Generator>{view(), generator});
  }

  /// Replaces the elements by a copy of values on the host.
  void assign(std::span<const T> values) {
    resize(static_cast<Index>(values.size()));
    write(0, values);
  }

  /// Adds a copy of values on the host at the end.
  void append(std::span<const T> values) {
    const Index first = size();
    resize(first + static_cast<Index>(values.size()));
    write(first, values);
  }

  /// Copies the elements from `first` on to the host.
  void read(Index first, std::span<T> values) const {
    untyped_.read(first, values.data(), values.size());
  }
  /// Copies values from the host into the elements from `first` on, which must exist.
  void write(Index first, std::span<const T> values) {
    untyped_.write(first, values.data(), values.size());
  }

  /// A copy of all elements.
  std::vector<T> to_host() const {
    if constexpr (std::is_same_v<T, bool>) {
      std::vector<std::uint8_t> bytes(size());
      untyped_.read(0, bytes.data(), bytes.size());
      return {bytes.begin(), bytes.end()};
    } else {
      std::vector<T> values(size());
      read(0, values);
      return values;
    }
  }

  /// Covers every element's value and place. A struct must have no padding.
  std::uint64_t state_hash() const requires detail::Hashable<T> {
    return untyped_.hash(0, size(), 0);
  }

  /// Copies one element to the host.
  T get(Index i) const {
    T value;
    untyped_.read(i, &value, 1);
    return value;
  }

 private:
  friend struct detail::PartOf;
  template <class, int>
  friend class Field;

  detail::UntypedArray untyped_;
};

}  // namespace throng
