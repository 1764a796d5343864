#pragma once

#include <throng/core/types.hpp>

#include <limits>

namespace throng::xmml {

/// Goes between a cast to the integer T and its operand. C leaves a floating-point number that does
/// not fit undefined, and CUDA clamps it. Anything else is cast as usual.
template <class T>
class CudaCast {
 public:
  template <class From>
  THRONG_FUNCTION constexpr explicit CudaCast(From from) : value_(converted(from)) {}

  THRONG_FUNCTION constexpr operator T() const { return value_; }

 private:
  template <class From>
  THRONG_FUNCTION static constexpr T converted(From from) {
    if constexpr (std::is_floating_point_v<From>) {
      using Limits = std::numeric_limits<T>;
      // Only from float to 32 bits does NaN give 0, and otherwise the highest bit.
      if (!(from >= 0 || from < 0))
        return sizeof(From) + sizeof(T) == 8 ? 0
               : Limits::is_signed           ? Limits::min()
                                             : Limits::max() / 2 + 1;
      if (from <= static_cast<From>(Limits::min())) return Limits::min();
      if (from >= static_cast<From>(Limits::max())) return Limits::max();
    }
    return (T)from;  // Also of a pointer.
  }

  T value_;
};

}  // namespace throng::xmml
