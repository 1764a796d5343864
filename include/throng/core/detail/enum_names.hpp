// The names of an enum's values, which the compiler tells in the signature of a function.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace throng::detail {

/// Names, and the numbers that they stand for.
using ValueNames = std::vector<std::pair<std::string, std::int64_t>>;

/// The names that an enum has for the numbers from `lowest` to `highest`.
struct Enumerators {
  static constexpr int lowest = -16, highest = 1007;

  /// Null for what is no enum.
  const char* signature = nullptr;
  /// The number that the signature starts with.
  int first = 0;

  /// By rising number.
  ValueNames names() const;
};

/// Whether a number is surely no value of an enum with these names. Combinations of flags are.
bool is_outside(const ValueNames& names, std::int64_t number);

template <auto... V>
const char* signature_with() {
  return __PRETTY_FUNCTION__;
}

template <class E, int First, int... I>
const char* signature_of_values(std::integer_sequence<int, I...> /*places*/) {
#ifdef __clang__
  // It refuses to cast a number that an enum without a fixed type has no bits for.
  return signature_with<__builtin_bit_cast(E,
                                           static_cast<std::underlying_type_t<E>>(First + I))...>();
#else
  return signature_with<static_cast<E>(First + I)...>();
#endif
}

template <class T>
Enumerators enumerators_of() {
  if constexpr (std::is_enum_v<T>) {
    using Limits = std::numeric_limits<std::underlying_type_t<T>>;
    constexpr int first = Limits::is_signed ? Enumerators::lowest : 0,
                  last =
                      Limits::digits < 10 ? (1 << Limits::digits % 10) - 1 : Enumerators::highest;
    return {signature_of_values<T, first>(std::make_integer_sequence<int, last - first + 1>()),
            first};
  } else {
    return {};
  }
}

}  // namespace throng::detail
