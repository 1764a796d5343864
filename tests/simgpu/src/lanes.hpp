// Building blocks for handlers. Their loops cover all 32 lanes, so that the compiler vectorises
// them.
#pragma once

#include <bit>
#include <type_traits>
#include <utility>

#include "warp.hpp"

namespace simgpu {

inline u32 first_lane(u32 mask) { return std::countr_zero(mask); }

/// The lanes of a mask, as a range.
struct Lanes {
  u32 mask;

  Lanes begin() const { return *this; }
  Lanes end() const { return {0}; }
  u32 operator*() const { return first_lane(mask); }
  void operator++() { mask &= mask - 1; }
  bool operator==(const Lanes&) const = default;
};

/// A register holds 64 bits. Narrower values are extended as their type says.
template <class T>
T from_bits(u64 bits) {
  if constexpr (std::is_same_v<T, float>)
    return std::bit_cast<float>(u32(bits));
  else if constexpr (std::is_same_v<T, double>)
    return std::bit_cast<double>(bits);
  else
    return T(bits);
}

template <class T>
u64 to_bits(T value) {
  if constexpr (std::is_same_v<T, float>)
    return std::bit_cast<u32>(value);
  else if constexpr (std::is_same_v<T, double>)
    return std::bit_cast<u64>(value);
  else
    return u64(value);
}

/// Calls `value` for every lane, in the mask or not.
template <class F>
[[gnu::always_inline]] inline void write_row(u64* row, u32 mask, F value) {
#pragma GCC ivdep
  for (u64 lane = 0; lane < warp_size; ++lane) {
    const u64 bits = to_bits(value(lane));
    row[lane] = u64{mask} >> lane & 1 ? bits : row[lane];
  }
}

template <class F>
[[gnu::always_inline]] inline u32 lanes_where(F test) {
  u64 mask = 0;
  for (u64 lane = 0; lane < warp_size; ++lane) mask |= u64{test(lane)} << lane;
  return mask;
}

template <bool all_lanes, class F, class... Sources, size_t... i>
Handler make_handler(std::index_sequence<i...>) {
  return [](Warp& warp, const Instruction& in, u32 mask) {
    const u64* const rows[] = {warp.row(in.operand[1 + i])...};
    u64* const out = warp.row(in.operand[0]);
    if constexpr (all_lanes) {
      write_row(out, mask, [&](u64 lane) { return F{}(from_bits<Sources>(rows[i][lane])...); });
    } else {
      for (const u32 lane : Lanes{mask}) {
        out[lane] = to_bits(F{}(in.mode, from_bits<Sources>(rows[i][lane])...));
      }
    }
  };
}

/// The handler for a cheap function of the sources that is harmless on any bits.
template <class... Sources, class F>
Handler vectorised(F) {
  return make_handler<true, F, Sources...>(std::index_sequence_for<Sources...>{});
}

/// The handler for a function of the instruction's mode and the sources, one lane at a time.
template <class... Sources, class F>
Handler lane_by_lane(F) {
  return make_handler<false, F, Sources...>(std::index_sequence_for<Sources...>{});
}

/// Calls `choose` with a value of the C++ type for an integer type of 16 bits or more.
template <class F>
Handler for_integer(Type type, F choose) {
  const bool is_signed = type.kind == 's';
  if (type.kind == 'f') return nullptr;
  if (type.bits == 16) return is_signed ? choose(i16{}) : choose(u16{});
  if (type.bits == 32) return is_signed ? choose(i32{}) : choose(u32{});
  if (type.bits == 64) return is_signed ? choose(i64{}) : choose(u64{});
  return nullptr;
}

template <class F>
Handler for_integer_or_byte(Type type, F choose) {
  if (type.bits == 8) return type.kind == 's' ? choose(i8{}) : choose(u8{});
  return for_integer(type, choose);
}

template <class F>
Handler for_float(Type type, F choose) {
  return type.bits == 32 ? choose(float{}) : choose(double{});
}

}  // namespace simgpu
