#pragma once

#include <throng/core/detail/untyped_array.hpp>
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

template <class T>
struct Fill {
  View<T> values;
  T value;
  THRONG_FUNCTION void operator()(Index i) const { values(i) = value; }
};

template <class T, class Generator>
struct Generate {
  View<T> values;
  Generator generator;
  Index first = 0;
  THRONG_FUNCTION void operator()(Index i) const { values(first + i) = generator(first + i); }
};

template <class T>
concept Hashable = ElementType::of<T>()
.is_hashable();

struct StatePart;

}  // namespace detail

/// A resizable array where an Executor's kernels can reach it. Kernels take view(); the host
/// copies in and out. New elements are uninitialised. It never shrinks its memory.
template <class T>
class Array {
  static_assert(std::is_trivially_copyable_v<T>, "kernels can only work on plain data");

 public:
  Array(const Executor& executor, std::string label, Index size = 0)
      : untyped_(executor, std::move(label), detail::ElementType::of<T>(), size) {}

  Array(const Executor& executor, std::string label, std::span<const T> values)
      : Array(executor, std::move(label)) {
    assign(values);
  }

  const Executor& executor() const { return untyped_.executor(); }
  Index size() const { return untyped_.size(); }
  Index capacity() const { return untyped_.capacity(); }

  /// Valid until the array grows or its Executor switches.
  View<T> view() { return View<T>(static_cast<T*>(untyped_.data()), size()); }
  View<const T> view() const { return View<const T>(static_cast<T*>(untyped_.data()), size()); }

  void reserve(Index size) { untyped_.reserve(size); }

  /// Keeps the elements. Regrowth leaves headroom, so a size that wanders soon stops allocating.
  void resize(Index size) { untyped_.resize(size); }

  /// For a size that is different every time: leaves headroom from the first.
  void resize_with_headroom(Index size) { untyped_.resize_with_headroom(size); }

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
    detail::for_each(executor(), "throng::array::generate", size(),
                     detail::Generate<T, Generator>{view(), generator});
  }

  void assign(std::span<const T> values) {
    resize(static_cast<Index>(values.size()));
    write(0, values);
  }

  void append(std::span<const T> values) {
    const Index first = size();
    resize(first + static_cast<Index>(values.size()));
    write(first, values);
  }

  /// Both copy the elements from `first` on.
  void read(Index first, std::span<T> values) const {
    untyped_.read(first, values.data(), values.size());
  }
  void write(Index first, std::span<const T> values) {
    untyped_.write(first, values.data(), values.size());
  }

  std::vector<T> to_host() const {
    std::vector<T> values(size());
    read(0, values);
    return values;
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
  friend struct detail::StatePart;
  template <class>
  friend class Field;

  detail::UntypedArray untyped_;
};

}  // namespace throng
