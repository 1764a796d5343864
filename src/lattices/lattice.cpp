#include <throng/lattices/lattice.hpp>

#include <throng/core/error.hpp>

#include <fmt/format.h>

namespace throng {

Lattice::Lattice(std::int64_t width, std::int64_t height, bool periodic)
    : width_(static_cast<Index>(width)),
      height_(static_cast<Index>(height)),
      per_width_(1 / static_cast<double>(max<std::int64_t>(width, 1))),
      periodic_(periodic ? 1 : 0) {
  if (width < 1 || height < 1) {
    throw InputError(fmt::format(
        "a lattice of size {} x {} has no cells; both sides must be at least 1", width, height));
  }
  // A site plus an offset of one side must fit an Index too.
  constexpr Index max_side = max_index / 2;
  if (width > max_side || height > max_side || width * height >= max_index) {
    throw InputError(fmt::format(
        "a lattice of size {} x {} is too big for 32-bit cell indices: the limit is {} cells "
        "(46340 x 46340), and {} along one side",
        width, height, max_index - 1, max_side));
  }
  held_ = end_own_ = cells();
}

}  // namespace throng
