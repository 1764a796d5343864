#pragma once

#include <throng/sequential/detail/turn_order.hpp>

#include <bit>

namespace throng::detail {

/// Squares of cells, at least as wide as the reach, on a torus. An agent touches nothing further
/// than `margin` blocks from its own.
struct ReachBlocks {
  explicit ReachBlocks(const Footprints& footprints)
      : width(footprints.width),
        side(max(footprints.reach, 1)),
        margin(min(footprints.reach, 1)),
        across(max(1, footprints.width / footprints.grain / side)),
        down(max(1, footprints.height / side)),
        per_width(1.0 / max(width, 1)),
        per_side(1.0 / side),
        per_block(per_side / footprints.grain) {}

  Index count() const { return across * down; }

  THRONG_FUNCTION Vec2i of(Index cell) const {
    const Index y = quotient(cell, per_width), x = cell - y * width;
    return {min(quotient(x, per_block), across - 1), min(quotient(y, per_side), down - 1)};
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
  double per_width, per_side, per_block;
};

/// The cut of the lattice into bands, and of the loop into slices. Each band has a group of turns
/// for each value of the top `bits` of their keys, and a slice is some of those.
struct BandCut {
  static constexpr Index most_groups = 4096;

  BandCut(const ReachBlocks& all, Index turns, Index band_count, Index slice_count)
      : blocks(all), bands(band_count), slices(slice_count) {
    while ((1 << bits) < slices || (turns / groups() > 3500 && 2 * groups() <= most_groups / 4))
      ++bits;
  }

  Index groups() const { return bands << bits; }
  Index top(Index band) const {
    return static_cast<Index>(std::int64_t{band} * blocks.down / bands);
  }
  Index middle(Index band) const { return (top(band) + top(band + 1)) / 2; }
  Index band_of(Index row) const {
    return static_cast<Index>(((row + 1.0) * bands - 0.5) * per_down);
  }

  ReachBlocks blocks;
  Index bands, slices;
  int bits = 0;
  double per_down = 1.0 / blocks.down;
};

/// Turns that are in order within each group.
struct GroupedTurns {
  View<QueuedTurn> turns;
  /// Every `stride`-th is where a group starts.
  View<const Index> starts;
  Index stride;

  /// Those of the groups from `first` up to `end`.
  TurnRun of(Index first, Index end) const {
    const auto start = [&](Index group) {
      if (group * stride >= static_cast<Index>(starts.size()))
        return static_cast<Index>(turns.size());
      return group == 0 ? 0 : starts(group * stride);
    };
    return {start(first), start(end)};
  }
};

}  // namespace throng::detail
