// How finely the tree's curve cuts space for the k nearest, which have no range to go by.
#pragma once

#include <throng/core/launch.hpp>
#include <throng/space/detail/tree.hpp>

#include "cell_plan.hpp"

namespace throng::detail {

/// Counts the leaves that start a long stretch of different positions in one cell, whose order is
/// then mere chance.
template <class Real>
struct CountCrowdedLeaves {
  static constexpr Index stretch = 3 * Tree<Real>::fan;

  Points<Real> points;
  Cells cells;
  int dims;

  THRONG_FUNCTION void operator()(Index leaf, Tally<Index>& crowded) const {
    bool shares_cell = true, differs = false;
    THRONG_DETAIL_UNROLL
    for (int a = 0; a < max_dims; ++a) {
      if (a >= dims) break;
      const Real* at = points.along(a) + leaf * Tree<Real>::fan;
      shares_cell &= cells.axes[a].cell_of(at[0]) == cells.axes[a].cell_of(at[stretch]);
      differs |= at[0] != at[stretch];
    }
    crowded.value += shares_cell && differs ? 1 : 0;
  }
};

/// Starts from a cell for each agent, and refines that until no clump is left unresolved.
class CurveResolution {
 public:
  Cells plan(PassGeometry geometry) const {
    double longest = 0;
    for (int a = 0; a < geometry.dims; ++a)
      longest = max(longest, geometry.high[a] - geometry.low[a]);
    const double spacing =
        longest / std::pow(max(geometry.seen, geometry.seers), 1.0 / geometry.dims);
    geometry.depth_correction = 0;
    // The curve has four cells to a range.
    for (int a = 0; a < geometry.dims; ++a)
      geometry.reach[a] = geometry.range[a] = max(1e-18, std::ldexp(4 * spacing, -3 * level_));
    return plan_curve(geometry);
  }

  /// Clumps may have dissolved, so now and then it tries a coarser one.
  void begin_pass() {
    if (++passes_ % 32 == 0) level_ = max(0, level_ - 1);
  }

  /// For agents that have been sorted into `cells`. Returns whether to plan and sort again.
  template <class Real>
  bool refine(const Executor& executor, const Points<Real>& points, const Cells& cells, int dims) {
    constexpr int finest = 24;
    const Index leaves = max(0, points.size - CountCrowdedLeaves<Real>::stretch) / Tree<Real>::fan;
    const double crowded = reduce<Tally<Index>>(executor, "throng::space::tree::crowding", leaves,
                                                CountCrowdedLeaves<Real>{points, cells, dims})
                               .value;
    // At the worst they are all in one cell, and each is tested against all.
    if (level_ == finest || crowded * crowded <= 4.0 * leaves) return false;
    ++level_;
    return true;
  }

 private:
  int level_ = 0;
  std::uint32_t passes_ = 0;
};

}  // namespace throng::detail
