// cvt: between integers, between floating-point numbers, and from one kind to the other.
#include <algorithm>

#include "floats.hpp"

namespace simgpu {
namespace {

constexpr u32 whole_bit = 16;  ///< .rni, .rzi, .rmi or .rpi

template <class T>
T to_whole(u32 mode, T x) {
  switch (mode & rounding_bits) {
    case 0: return std::nearbyint(x);
    case 1: return std::trunc(x);
    case 2: return std::floor(x);
    default: return std::ceil(x);
  }
}

/// Saturates. NaN gives 0, or just the top bit if either type has 64 bits.
template <class To, class From>
To float_to_integer(u32 mode, From x) {
  using Range = std::numeric_limits<To>;
  if (x != x) return sizeof(From) == 8 || sizeof(To) == 8 ? To(u64{1} << (8 * sizeof(To) - 1)) : 0;
  x = to_whole(mode, flushed(mode, x));
  return x <= From(Range::min()) ? Range::min() : x >= From(Range::max()) ? Range::max() : To(x);
}

template <class To, class From>
Handler converter(u32 mode) {
  if constexpr (std::is_floating_point_v<To>) {
    if (mode == 0) return vectorised<From>([](From x) { return canonical(To(x)); });
    return lane_by_lane<From>([](u32 how, From x) {
      x = flushed(how, x);
      if constexpr (std::is_floating_point_v<From>) x = how & whole_bit ? to_whole(how, x) : x;
      return finished(how, how & whole_bit ? To(x)
                                           : rounded(
                                                 how, [](From y) { return To(y); }, x));
    });
  } else if constexpr (std::is_floating_point_v<From>) {
    return lane_by_lane<From>([](u32 how, From x) { return float_to_integer<To>(how, x); });
  } else {
    if (!(mode & saturate_bit)) return vectorised<From>([](From x) { return To(x); });
    return lane_by_lane<From>([](u32, From x) {
      using Range = std::numeric_limits<To>;
      return To(std::clamp<__int128>(x, Range::min(), Range::max()));
    });
  }
}

template <class F>
Handler for_number(Type type, F choose) {
  return type.kind == 'f' ? for_float(type, choose) : for_integer_or_byte(type, choose);
}

}  // namespace

bool decode_convert(Decoder& d) {
  if (d.opcode != "cvt") return false;
  const Type to = d.take_type(), from = d.take_type();
  const int rounding = d.take_one_of({"rn", "rz", "rm", "rp", "rni", "rzi", "rmi", "rpi"});
  d.out.mode = take_flush_and_saturate(d) | (rounding >= 4 ? whole_bit : 0);
  if (rounding >= 0) d.out.mode |= rounding & rounding_bits;
  const Handler run = for_number(to, [&]<class To>(To) {
    return for_number(from, [&]<class From>(From) { return converter<To, From>(d.out.mode); });
  });
  d.bind(run, {from});
  return true;
}

}  // namespace simgpu
