// Loads and stores for loops that should vectorise. g++ gives up on a bool in memory, and on a
// struct of narrow fields, so these go through integers of the same size.
#pragma once

#include <throng/core/types.hpp>

#include <bit>

namespace throng::detail {

/// 1, but the compiler does not know it.
extern const std::uint8_t hidden_one;
/// 0, which it cannot know even if it optimises the whole program.
__attribute__((const)) int hidden_zero();

/// An unsigned integer that may stand for any other type of its size.
template <std::size_t Bytes>
struct Word {
  using Plain =
      std::conditional_t<Bytes <= 2, std::conditional_t<Bytes == 1, std::uint8_t, std::uint16_t>,
                         std::conditional_t<Bytes == 4, std::uint32_t, std::uint64_t>>;
  using Stored __attribute__((may_alias, aligned(1))) = Plain;
};

template <class T>
concept Scalar = (std::is_arithmetic_v<T> || std::is_enum_v<T>)&&sizeof(T) <= 8;

/// In the braces of a struct: becomes the next field, out of the bits of the whole.
template <class Bits>
struct NextField {
  Bits bits;
  std::size_t& offset;

  template <Scalar T>
  constexpr operator T() const {  // NOLINT(google-explicit-constructor)
    const auto own = static_cast<typename Word<sizeof(T)>::Plain>(bits >> 8 * offset);
    offset += sizeof(T);
    if constexpr (std::is_same_v<T, bool>) {
      return own != 0;
    } else {
      return std::bit_cast<T>(own);
    }
  }
};

template <class T, class Bits, std::size_t... I>
constexpr auto unpack(Bits bits, std::index_sequence<I...> /*fields*/)
    -> decltype(T{(void(I), std::declval<NextField<Bits>>())...}) {
  std::size_t offset = 0;
  return T{(void(I), NextField<Bits>{bits, offset})...};
}

#if !defined(__NVCC__) && !defined(__clang__) && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__

/// In the braces of a struct: adds up the sizes of its fields.
struct CountBytes {
  std::size_t& bytes;

  template <Scalar T>
  constexpr operator T() const {  // NOLINT(google-explicit-constructor)
    bytes += sizeof(T);
    return T{};
  }
};

template <class T, std::size_t... I>
constexpr auto bytes_of_fields(std::index_sequence<I...> /*fields*/)
    -> decltype(void(T{(void(I), std::declval<CountBytes>())...}), std::size_t{}) {
  std::size_t bytes = 0;
  void(T{(void(I), CountBytes{bytes})...});
  return bytes;
}

/// A plain struct of just `N` integers, bools or enums, without padding, arrays, unions or
/// bit-fields. The last clause is no constant if there is a union.
template <class T, int N, class Bits = typename Word<sizeof(T)>::Plain>
concept PacksInto = std::has_unique_object_representations_v<T> && std::is_standard_layout_v<T> &&
                        sizeof(T) == sizeof(Bits) &&
                    requires {
  requires bytes_of_fields<T>(std::make_index_sequence<N>{})
  == sizeof(T);
  typename std::integral_constant<
      Bits, __builtin_bit_cast(Bits, unpack<T>(Bits{}, std::make_index_sequence<N>{}))>;
};

template <class T>
constexpr int packed_fields() {
  // Empty braces count direct members, so an array or a nested struct shows as a mismatch.
  if constexpr (!std::is_class_v<T> || !std::is_aggregate_v<T> || sizeof(T) > 8 || requires {
                  T{{}, {}, {}, {}, {}};
                }) {
    return 0;
  } else if constexpr (requires { T{{}, {}, {}, {}}; }) {
    return PacksInto<T, 4> ? 4 : 0;
  } else if constexpr (requires { T{{}, {}, {}}; }) {
    return PacksInto<T, 3> ? 3 : 0;
  } else if constexpr (requires { T{{}, {}}; }) {
    // Two wide fields vectorise as they are.
    return sizeof(T) < 8 && PacksInto<T, 2> ? 2 : 0;
  }
  return 0;
}

#else

template <class T>
constexpr int packed_fields() {
  return 0;
}

#endif

/// g++ cannot select between two vectors of bools, so `a || (b && c)` has to end as a choice
/// between bytes that it cannot fold into one.
template <class T>
auto bits_of(const T& field) {
  if constexpr (std::is_same_v<T, bool>) {
    const std::uint8_t one = hidden_one, zero = one ^ 1;
    return field ? one : zero;
  } else {
    return bit_cast<typename Word<sizeof(T)>::Plain>(field);
  }
}

template <class Bits, class... Fields>
Bits pack(const Fields&... fields) {
  Bits bits = 0;
  std::size_t offset = 0;
  ((bits |= static_cast<Bits>(Bits{bits_of(fields)} << 8 * offset), offset += sizeof(Fields)), ...);
  return bits;
}

/// Whether the compiler can prove that `value` is 0 or 1.
template <class T>
THRONG_FUNCTION bool is_known_bit([[maybe_unused]] T value) {
#ifdef __NVCC__
  return false;
#else
  const bool is_bit = value == T{0} || value == T{1};
  return __builtin_constant_p(is_bit) && is_bit;
#endif
}

/// Returns `stored`.
template <class T>
THRONG_FUNCTION T fetch(const T& stored) {
#ifndef THRONG_DETAIL_DEVICE_PASS
  if constexpr (std::is_same_v<T, bool>) {
    return reinterpret_cast<const std::uint8_t&>(stored) != 0;
  } else if constexpr (packed_fields<T>() > 0) {
    const typename Word<sizeof(T)>::Plain bits =
        reinterpret_cast<const typename Word<sizeof(T)>::Stored&>(stored);
    return unpack<T>(bits, std::make_index_sequence<packed_fields<T>()>{});
  }
#endif
  return stored;
}

/// Sets `stored` to `value`.
template <class T>
THRONG_FUNCTION void put(T& stored, const std::type_identity_t<T>& value) {
#ifdef THRONG_DETAIL_DEVICE_PASS
  stored = value;
#else
  using Bits = typename Word<sizeof(T)>::Plain;
  using Stored = typename Word<sizeof(T)>::Stored;
  if constexpr (std::is_same_v<T, bool>) {
    reinterpret_cast<Stored&>(stored) = bits_of(value);
  } else if constexpr (packed_fields<T>() == 2) {
    const auto& [a, b] = value;
    reinterpret_cast<Stored&>(stored) = pack<Bits>(a, b);
  } else if constexpr (packed_fields<T>() == 3) {
    const auto& [a, b, c] = value;
    reinterpret_cast<Stored&>(stored) = pack<Bits>(a, b, c);
  } else if constexpr (packed_fields<T>() == 4) {
    const auto& [a, b, c, d] = value;
    reinterpret_cast<Stored&>(stored) = pack<Bits>(a, b, c, d);
  } else {
    stored = value;
  }
#endif
}

}  // namespace throng::detail
