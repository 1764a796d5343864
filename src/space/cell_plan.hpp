// Sizing cells, on the host.
#pragma once

#include <throng/space/detail/partitioner.hpp>

namespace throng::detail {

/// A pass as the planning of cells sees it.
struct PassGeometry {
  int dims;
  int depth_correction;
  Index seers, seen;
  double low[max_dims], high[max_dims], periods[max_dims];
  /// No neighbours' positions differ by more: the range, the extents, and any rounding error.
  double reach[max_dims];
  /// The same without the extents.
  double range[max_dims];
};

/// About two cells an agent at the most; more only for a positive depth correction.
Cells plan_grid(const PassGeometry& geometry);
Cells plan_hash_grid(const PassGeometry& geometry);
/// The cells through which the tree's curve runs: a power of two along every axis.
Cells plan_curve(const PassGeometry& geometry);

/// The product over the axes; it fits an Index for a grid.
double cell_count(const Cells& cells);
bool is_folded(const Cells& cells);
int bits_for(std::int64_t count);

}  // namespace throng::detail
