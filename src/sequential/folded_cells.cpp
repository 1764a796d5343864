#include <throng/sequential/detail/folded_cells.hpp>

#include <throng/core/error.hpp>
#include <throng/core/hash.hpp>

#include <array>

namespace throng::detail {

/// The lowest hashes of the occupied cells' coordinates, from which their number along each axis
/// follows roughly. Unlike a bounding box it is not misled by a few agents far away, and unlike a
/// sample it does not depend on the order of the rows.
struct LowestHashes {
  static constexpr int buckets = 8;
  /// Inverted, so that zero stands for none.
  std::uint32_t bits[4][buckets] = {};

  THRONG_FUNCTION void join(const LowestHashes& other) {
    unroll<4>([&](int axis) {
      unroll<buckets>([&](int i) { bits[axis][i] = max(bits[axis][i], other.bits[axis][i]); });
    });
  }

  double distinct(int axis) const {
    double lowest = 0;
    for (const std::uint32_t each : bits[axis]) lowest += (~each + 1.0) * 0x1p-32;
    return 1 + buckets * (buckets / lowest - 1);
  }
};

/// Hashes an agent's cell along each axis.
template <class Real>
struct HashCoordinates {
  ColumnBlock block;
  int offset, dimensions;
  double per_cell;

  THRONG_FUNCTION void operator()(Index row, LowestHashes& lowest) const {
    unroll<4>([&](int axis) {
      if (axis >= dimensions) return;
      const double at = block.at<Real>(offset + axis * static_cast<int>(sizeof(Real)), row);
      const std::uint64_t hash = hash_with(1, math::floor(at * per_cell));
      unroll<LowestHashes::buckets>([&](int i) {
        const bool is_own = static_cast<int>(hash % LowestHashes::buckets) == i;
        lowest.bits[axis][i] =
            max(lowest.bits[axis][i], is_own ? static_cast<std::uint32_t>(hash >> 32) : 0U);
      });
    });
  }
};

namespace {

Vec<double, 4> occupied_cells(const ColumnStore& store, int dimensions, double side) {
  const Column& first = *store.find("pos");
  const auto hash = [&]<class Real>(Real /*type*/) {
    return reduce<LowestHashes>(
        store.executor(), "throng::sequential::extent", store.size(),
        HashCoordinates<Real>{store.front(), first.offset, dimensions, 1 / side});
  };
  const LowestHashes lowest = first.bytes == 4 ? hash(0.F) : hash(0.0);
  return {lowest.distinct(0), lowest.distinct(1), lowest.distinct(2), lowest.distinct(3)};
}

}  // namespace

FoldedCells FoldedCells::over(Vec<double, 4> periods, int dimensions, double reach, double epsilon,
                              std::span<const Participant> populations) {
  bool is_valid = reach >= 1e-18 && reach <= 1e18;
  for (int axis = 0; axis < 4; ++axis) is_valid &= periods[axis] >= 0 && periods[axis] <= 1e18;
  if (!is_valid) throw InputError("a reach is from 1e-18 to 1e18, and a period from 0 to 1e18");
  const ColumnStore* largest = populations[0].store;
  for (const Participant& each : populations) {
    const Column* place = each.store->find("pos");
    if (place != nullptr && place->kind == NumberKind::real && each.store->size() > largest->size())
      largest = each.store;
  }
  const double budget = max(9.0, 2.0 * min(largest->size(), max_index / 4));

  const auto side_along = [&](int axis) { return 1.02 * reach + 16 * epsilon * periods[axis]; };
  const Vec<double, 4> fitting = make_vec<4>([&](int axis) {
    if (axis >= dimensions) return 1.0;
    return periods[axis] > 0 ? max(1.0, std::floor(periods[axis] / side_along(axis))) : HUGE_VAL;
  });
  Vec<double, 4> wanted = fitting;
  const bool is_dense = fitting[0] * fitting[1] * fitting[2] * fitting[3] <= budget;
  if (!is_dense) {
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
  // The estimates are too rough to tell a square from a short rectangle.
  const double ratio = wanted[axes[1]] / wanted[axes[0]],
               aspect = ratio > 0.3 && !is_dense ? 1 : ratio;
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
