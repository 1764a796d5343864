#pragma once

#include <throng/space/structure.hpp>

#include "cell_plan.hpp"

namespace throng::detail {

/// Chooses the structure of one pass. It goes by counted work, not by the clock, so a busy machine
/// does not sway it. Costs are in candidates tested for each group of seers.
class Chooser {
 public:
  Structure choose(const PassGeometry& geometry, int lanes);
  /// How many candidates a structure that it chose gave.
  void report(Structure chosen, std::int64_t candidates);

 private:
  Structure current_ = Structure::grid;
  /// By structure: what it costs besides candidates, and in all when last tried, or 0.
  std::array<double, 5> overheads_{}, costs_{};
  double groups_ = 1;
};

}  // namespace throng::detail
