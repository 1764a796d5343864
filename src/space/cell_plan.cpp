#include "cell_plan.hpp"

#include <algorithm>
#include <bit>

namespace throng::detail {
namespace {

/// Cells are this much longer than they need be, which covers the rounding in cell_of().
constexpr double spare = 1e-5;
/// Cells to a range along x. Short ones trim the ends of each run.
constexpr double cuts_along_x = 4;

void set_cells(CellAxis& axis, double cells) {
  axis.cells = static_cast<Index>(cells);
  axis.per_cells = 1 / cells;
  axis.folded = cells <= axis.last - axis.first;
}

void divide_period(CellAxis& axis, const PassGeometry& geometry, int a, double cells) {
  axis.per_length = cells / geometry.periods[a];
  axis.last = cells - 1;
}

/// An axis with `cuts` cells to a `length`, and as many cells as that takes.
CellAxis cut_axis(const PassGeometry& geometry, int a, double length, double cuts) {
  CellAxis axis;
  axis.per_length = std::ldexp(cuts, geometry.depth_correction) / (length * (1 + spare));
  axis.periodic = geometry.periods[a] > 0;
  const auto limited = [](double cell) {
    return std::floor(clamp(cell, -CellAxis::farthest, CellAxis::farthest));
  };
  if (axis.periodic) {
    divide_period(axis, geometry, a, max(1.0, limited(geometry.periods[a] * axis.per_length)));
  } else {
    // A far-off stray must not move the origin, or all the others would share the last cell.
    axis.origin = clamp(0.0, geometry.low[a], geometry.high[a]);
    axis.first = limited((geometry.low[a] - axis.origin) * axis.per_length);
    axis.last = limited((geometry.high[a] - axis.origin) * axis.per_length);
  }
  set_cells(axis, axis.last - axis.first + 1);
  const double reach = std::ceil(geometry.reach[a] * axis.per_length + spare / 16);
  axis.reach = static_cast<Index>(min<double>(reach, axis.cells));
  return axis;
}

/// Makes a periodic axis a whole number of `unit` cells long, so that they tile it.
void fit_period(CellAxis& axis, const PassGeometry& geometry, int a, Index unit) {
  if (!axis.periodic || axis.cells <= unit) return;
  divide_period(axis, geometry, a, axis.cells - axis.cells % unit);
  set_cells(axis, axis.last + 1);
}

void fold(CellAxis& axis, const PassGeometry& geometry, int a, Index cells) {
  if (axis.cells <= cells) return;
  fit_period(axis, geometry, a, cells);
  set_cells(axis, cells);
  axis.reach = min(axis.reach, cells);
}

Cells cut_rows(const PassGeometry& geometry, double cuts) {
  Cells cells;
  for (int a = 0; a < geometry.dims; ++a)
    cells.axes[a] = cut_axis(geometry, a, geometry.reach[a], a == 0 ? cuts : 1);
  // Sparse seers would otherwise sweep up all the agents that lie between them.
  if (geometry.seen / 2 > geometry.seers) cells.max_span = 4 * cells.axes[0].reach;
  return cells;
}

}  // namespace

double cell_count(const Cells& cells) {
  double count = 1;
  for (const CellAxis& axis : cells.axes) count *= axis.cells;
  return count;
}

bool is_folded(const Cells& cells) {
  return std::any_of(std::begin(cells.axes), std::end(cells.axes),
                     [](const CellAxis& axis) { return axis.folded; });
}

int bits_for(std::int64_t count) {
  return static_cast<int>(
      std::bit_width(static_cast<std::uint64_t>(max<std::int64_t>(count, 1) - 1)));
}

Cells plan_grid(const PassGeometry& geometry) {
  const double usual = max(4096.0, 2.0 * max(geometry.seers, geometry.seen));
  const double budget =
      min(0x1p30, std::ldexp(usual, max(0, geometry.depth_correction) * (geometry.dims - 1)));
  Cells cells = cut_rows(geometry, cuts_along_x);
  for (const double cuts : {2.0, 1.0}) {
    if (cell_count(cells) > budget) cells = cut_rows(geometry, cuts);
  }
  if (cell_count(cells) <= budget) return cells;

  // Shortest axis first: each takes what it needs of an equal share of what is left.
  int order[max_dims] = {0, 1, 2, 3};
  std::sort(order, order + max_dims,
            [&](int a, int b) { return cells.axes[a].cells < cells.axes[b].cells; });
  double left = budget;
  for (int i = 0; i < max_dims; ++i) {
    CellAxis& axis = cells.axes[order[i]];
    fold(axis, geometry, order[i],
         static_cast<Index>(max(1.0, std::pow(left, 1.0 / (max_dims - i)))));
    left /= axis.cells;
  }
  return cells;
}

Cells plan_hash_grid(const PassGeometry& geometry) {
  constexpr int most_bucket_bits = 20;
  Cells cells = cut_rows(geometry, cuts_along_x);
  int tile_bits = 0;
  int row_bits = 0;
  for (int a = 1; a < geometry.dims; ++a) {
    CellAxis& axis = cells.axes[a];
    const int needed = bits_for(2 * axis.reach + 1);
    // A short axis is one tile: trimming it to whole tiles would stretch its cells too much.
    axis.tile_bits = bits_for(axis.cells) <= needed + 1 ? bits_for(axis.cells) : needed;
    fit_period(axis, geometry, a, 1 << axis.tile_bits);
    tile_bits += axis.tile_bits;
    row_bits += bits_for(axis.cells);
  }
  // Sparse enough that rows seldom collide, and no larger, since each bit has to be sorted.
  const int wanted =
      std::min({row_bits + 5, bits_for(max(geometry.seers, geometry.seen) / 4), most_bucket_bits});
  const int bucket_bits = geometry.dims == 1 ? 0 : max(tile_bits, wanted);
  cells.bucket_mask = (1U << bucket_bits) - 1;
  cells.x_bits = min(bits_for(cells.axes[0].cells), min(30, 32 - bucket_bits));
  fold(cells.axes[0], geometry, 0, 1 << cells.x_bits);
  return cells;
}

Cells plan_curve(const PassGeometry& geometry) {
  constexpr double cuts = 4;
  Cells cells;
  int bits = 1;
  for (int a = 0; a < geometry.dims; ++a) {
    cells.axes[a] = cut_axis(geometry, a, geometry.range[a], cuts);
    bits = max(bits, bits_for(cells.axes[a].cells));
  }
  for (int a = 0; a < geometry.dims; ++a)
    set_cells(cells.axes[a], 1 << min(bits, min(30, 64 / geometry.dims)));
  return cells;
}

}  // namespace throng::detail
