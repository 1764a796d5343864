#pragma once

#include <throng/sequential/detail/turn_order.hpp>

namespace throng::detail {

/// Squares of cells, at least as wide as the reach, on a torus. An agent touches nothing further
/// than `margin` blocks from its own.
struct ReachBlocks {
  explicit ReachBlocks(const Footprints& footprints)
      : width(footprints.width),
        side(max(footprints.reach, 1)),
        margin(min(footprints.reach, 1)),
        across(max(1, footprints.width / side)),
        down(max(1, footprints.height / side)),
        per_width(1.0 / max(width, 1)),
        per_side(1.0 / side) {}

  Index count() const { return across * down; }

  THRONG_FUNCTION Vec2i of(Index cell) const {
    const Index y = quotient(cell, per_width), x = cell - y * width;
    return {min(quotient(x, per_side), across - 1), min(quotient(y, per_side), down - 1)};
  }

  /// Exact, and unlike an integer division it vectorises.
  THRONG_FUNCTION static Index quotient(Index number, double reciprocal) {
    return static_cast<Index>((number + 0.5) * reciprocal);
  }

  /// For an `at` that is at most a few sizes outside.
  THRONG_FUNCTION static Index around(Index at, Index size) {
    while (at < 0) at += size;
    while (at >= size) at -= size;
    return at;
  }

  Index width, side, margin, across, down;
  double per_width, per_side;
};

/// The cell that the agent of each rank starts on.
struct StartingCell {
  View<const SlotNode> nodes;
  View<const Index> slots;
  THRONG_FUNCTION Index operator()(Index rank) const { return nodes(slots(rank)).cell; }
};

}  // namespace throng::detail
