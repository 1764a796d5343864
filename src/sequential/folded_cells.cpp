#include <throng/sequential/detail/folded_cells.hpp>

#include <array>

namespace throng::detail {

/// Sums over a sample of agents, from which the width of their bulk along each axis follows.
struct SampledGaps {
  /// Of the logarithms of gaps, so that a few agents far away count for little.
  Index octaves[4] = {}, pairs = 0;

  THRONG_FUNCTION void join(const SampledGaps& other) {
    for (int axis = 0; axis < 4; ++axis) octaves[axis] += other.octaves[axis];
    pairs += other.pairs;
  }
};

/// Measures the gap between two random agents, in cells.
template <class Real>
struct SampleGap {
  ColumnBlock block;
  int offset, dimensions;
  Index size;
  double per_cell;

  THRONG_FUNCTION void operator()(Index pair, SampledGaps& gaps) const {
    const Draw rows = RandomStream(0).draw(pair);
    for (int axis = 0; axis < 4; ++axis) {
      if (axis >= dimensions) continue;
      const Real* along = block.column<Real>(offset + axis * static_cast<int>(sizeof(Real)));
      const double gap =
          per_cell * math::abs(static_cast<double>(along[Draw::scale(rows.high, size)]) -
                               along[Draw::scale(rows.low, size)]);
      // Two agents are typically a sixth of the width apart, after the exponent has rounded down.
      gaps.octaves[axis] +=
          static_cast<Index>(bit_cast<std::uint64_t>(1 + 6 * gap) >> 52 & 2047) - 1023;
    }
    ++gaps.pairs;
  }
};

namespace {

/// How many cells wide the largest population lies along each axis.
Vec<double, 4> occupied_cells(const ColumnStore& store, int dimensions, double side) {
  const Column& first = *store.find("pos");
  const auto sample = [&]<class Real>(Real /*type*/) {
    return reduce<SampledGaps>(
        store.executor(), "throng::sequential::sample", min(store.size(), 1024),
        SampleGap<Real>{store.front(), first.offset, dimensions, store.size(), 1 / side});
  };
  const SampledGaps gaps = first.bytes == 4 ? sample(0.F) : sample(0.0);
  return make_vec<4>([&](int axis) {
    return std::exp2(min(40.0, 1.0 * gaps.octaves[axis] / max(gaps.pairs, 1)));
  });
}

}  // namespace

FoldedCells FoldedCells::over(Vec<double, 4> periods, int dimensions, double reach, double epsilon,
                              std::span<const Participant> populations) {
  bool is_valid = reach >= 1e-18 && reach <= 1e18;
  for (int axis = 0; axis < 4; ++axis) is_valid &= periods[axis] >= 0 && periods[axis] <= 1e18;
  if (!is_valid) throw InputError("a reach is from 1e-18 to 1e18, and a period from 0 to 1e18");
  const ColumnStore* largest = populations[0].store;
  for (const Participant& each : populations)
    largest = each.store->size() > largest->size() ? each.store : largest;
  const double budget = max(9.0, 2.0 * min(largest->size(), max_index / 4));

  const auto side_along = [&](int axis) { return 1.02 * reach + 16 * epsilon * periods[axis]; };
  const Vec<double, 4> fitting = make_vec<4>([&](int axis) {
    if (axis >= dimensions) return 1.0;
    return periods[axis] > 0 ? max(1.0, std::floor(periods[axis] / side_along(axis))) : HUGE_VAL;
  });
  Vec<double, 4> wanted = fitting;
  if (fitting[0] * fitting[1] * fitting[2] * fitting[3] > budget) {
    // With few agents, measuring costs more than any choice can gain.
    const Vec<double, 4> occupied = largest->size() < 1024
                                        ? splat<4>(budget)
                                        : occupied_cells(*largest, dimensions, 1.02 * reach);
    wanted = make_vec<4>([&](int axis) { return min(fitting[axis], 2 * occupied[axis]); });
  }

  // The longest axis runs down, where bands cut it.
  std::array<int, 4> axes{1, 0, 2, 3};
  for (int place = 0; place < 2; ++place) {
    for (int other = place + 1; other < 4; ++other) {
      if (wanted[axes[other]] > 2 * wanted[axes[place]]) std::swap(axes[place], axes[other]);
    }
  }
  FoldedCells cells{{axes[1], axes[0]}, {}, {}};
  const double aspect = wanted[axes[1]] / wanted[axes[0]];
  const double across = min(fitting[axes[1]], max(3.0, std::floor(std::sqrt(budget * aspect))));
  // Unequal sides keep a diagonal from folding onto itself.
  const double down = min(fitting[axes[0]], max(3.0, std::floor(budget / across)));
  const bool is_folded = down < fitting[axes[0]];
  const Vec2d counts{
      across, is_folded && std::abs(down - across) < 3 ? min(fitting[axes[0]], across + 3) : down};
  for (int side = 0; side < 2; ++side) {
    const int axis = cells.axes[side];
    cells.counts[side] = static_cast<Index>(counts[side]);
    // A period is a whole number of folds, so that neighbours across it stay neighbours.
    cells.per_length[side] =
        periods[axis] > 0 ? counts[side] * std::floor(fitting[axis] / counts[side]) / periods[axis]
                          : 1 / side_along(axis);
  }
  return cells;
}

}  // namespace throng::detail
