#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>

namespace throng::detail {

enum class NumberKind { boolean, signed_integer, unsigned_integer, real };

template <class T>
constexpr NumberKind kind_of() {
  static_assert((std::is_arithmetic_v<T> || std::is_enum_v<T>)&&sizeof(T) <= 8,
                "an agent's fields are numbers, enums, Vecs, structs with a THRONG_AGENT of their "
                "own, and arrays of those");
  if constexpr (std::is_enum_v<T>) return kind_of<std::underlying_type_t<T>>();
  if (std::is_same_v<T, bool>) return NumberKind::boolean;
  if (std::is_floating_point_v<T>) return NumberKind::real;
  return std::is_signed_v<T> ? NumberKind::signed_integer : NumberKind::unsigned_integer;
}

/// Calls visit(T{}) with the C++ type of such a number.
template <class Visit>
void with_number_type(NumberKind kind, std::size_t bytes, const Visit& visit) {
  const auto integer = [&](auto with_sign, auto without) {
    kind == NumberKind::signed_integer ? visit(with_sign) : visit(without);
  };
  if (kind == NumberKind::real) return bytes == 4 ? visit(float{}) : visit(double{});
  switch (bytes) {
    case 1: return integer(std::int8_t{}, std::uint8_t{});
    case 2: return integer(std::int16_t{}, std::uint16_t{});
    case 4: return integer(std::int32_t{}, std::uint32_t{});
    default: return integer(std::int64_t{}, std::uint64_t{});
  }
}

/// All that compiled code needs to know of the elements of an array.
struct ElementType {
  std::size_t bytes;
  /// Else it is a struct, and has no kind.
  bool is_number = false;
  NumberKind kind = NumberKind::unsigned_integer;
  /// Whether a struct surely has no padding.
  bool is_dense = false;

  /// A struct is hashed by its 32-bit words.
  constexpr bool is_hashable() const { return is_number || bytes % 4 == 0; }

  template <class T>
  static constexpr ElementType of() {
    if constexpr ((std::is_arithmetic_v<T> || std::is_enum_v<T>)&&sizeof(T) <= 8) {
      return {sizeof(T), true, kind_of<T>()};
    } else {
      return {.bytes = sizeof(T), .is_dense = std::has_unique_object_representations_v<T>};
    }
  }
};

}  // namespace throng::detail
