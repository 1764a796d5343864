#include "chooser.hpp"

namespace throng::detail {

Structure Chooser::choose(const PassGeometry& geometry, int lanes) {
  constexpr Index few = 64;
  bool large_agents = false;
  bool all_in_reach = true;
  for (int a = 0; a < geometry.dims; ++a) {
    large_agents |= geometry.reach[a] > 1.5 * geometry.range[a];
    all_in_reach &= geometry.high[a] - geometry.low[a] <= 2 * geometry.range[a];
  }
  const bool brute = geometry.seen <= few || geometry.seers <= 2 || all_in_reach;
  // A grid that fits, over agents of like size, tests no more pairs than the others and builds
  // fastest.
  if (brute || !(large_agents || is_folded(plan_grid(geometry)))) {
    costs_ = {};
    return current_ = brute ? Structure::brute : Structure::grid;
  }

  // Measured on a CPU with the neighbours model: building and walking, for each agent sorted.
  groups_ = max(1.0, static_cast<double>(geometry.seers) / lanes);
  const double sorted = max(geometry.seers, geometry.seen) / groups_;
  const auto overhead = [&](Structure structure) -> double& {
    return overheads_[static_cast<int>(structure)];
  };
  overhead(Structure::grid) = 16 * sorted;
  overhead(Structure::hash) = 28 * sorted;
  overhead(Structure::tree) = 32 * sorted;

  // One that has not been tried is taken at its best, so it gets a turn only if it could win.
  double lowest = infinity<double>;
  for (const Structure structure : {Structure::grid, Structure::hash, Structure::tree}) {
    if (structure == Structure::tree && !large_agents) continue;
    const double cost = costs_[static_cast<int>(structure)];
    const double expected = cost > 0 ? cost : overhead(structure);
    if (expected < lowest) current_ = structure;
    lowest = min(lowest, expected);
  }
  return current_;
}

void Chooser::report(Structure chosen, std::int64_t candidates) {
  constexpr double drift = 1.3;
  const auto index = static_cast<int>(chosen);
  const double cost = overheads_[index] + static_cast<double>(candidates) / groups_;
  const double before = costs_[index];
  if (before > 0 && cost < before * drift && cost > before / drift) return;
  // The agents have moved so much that what is known of the other structures is out of date.
  if (before > 0) costs_ = {};
  costs_[index] = cost;
}

}  // namespace throng::detail
