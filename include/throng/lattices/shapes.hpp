// The cells around a cell.
#pragma once

#include <throng/lattices/lattice.hpp>

namespace throng {

/// The cells at most `reach` away along each axis.
struct Moore {
  /// At least 0.
  Index reach = 1;
  /// How far it reaches to each side, `dy` rows away.
  THRONG_FUNCTION Index reach_in_row(Index /*dy*/) const { return reach; }
};

/// The cells at most `reach` steps away.
struct VonNeumann {
  /// At least 0.
  Index reach = 1;
  /// How far it reaches to each side, `dy` rows away.
  THRONG_FUNCTION Index reach_in_row(Index dy) const { return reach - max(dy, -dy); }
};

namespace detail {

/// The lowest and highest offset along an axis of `size` cells. On a small torus a cell is seen
/// once, at its nearest offset.
THRONG_FUNCTION Vec2i offsets_within(const Lattice& lattice, Index reach, Index size) {
  if (lattice.is_periodic()) return {-min(reach, size / 2), min(reach, (size - 1) / 2)};
  return {-min(reach, size - 1), min(reach, size - 1)};
}

/// Those of them that stay on the lattice, from the place `at` along that axis.
THRONG_FUNCTION Vec2i offsets_from(const Lattice& lattice, Index reach, Index at, Index size) {
  return lattice.is_periodic() ? offsets_within(lattice, reach, size)
                               : Vec2i{-min(reach, at), min(reach, size - 1 - at)};
}

/// The one of those that leads from a site to another.
THRONG_FUNCTION Vec2i offset_between(const Lattice& lattice, Vec2i from, Vec2i to) {
  return make_vec<2>([&](int axis) {
    const Index size = axis == 0 ? lattice.width() : lattice.height(),
                direct = to[axis] - from[axis];
    const Index lap = lattice.is_periodic() ? size : 0;
    return direct - (direct > (size - 1) / 2 ? lap : 0) + (direct < -(size / 2) ? lap : 0);
  });
}

}  // namespace detail
}  // namespace throng
