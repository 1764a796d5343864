// Arrays in agents that are too long to unroll. Compilers do not drop a loop over one reliably, so
// on a CPU each is moved whole, by a call that goes away if a rule has no use for the array.
#pragma once

#include <throng/agents/agent.hpp>
#include <throng/agents/detail/column_store.hpp>

namespace throng::detail {

template <class T>
#ifdef THRONG_DETAIL_DEVICE_PASS
inline constexpr bool is_long_array = false;
#else
inline constexpr bool is_long_array = longest_unrolled < array_length<T>;
#endif

/// Tells the types of a struct's fields, in its return type.
struct TypesOfFields {
  template <class... Fields>
  THRONG_FUNCTION auto operator()(Fields&... /*fields*/) const {
    return static_cast<void (*)(Fields * ...)>(nullptr);
  }
};

template <class T>
using FieldsOf = decltype(std::declval<T&>().throng_fields(TypesOfFields{}));

/// The bytes that a T takes in columns, where it has no padding.
template <class T>
inline constexpr int column_bytes = components<T> * sizeof(ScalarOf<T>);
template <class... Fields>
inline constexpr int column_bytes<void (*)(Fields*...)> = (0 + ... + column_bytes<Fields>);
template <IsRecord T>
inline constexpr int column_bytes<T> = column_bytes<FieldsOf<T>>;
template <class T, std::size_t N>
inline constexpr int column_bytes<T[N]> = static_cast<int>(N) * column_bytes<T>;
template <class T, std::size_t N>
inline constexpr int column_bytes<std::array<T, N>> = column_bytes<T[N]>;

/// Calls visit(old, now) for two bytes that stand for all of `array`, with their places in
/// `before`. The compiler does not know which byte the first is, so what it proves of both holds
/// for all.
template <class T, class Visit>
THRONG_FUNCTION void for_each_sample(T& before, T& array, const Visit& visit) {
  using Bytes = unsigned char[sizeof(T)];
  auto &old = reinterpret_cast<Bytes&>(before), &now = reinterpret_cast<Bytes&>(array);
  // g++ takes an index that may reach the last byte to reach the following fields too.
  constexpr unsigned last = sizeof(T) - 1;
  visit(old[0], now[static_cast<unsigned>(hidden_zero()) % last]);
  visit(old[last], now[last]);
}

/// A long array as a value. Its first column is at `columns`, and the others follow.
template <class T>
struct LongArray {
  T elements;

  THRONG_DETAIL_DROPPABLE static LongArray load(char* columns, std::int64_t stride,
                                                std::int64_t row) noexcept {
    LongArray array;
    array.each(columns, stride, row, [](auto& number, auto& stored) { number = fetch(stored); });
    return array;
  }

  THRONG_DETAIL_OUTLINED void store(char* columns, std::int64_t stride, std::int64_t row) noexcept {
    each(columns, stride, row, [](auto& number, auto& stored) { put(stored, number); });
  }

  template <class Copy>
  THRONG_FUNCTION void each(char* columns, std::int64_t stride, std::int64_t row,
                            const Copy& copy) {
    for_each_number(elements, [&](auto& number) {
      copy(number, reinterpret_cast<decltype(&number)>(columns)[row]);
      columns += stride * static_cast<std::int64_t>(sizeof(number));
    });
  }
};

}  // namespace throng::detail
