// What Throng's speed is measured against. Each returns milliseconds per step.
#pragma once

namespace yardsticks {

/// Schelling as a careful person writes it for one core: first come, first served, without ids.
double schelling_serial(int side, double occupancy, int steps, bool local);

/// nanoflann at its best: points already in cell order, no result lists, all OpenMP threads. A step
/// builds the tree and sums the offsets to all neighbours within radius 1, in a cube of `width`.
double nanoflann_pass(int agents, float width, int steps);

}  // namespace yardsticks
