#include <throng/space/lattice.hpp>

#include <throng/core/error.hpp>

#include "distributed/bands.hpp"

#include <fmt/core.h>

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

Lattice Lattice::split(Simulation& simulation, Index reach) const {
  if (reach < 0) throw InputError("the reach of a lattice that is split cannot be negative");
  const detail::Ranks& ranks = simulation.executor().ranks();
  if (!ranks.several()) return *this;
  const detail::Share rows = ranks.share_of(height_);
  const std::int64_t wanted = rows.size + 2 * std::int64_t{reach};
  const Index above = wanted < height_ ? reach : 0;
  Lattice band = *this;
  band.top_ = wrap(static_cast<Index>(rows.first) - above, height_);
  band.held_ = static_cast<Index>(min<std::int64_t>(wanted, height_)) * width_;
  band.first_own_ = above * width_;
  band.end_own_ = band.first_own_ + static_cast<Index>(rows.size) * width_;
  band.ranks_ = ranks.count;
  band.reach_ = min(reach, height_);
  detail::settle_agents_on(band, simulation);
  return band;
}

void detail::require_reach(const Lattice& lattice, const Executor& executor, Index reach) {
  if (lattice.reach() == max_index)
    executor.ranks().require_one("a model whose Lattice does not come from split()");
  if (min(reach, lattice.height()) <= lattice.reach()) return;
  throw InputError(fmt::format("the lattice was split for a reach of {}, and is now asked for {}",
                               lattice.reach(), reach));
}

}  // namespace throng
