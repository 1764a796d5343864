#pragma once

#include <throng/passes/detail/pass.hpp>

namespace throng::detail {

/// Cells over two axes of a space, about as wide as the reach. Where there would be far more of
/// them than agents, the space is folded onto fewer.
struct FoldedCells {
  /// The axes of the space that the two sides run along.
  Vec2i axes, counts;
  Vec2d per_length;

  /// For the agents of these populations. Throws InputError on a period or a reach out of range.
  static FoldedCells over(Vec<double, 4> periods, int dimensions, double reach, double epsilon,
                          std::span<const Participant> populations);

  /// A vector's components along the two sides.
  template <class V>
  THRONG_FUNCTION Vec2d project(const V& vector) const {
    if constexpr (dimensions<V> == 1) {
      return {axes.x == 0 ? vector.x : 0, axes.y == 0 ? vector.x : 0};
    } else {
      Vec2d flat{};
      unroll<dimensions<V>>([&](int axis) {
        flat = {axes.x == axis ? vector[axis] : flat.x, axes.y == axis ? vector[axis] : flat.y};
      });
      return flat;
    }
  }

  THRONG_FUNCTION double unfolded(double at, int side) const {
    return math::floor(at * per_length[side]);
  }

  THRONG_FUNCTION Index folded(double place, int side) const {
    const double count = counts[side];
    return static_cast<Index>(
        place >= 0 && place < count
            ? place
            : clamp(place - count * math::floor(place / count), 0.0, count - 1));
  }

  THRONG_FUNCTION bool are_adjacent(Index a, Index b, int side) const {
    const Index apart = max(a - b, b - a);
    return min(apart, counts[side] - apart) <= 1;
  }
};

}  // namespace throng::detail
