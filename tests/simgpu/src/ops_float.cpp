// Floating-point arithmetic.
#include <cstdio>

#include "floats.hpp"

namespace simgpu {
namespace {

/// The handler of an IEEE operation: vectorised when it rounds to nearest and no more.
template <class... T, class F>
Handler arithmetic(u32 mode, F) {
  if (mode == 0) return vectorised<T...>([](T... x) { return canonical(F{}(x...)); });
  return lane_by_lane<T...>(
      [](u32 how, T... x) { return finished(how, rounded(how, F{}, flushed(how, x)...)); });
}

/// A number wins against NaN, and -0 is less than +0.
template <bool largest, class T>
T extreme(T a, T b) {
  const u64 signs = largest ? to_bits(a) & to_bits(b) : to_bits(a) | to_bits(b);
  const T chosen = ((largest ? a > b : a < b) | (b != b)) ? a : b;
  return a == b ? from_bits<T>(signs) : chosen;
}

template <class T>
Handler exact_handler(std::string_view op, u32 mode) {
  if (op == "add") return arithmetic<T, T>(mode, [](T a, T b) { return a + b; });
  if (op == "sub") return arithmetic<T, T>(mode, [](T a, T b) { return a - b; });
  if (op == "mul") return arithmetic<T, T>(mode, [](T a, T b) { return a * b; });
  if (op == "div") return arithmetic<T, T>(mode, [](T a, T b) { return a / b; });
  if (op == "rcp") return arithmetic<T>(mode, [](T a) { return 1 / a; });
  if (op == "sqrt") return arithmetic<T>(mode, [](T a) { return std::sqrt(a); });
  if (op == "fma" || op == "mad") {
    return arithmetic<T, T, T>(mode, [](T a, T b, T c) { return std::fma(a, b, c); });
  }
  if (op == "min") return arithmetic<T, T>(mode, [](T a, T b) { return extreme<false>(a, b); });
  if (op == "max") return arithmetic<T, T>(mode, [](T a, T b) { return extreme<true>(a, b); });
  if (op == "abs") return arithmetic<T>(mode, [](T a) { return std::abs(a); });
  if (op == "neg") return arithmetic<T>(mode, [](T a) { return -a; });
  if (op == "copysign") return vectorised<T, T>([](T a, T b) { return std::copysign(b, a); });
  return nullptr;
}

template <class T>
Handler nan_keeping_handler(std::string_view op) {
  constexpr T nan = std::numeric_limits<T>::quiet_NaN();
  if (op == "min") {
    return lane_by_lane<T, T>([](u32 how, T a, T b) {
      return finished(how, std::isunordered(a, b) ? nan : extreme<false>(a, b));
    });
  }
  if (op != "max") return nullptr;
  return lane_by_lane<T, T>([](u32 how, T a, T b) {
    return finished(how, std::isunordered(a, b) ? nan : extreme<true>(a, b));
  });
}

/// The PTX manual bounds the error of these but does not give their bits, so the user is told.
template <class T, class F>
Handler approximation(F) {
  return [](Warp& warp, const Instruction& in, u32 mask) {
    if (warp.counts.approximations++ == 0) {
      std::fprintf(stderr,
                   "simgpu: note: a GPU may round the approximation at %s:%u otherwise, in %s\n",
                   warp.kernel.module->code.ptx_file.c_str(), in.line, warp.kernel.name.c_str());
    }
    const auto flush = [&](T x) { return in.mode & flush_bit ? flush_subnormal(x) : x; };
    for (const u32 lane : Lanes{mask}) {
      const T a = flush(from_bits<T>(warp.row(in.operand[1])[lane]));
      const T b = flush(from_bits<T>(warp.row(in.operand[2])[lane]));
      u64 bits = to_bits(canonical(flush(T(F{}(a, b)))));
      if (sizeof(T) == 8 && in.mode & flush_bit) bits &= ~u64{0} << 32;  // only the upper word
      warp.row(in.operand[0])[lane] = bits;
    }
  };
}

template <class T>
Handler approximate_handler(std::string_view op) {
  if (op == "div") return approximation<T>([](double a, double b) { return a / b; });
  if (op == "rcp") return approximation<T>([](double a, double) { return 1 / a; });
  if (op == "sqrt") return approximation<T>([](double a, double) { return std::sqrt(a); });
  if (op == "rsqrt") return approximation<T>([](double a, double) { return 1 / std::sqrt(a); });
  if (op == "ex2") return approximation<T>([](double a, double) { return std::exp2(a); });
  if (op == "lg2") return approximation<T>([](double a, double) { return std::log2(a); });
  if (op == "sin") return approximation<T>([](double a, double) { return std::sin(a); });
  if (op == "cos") return approximation<T>([](double a, double) { return std::cos(a); });
  if (op == "tanh") return approximation<T>([](double a, double) { return std::tanh(a); });
  return nullptr;
}

}  // namespace

bool decode_float(Decoder& d) {
  if (d.last_type().kind != 'f') return false;
  const Type type = d.take_type();
  const bool approximate = d.take("approx") || d.take("full"), keeps_nan = d.take("NaN");
  d.out.mode = std::max(0, d.take_one_of({"rn", "rz", "rm", "rp"})) | take_flush_and_saturate(d);
  const Handler run = for_float(type, [&]<class T>(T) {
    if (approximate) return approximate_handler<T>(d.opcode);
    return keeps_nan ? nan_keeping_handler<T>(d.opcode) : exact_handler<T>(d.opcode, d.out.mode);
  });
  if (d.opcode == "fma" || d.opcode == "mad") {
    d.bind(run, {type, type, type});
  } else if (d.operands.size() == 3) {
    d.bind(run, {type, type});
  } else {
    d.bind(run, {type});
  }
  return true;
}

}  // namespace simgpu
