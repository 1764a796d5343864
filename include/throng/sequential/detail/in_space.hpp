#pragma once

#include <throng/sequential/detail/folded_cells.hpp>
#include <throng/sequential/detail/turn_order.hpp>
#include <throng/sequential/reach.hpp>

namespace throng::detail {

/// A SpaceReach, as kernels use it.
template <class V>
struct InSpace : SpaceReach<V> {
  using Position = V;
  static constexpr Index most_mirrored = 768;

  FoldedCells grid;

  THRONG_FUNCTION bool is_unlimited() const { return this->unlimited; }
  THRONG_FUNCTION static bool is_exclusive() { return false; }
  /// The rows of a mirror. Among so few agents, vectors test all sooner than lists are walked.
  static Index mirrored(Index agents, Index room, bool is_loop) {
    return is_loop && agents + std::int64_t{room} <= most_mirrored ? agents + room : 0;
  }
  Index lists() const { return grid.counts.x * grid.counts.y; }
  Footprints footprints() const {
    return {is_unlimited() ? Footprints::everything : Footprints::cells, 1, grid.counts.x,
            grid.counts.y};
  }

  THRONG_FUNCTION static Vec2d flat(const V& pos) {
    return {pos.x, dimensions<V> > 1 ? pos[1] : 0};
  }

  THRONG_FUNCTION Vec2i site_of(const V& pos) const {
    const Vec2d at = grid.project(pos);
    return make_vec<2>([&](int side) { return grid.folded(grid.unfolded(at[side], side), side); });
  }

  /// Brings its `pos` into the periods.
  template <class B>
  THRONG_FUNCTION Index cell_of(B& agent) const {
    bool is_inside = true;
    unroll<dimensions<V>>([&](int axis) {
      is_inside &= (agent.pos[axis] >= 0) & (agent.pos[axis] < this->periods[axis]);
    });
    if (!is_inside) {
      if (!has_finite_position(agent)) return none;
      agent.pos = wrap(agent.pos, this->periods);
    }
    const Vec2i site = site_of(agent.pos);
    return site.y * grid.counts.x + site.x;
  }

  THRONG_FUNCTION V offset(const V& from, const V& to) const {
    return make_vec<dimensions<V>>([&](int axis) {
      const auto apart = to[axis] - from[axis], period = this->periods[axis];
      return apart > period / 2 ? apart - period : apart < -period / 2 ? apart + period : apart;
    });
  }
};

/// A Sphere with a centre of its own.
template <class V>
struct SphereAt {
  V centre;
  ScalarOf<V> radius;
};

template <class V>
InSpace<V> where_for(const SpaceReach<V>& reach, std::span<const Participant> populations) {
  Vec<double, 4> periods{};
  for (int axis = 0; axis < dimensions<V>; ++axis) periods[axis] = reach.periods[axis];
  return {reach, FoldedCells::over(periods, dimensions<V>, reach.distance,
                                   std::numeric_limits<ScalarOf<V>>::epsilon(), populations)};
}

}  // namespace throng::detail
