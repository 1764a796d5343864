// setp, set and testp.
#include "floats.hpp"

namespace simgpu {
namespace {

/// Every comparison is one of these tests, perhaps with the sides swapped or the answer inverted.
enum class Test { Equal, Less, LessOrEqual, Different, Ordered };

struct Comparison {
  std::string_view name;
  Test test;
  bool swapped = false, inverted = false;
};

constexpr Comparison comparisons[] = {
    {"eq", Test::Equal},
    {"ne", Test::Different},
    {"lt", Test::Less},
    {"lo", Test::Less},
    {"le", Test::LessOrEqual},
    {"ls", Test::LessOrEqual},
    {"gt", Test::Less, true},
    {"hi", Test::Less, true},
    {"ge", Test::LessOrEqual, true},
    {"hs", Test::LessOrEqual, true},
    {"num", Test::Ordered},
    {"equ", Test::Different, false, true},
    {"neu", Test::Equal, false, true},
    {"ltu", Test::LessOrEqual, true, true},
    {"leu", Test::Less, true, true},
    {"gtu", Test::LessOrEqual, false, true},
    {"geu", Test::Less, false, true},
    {"nan", Test::Ordered, false, true},
};

// Bits of Instruction::mode, beside flush_bit.
constexpr u32 or_bit = 1, xor_bit = 2, invert_bit = 16, value_bit = 32;

/// Operands: the result, the two sides, the predicate to combine with, and the opposite result.
/// For `set`, `offset` is the value that stands for true.
void deliver(Warp& warp, const Instruction& in, u32 mask, u32 answer) {
  const u32 other = warp.predicate(in.operand[3]);
  const auto combined = [&](u32 x) {
    return in.mode & or_bit ? x | other : in.mode & xor_bit ? x ^ other : x & other;
  };
  if (in.mode & invert_bit) answer = ~answer;
  if (in.mode & value_bit) {
    for (const u32 lane : Lanes{mask}) {
      warp.row(in.operand[0])[lane] = combined(answer) >> lane & 1 ? in.offset : 0;
    }
    return;
  }
  warp.set_predicate(in.operand[0], mask, combined(answer));
  warp.set_predicate(in.operand[4], mask, combined(~answer));
}

template <class T, class F>
Handler comparer(F) {
  return [](Warp& warp, const Instruction& in, u32 mask) {
    const u64 *a = warp.row(in.operand[1]), *b = warp.row(in.operand[2]);
    const u32 mode = in.mode;
    deliver(warp, in, mask, lanes_where([&](u64 lane) -> bool {
              return F{}(flushed(mode, from_bits<T>(a[lane])),
                         flushed(mode, from_bits<T>(b[lane])));
            }));
  };
}

template <class T>
Handler comparer_for(Test test) {
  switch (test) {
    case Test::Equal: return comparer<T>([](T a, T b) { return a == b; });
    case Test::Less: return comparer<T>([](T a, T b) { return a < b; });
    case Test::LessOrEqual: return comparer<T>([](T a, T b) { return a <= b; });
    case Test::Different: return comparer<T>([](T a, T b) { return (a < b) | (a > b); });
    default: return comparer<T>([](T a, T b) { return !std::isunordered(a, b); });
  }
}

template <class T>
Handler class_tester(Decoder& d) {
  if (d.take("finite")) return comparer<T>([](T a, T) { return std::isfinite(a); });
  if (d.take("infinite")) return comparer<T>([](T a, T) { return std::isinf(a); });
  if (d.take("number")) return comparer<T>([](T a, T) { return a == a; });
  if (d.take("notanumber")) return comparer<T>([](T a, T) { return a != a; });
  if (d.take("normal")) return comparer<T>([](T a, T) { return a == 0 || std::isnormal(a); });
  d.require(d.take("subnormal"));
  return comparer<T>([](T a, T) { return std::fpclassify(a) == FP_SUBNORMAL; });
}

const Comparison& take_comparison(Decoder& d) {
  for (const Comparison& comparison : comparisons) {
    if (d.take(comparison.name)) return comparison;
  }
  d.refuse();
}

}  // namespace

bool decode_compare(Decoder& d) {
  if (d.opcode != "setp" && d.opcode != "set" && d.opcode != "testp") return false;
  Instruction& out = d.out;
  const Operand& result = d.operand(0);
  const bool pair = result.kind == Operand::List;
  out.operand[3] = always;
  out.operand[4] = pair ? d.predicate(result.items.back()) : discard_predicate;
  if (d.opcode == "set") {
    out.mode = value_bit;
    out.offset = d.take_type().kind == 'f' ? to_bits(1.0F) : ~0U;
    out.operand[0] = d.destination(result);
  } else {
    out.operand[0] = d.predicate(pair ? result.items[0] : result);
  }
  const Type type = d.take_type();
  out.operand[1] = d.source(d.operand(1), type);
  if (d.opcode == "testp") {
    out.run = for_float(type, [&]<class T>(T) { return class_tester<T>(d); });
    return true;
  }
  const Comparison& comparison = take_comparison(d);
  out.operand[2] = d.source(d.operand(2), type);
  if (comparison.swapped) std::swap(out.operand[1], out.operand[2]);
  if (comparison.inverted) out.mode |= invert_bit;
  if (d.take("ftz")) out.mode |= flush_bit;
  if (const int combination = d.take_one_of({"and", "or", "xor"}); combination >= 0) {
    out.mode |= combination;
    out.operand[3] = d.predicate(d.operand(3));
  }
  const auto choose = [&]<class T>(T) { return comparer_for<T>(comparison.test); };
  out.run = type.kind == 'f' ? for_float(type, choose) : for_integer(type, choose);
  d.require(out.run);
  return true;
}

}  // namespace simgpu
