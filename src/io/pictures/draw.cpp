#include <throng/io/draw.hpp>

#include "agents/any_number.hpp"

namespace throng::detail {

/// The colour of a cell that holds a number.
struct ColourOfNumber {
  AnyNumber number;
  double low, high;
  bool is_enum;

  THRONG_FUNCTION Colour operator()(Index cell) const {
    const double value = number(cell);
    constexpr Colour dark{22, 27, 40};
    if (!is_enum)
      return blend(dark, {90, 170, 110}, static_cast<float>((value - low) / (high - low)));
    const Colour first[] = {dark, {60, 140, 70}, {240, 110, 50}, {120, 126, 140}, {80, 130, 220}};
    return value >= 0 && value < 5 ? first[static_cast<int>(value)]
                                   : colour_of_group(bit_cast<std::uint64_t>(value) >> 40);
  }
};

/// A cell's number, or 0 in place of one that is not finite.
struct FiniteNumber {
  AnyNumber number;
  THRONG_FUNCTION double operator()(Index cell) const {
    return math::is_finite(number(cell)) ? number(cell) : 0;
  }
};

void draw_numbers(Canvas& canvas, const UntypedArray& cells, const Placement& grid, bool is_enum) {
  const AnyLattice& lattice = grid.lattice;
  const Extremes range =
      extremes(cells.executor(), lattice.own_cells(), FiniteNumber{{cells, lattice.first_own()}});
  canvas.draw_cells(grid,
                    ColourOfNumber{{cells, 0}, min(range.least(), 0.0), range.greatest(), is_enum});
}

float dot_width(const Window& window, std::int64_t dots) {
  return static_cast<float>(0.3 * length(window.high - window.low) /
                            std::sqrt(max<std::int64_t>(dots, 100)));
}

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
