#include <throng/io/draw.hpp>

#include "agents/any_number.hpp"

namespace throng::detail {

Window window_of(const ColumnStore& agents) {
  if (agents.total() == 0) return {{0, 0}, {1, 1}};
  Vec2d low, high;
  const Column* column = agents.find("pos");
  const Column* end = agents.columns().data() + agents.columns().size();
  for (int axis = 0; axis < 2 && column != end && column->field == "pos"; ++axis, ++column) {
    const Extremes range = extremes(agents.executor(), agents.size(), AnyNumber(agents, *column));
    low[axis] = static_cast<float>(range.least());
    high[axis] = static_cast<float>(range.greatest());
  }
  const Vec2d margin = splat<2>(low == high ? 1 + length(low) / 1e6 : length(high - low) / 200);
  return {low - margin, high + margin};
}

}  // namespace throng::detail
