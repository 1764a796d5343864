#include <throng/core/detail/vector_access.hpp>

namespace throng::detail {

const std::uint8_t hidden_one = 1;
const int hidden_zero = 0;

}  // namespace throng::detail
