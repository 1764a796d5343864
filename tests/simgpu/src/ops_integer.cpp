// Integer arithmetic and the handling of bits. Built with -fwrapv: sums and products wrap.
#include <algorithm>
#include <climits>

#include "decoder.hpp"
#include "lanes.hpp"

namespace simgpu {
namespace {

using u128 = unsigned __int128;

template <class T>
constexpr u32 width = 8 * sizeof(T);
template <class T>
using Unsigned = std::make_unsigned_t<T>;
/// Twice as wide as T, with the same signedness.
template <class T>
using Wide = std::conditional_t<
    std::is_signed_v<T>,
    std::conditional_t<sizeof(T) == 2, i32, std::conditional_t<sizeof(T) == 4, i64, __int128>>,
    std::conditional_t<sizeof(T) == 2, u32, std::conditional_t<sizeof(T) == 4, u64, u128>>>;

template <class T>
T high_product(T a, T b) {
  return T(Wide<T>(a) * Wide<T>(b) >> width<T>);
}

// Division by zero is unspecified and does not trap; here it gives all ones.
template <class T>
T quotient(T a, T b) {
  return b == 0 ? T(-1) : std::is_signed_v<T> && b == T(-1) ? T(-a) : T(a / b);
}

template <class T>
T remainder(T a, T b) {
  return b == 0 ? T(-1) : std::is_signed_v<T> && b == T(-1) ? T{0} : T(a % b);
}

template <class T>
T shift_right(T a, u32 by) {
  if constexpr (std::is_signed_v<T>) return a >> std::min(by, width<T> - 1);
  return by < width<T> ? a >> (by % width<T>) : 0;
}

template <class T>
T reverse_bits(T a) {
  u64 out = 0;
  for (u32 bit = 0; bit < width<T>; ++bit) out = out << 1 | (u64(a) >> bit & 1);
  return out;
}

constexpr u64 low_bits(u32 count) { return count >= 64 ? ~u64{0} : (u64{1} << count) - 1; }

template <class T>
T extract_field(T a, u8 position, u8 length) {
  if (length == 0) return 0;
  const u64 field = u64(shift_right(a, position)) & low_bits(length);
  const bool negative = std::is_signed_v<T> && length < 64 && field >> (length - 1);
  return negative ? field | ~low_bits(length) : field;
}

template <class T>
T insert_field(T field, T into, u8 position, u8 length) {
  if (position >= width<T>) return into;
  const u64 mask = low_bits(length) << position;
  return (into & ~mask) | (u64(field) << position & mask);
}

/// The highest bit that differs from the sign, or the shift that would bring it to the top.
template <class T>
u32 find_bit(bool as_shift, T a) {
  const Unsigned<T> bits = std::cmp_less(a, 0) ? ~a : a;
  if (bits == 0) return ~0U;
  return as_shift ? std::countl_zero(bits) : std::bit_width(bits) - 1;
}

u32 permute_bytes(u32 a, u32 b, u32 selectors) {
  u32 out = 0;
  for (u32 i = 0; i < 4; ++i, selectors >>= 4) {
    const u32 byte = (u64{b} << 32 | a) >> 8 * (selectors & 7) & 0xff;
    out |= (selectors & 8 ? (byte >> 7) * 0xff : byte) << 8 * i;
  }
  return out;
}

u32 apply_truth_table(u32 a, u32 b, u32 c, u32 table) {
  u32 out = 0;
  for (u32 i = 0; i < 8; ++i) {
    out |= -(table >> i & 1) & (i & 4 ? a : ~a) & (i & 2 ? b : ~b) & (i & 1 ? c : ~c);
  }
  return out;
}

// Bits of Instruction::mode for the arithmetic that reads or writes the carry flag.
constexpr u32 carry_in = 1, carry_out = 2, subtracts = 4, multiplies = 8, high_half = 16;

template <class T>
void with_carry(Warp& warp, const Instruction& in, u32 mask) {
  const u32 carries = in.mode & carry_in ? warp.predicate(carry_flag) : 0;
  for (const u32 lane : Lanes{mask}) {
    const auto source = [&](u32 i) { return T(warp.row(in.operand[i])[lane]); };
    Unsigned<T> a = source(1), b = source(2);
    if (in.mode & multiplies) {
      a = in.mode & high_half ? high_product(source(1), source(2)) : u64{a} * b;
      b = source(3);
    }
    const u128 rest = u128{b} + (carries >> lane & 1);
    const u128 result = in.mode & subtracts ? a - rest : a + rest;
    warp.row(in.operand[0])[lane] = T(result);
    if (in.mode & carry_out)
      warp.set_predicate(carry_flag, 1U << lane, -u32(result >> width<T> & 1));
  }
}

template <class T>
Handler carrying_handler(Decoder& d, bool writes_carry) {
  const std::string_view op = d.opcode.substr(0, 3);
  d.out.mode = (d.opcode == op ? 0 : carry_in) | (writes_carry ? carry_out : 0);
  if (op == "sub") d.out.mode |= subtracts;
  if (op == "mad") d.out.mode |= multiplies | (d.take_one_of({"lo", "hi"}) ? high_half : 0);
  return op == "add" || op == "sub" || op == "mad" ? with_carry<T> : nullptr;
}

/// mul is mad with the row of zeros to add.
template <class T>
Handler product_handler(Decoder& d) {
  if (d.take("lo")) return vectorised<T, T, T>([](T a, T b, T c) { return T(a * b + c); });
  if (d.take("hi")) {
    return vectorised<T, T, T>([](T a, T b, T c) { return T(high_product(a, b) + c); });
  }
  if constexpr (sizeof(T) < 8) {
    using W = Wide<T>;
    if (d.take("wide")) return vectorised<T, T, W>([](T a, T b, W c) { return W(a) * W(b) + c; });
  }
  return nullptr;
}

template <class T>
Handler arithmetic_handler(Decoder& d) {
  const std::string_view op = d.opcode;
  if (const bool cc = d.take("cc"); cc || op == "addc" || op == "subc" || op == "madc") {
    return carrying_handler<T>(d, cc);
  }
  if (std::is_same_v<T, i32> && (op == "add" || op == "sub") && d.take("sat")) {
    d.out.mode = op == "sub";
    return lane_by_lane<i32, i32>([](u32 minus, i64 a, i64 b) {
      return std::clamp<i64>(minus ? a - b : a + b, INT_MIN, INT_MAX);
    });
  }
  if (op == "add") return vectorised<T, T>([](T a, T b) { return T(a + b); });
  if (op == "sub") return vectorised<T, T>([](T a, T b) { return T(a - b); });
  if (op == "mul" || op == "mad") return product_handler<T>(d);
  if (op == "div") return lane_by_lane<T, T>([](u32, T a, T b) { return quotient(a, b); });
  if (op == "rem") return lane_by_lane<T, T>([](u32, T a, T b) { return remainder(a, b); });
  if (op == "min") return vectorised<T, T>([](T a, T b) { return a < b ? a : b; });
  if (op == "max") return vectorised<T, T>([](T a, T b) { return a > b ? a : b; });
  if (op == "neg") return vectorised<T>([](T a) { return T(-a); });
  if (op == "abs") return vectorised<T>([](T a) { return std::cmp_less(a, 0) ? T(-a) : a; });
  if (op == "sad") {
    return vectorised<T, T, T>([](T a, T b, T c) { return T(c + (a < b ? b - a : a - b)); });
  }
  return nullptr;
}

template <class T>
Handler bit_handler(Decoder& d) {
  using U = Unsigned<T>;
  const std::string_view op = d.opcode;
  if (op == "and") return vectorised<u64, u64>([](u64 a, u64 b) { return a & b; });
  if (op == "or") return vectorised<u64, u64>([](u64 a, u64 b) { return a | b; });
  if (op == "xor") return vectorised<u64, u64>([](u64 a, u64 b) { return a ^ b; });
  if (op == "not") return vectorised<U>([](U a) { return U(~a); });
  if (op == "cnot") return vectorised<U>([](U a) { return a == 0; });
  if (op == "shl") {
    return vectorised<u64, u32>([](u64 a, u64 by) { return U(by < 64 ? a << by % 64 : 0); });
  }
  if (op == "shr") return vectorised<T, u32>([](T a, u32 by) { return shift_right(a, by); });
  if (op == "popc") return lane_by_lane<U>([](u32, U a) { return std::popcount(a); });
  if (op == "clz") return lane_by_lane<U>([](u32, U a) { return std::countl_zero(a); });
  if (op == "brev") return lane_by_lane<U>([](u32, U a) { return reverse_bits(a); });
  if (op == "bfind") {
    d.out.mode = d.take("shiftamt");
    return lane_by_lane<T>([](u32 as_shift, T a) { return find_bit(as_shift, a); });
  }
  if (op == "bfe") {
    return lane_by_lane<T, u8, u8>([](u32, T a, u8 at, u8 n) { return extract_field(a, at, n); });
  }
  if (op == "bfi") {
    return lane_by_lane<U, U, u8, u8>(
        [](u32, U a, U b, u8 at, u8 n) { return insert_field(a, b, at, n); });
  }
  return nullptr;
}

/// The instructions that exist for 32 bits only.
Handler word_handler(Decoder& d) {
  if (d.opcode == "prmt") {
    return vectorised<u32, u32, u32>([](u32 a, u32 b, u32 c) { return permute_bytes(a, b, c); });
  }
  if (d.opcode == "lop3") {
    return vectorised<u32, u32, u32, u32>(
        [](u32 a, u32 b, u32 c, u32 table) { return apply_truth_table(a, b, c, table); });
  }
  if (d.opcode != "shf") return nullptr;
  const int left = d.take_one_of({"r", "l"}), clamps = d.take_one_of({"wrap", "clamp"});
  d.require(left >= 0 && clamps >= 0);
  d.out.mode = 2 * left + clamps;
  return lane_by_lane<u32, u32, u32>([](u32 mode, u64 low, u64 high, u32 by) {
    by = mode & 1 ? std::min(by, 32U) : by % 32;
    return u32((high << 32 | low) >> (mode & 2 ? 32 - by : by));
  });
}

}  // namespace

bool decode_integer(Decoder& d) {
  const Type type = d.take_type();
  d.out.run = for_integer(type, [&]<class T>(T) {
    const Handler run = arithmetic_handler<T>(d);
    return run ? run : bit_handler<T>(d);
  });
  if (!d.out.run && type.bits == 32) d.out.run = word_handler(d);
  if (!d.out.run || d.operands.size() > 5) return false;
  d.out.operand[0] = d.destination(d.operand(0));
  for (u32 i = 1; i < d.operands.size(); ++i) d.out.operand[i] = d.source(d.operands[i], type);
  return true;
}

}  // namespace simgpu
