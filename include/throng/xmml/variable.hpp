#pragma once

#include <throng/agents/detail/columns.hpp>
#include <throng/core/error.hpp>

namespace throng::xmml {

/// Wide enough for every number of a model, a 64-bit integer too, except on Apple silicon.
using Number = long double;

/// Throws rather than round a whole number.
template <class T>
Number exact_number(T value) {
  const auto number = static_cast<Number>(value);
  if constexpr (std::is_integral_v<T> && sizeof(T) == 8) {
    if (sizeof(Number) == 8 && (number >= 0x1p53 || number <= -0x1p53))
      throw InputError(
          std::to_string(value) +
          " is past 2^53, the limit of an XMML model's files and constants on this machine");
  }
  return number;
}

/// A variable of an agent, or a constant of the environment.
struct Variable {
  std::string name;
  detail::NumberKind kind;
  /// The bytes of a number, and the numbers of a value: more than one for a vector.
  int bytes, dimensions;
  /// The values of an array; 0 if it is none.
  Index length;
  /// Its place in the struct that agent functions see, where an array is a pointer.
  std::size_t offset;
  /// The numbers of one value.
  std::vector<Number> standard;

  Index numbers() const { return dimensions * max(length, 1); }

  Number get(const void* values, Index i) const;
  void set(void* values, Index i, Number number) const;
};

template <class T>
Variable variable(std::string name, int dimensions, Index length, std::size_t offset,
                  std::vector<Number> standard = {}) {
  standard.resize(dimensions, standard.size() == 1 ? standard[0] : 0);
  return {std::move(name), detail::kind_of<T>(), sizeof(T), dimensions, length,
          offset,          std::move(standard)};
}

}  // namespace throng::xmml
