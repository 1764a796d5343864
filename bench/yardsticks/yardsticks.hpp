// What Throng's speed is measured against. Each returns milliseconds per step.
#pragma once

namespace yardsticks {

/// Schelling as a careful person writes it for one core: first come, first served, without ids.
double schelling_serial(int side, double occupancy, int steps, bool local);

}  // namespace yardsticks
