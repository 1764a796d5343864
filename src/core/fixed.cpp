#include <throng/core/fixed.hpp>

namespace throng::detail {

template <std::floating_point T>
FixedPoint<T>::FixedPoint(T bound, std::string_view owner) : bound_(bound) {
  constexpr T largest = sizeof(T) == 4 ? 1e30 : 1e290;
  if (!(bound >= 1 / largest && bound <= largest)) {
    throw InputError(fmt::format("{}: the bound of a sum is {}; it must be between {} and {}",
                                 owner, bound, 1 / largest, largest));
  }
  int exponent = 0;
  if (std::frexp(bound, &exponent) == T(0.5)) --exponent;
  unit_ = std::ldexp(T(1), exponent - (mantissa_bits<T> - 1));
  offset_ = rounder<T> * unit_;
}

template FixedPoint<float>::FixedPoint(float, std::string_view);
template FixedPoint<double>::FixedPoint(double, std::string_view);

}  // namespace throng::detail
