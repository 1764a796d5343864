#include <throng/core/detail/vector_access.hpp>

namespace throng::detail {

const std::uint8_t hidden_one = 1;

int hidden_zero() {
  int zero = 0;
#ifndef THRONG_DETAIL_DEVICE_PASS
  __asm__("" : "+r"(zero));
#endif
  return zero;
}

}  // namespace throng::detail
