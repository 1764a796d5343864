// Sight among hexagons and in three dimensions, one agent after another.
#pragma once

#include <throng/core/sort.hpp>
#include <throng/lattices/sites_around.hpp>

#include "cell_preference.hpp"

namespace throng::detail {

/// In a kernel: the cells that agents see, and how much they want each.
template <int N, class Shape>
struct PlainSight {
  using Site = Vec<Index, N>;

  CellOfRowIn<N> agents;
  View<const Index> reaches;
  View<const float> appeal;
  RandomStream stream;
  bool along_axes;

  /// Among hexagons, the steps along two of their three axes.
  THRONG_FUNCTION static Site axial(Site from, Site offset) {
    if constexpr (is_hexagon<Shape>) offset.x -= ((from.y & 1) + offset.y) >> 1;
    return offset;
  }

  THRONG_FUNCTION static Index square_of(Site way) {
    return dot(way, way) + (is_hexagon<Shape> ? way.x * way.y : 0);
  }

  /// Calls visit(cell) for those that the agent can choose.
  template <class Visit>
  THRONG_FUNCTION void for_each(Index row, const Visit& visit) const {
    const Site from = agents.site(row);
    for (RowsAround each(agents.lattice, from, Shape{reaches(row)}); each.exists();
         each.advance()) {
      const Vec2i columns = each.columns_inside();
      for (Index dx = columns.x; dx <= columns.y; ++dx) {
        const Site way = axial(from, each.offset(dx));
        const Index far = longest_axis(way);
        if (far == 0 || (along_axes && square_of(way) != far * far) ||
            (along_axes && is_hexagon<Shape> && way.x * way.y * (way.x + way.y) != 0))
          continue;
        const Index cell = agents.lattice.neighbour(from, each.offset(dx));
        if (IsOpen{}(appeal(cell))) visit(cell);
      }
    }
  }

  /// Whether an agent at `from` wants one cell more than another.
  THRONG_FUNCTION bool prefers(Site from, std::uint32_t luck, Index one, Index other) const {
    const LatticeOf<N>& lattice = agents.lattice;
    const auto dislike = [&](Index cell) {
      const Site way = axial(from, offset_between(lattice, from, lattice.site(cell)));
      return std::int64_t{poverty_of(appeal(cell))} << 32 | std::int64_t{square_of(way)} << 12 |
             ~mix(luck ^ lattice.number_of(cell)) >> 20;
    };
    const std::int64_t a = dislike(one), b = dislike(other);
    return a != b ? a < b : lattice.number_of(one) < lattice.number_of(other);
  }
};

/// Writes the length of each agent's list, with the `none` at its end.
template <class Seeing>
struct MeasureWishes {
  Seeing sight;
  View<Index> lengths;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk,
                                  Tally<std::int64_t>& total) const {
    for (Index row = chunk.begin; row < chunk.end; ++row) {
      Index length = 1;
      sight.for_each(row, [&](Index /*cell*/) { ++length; });
      total.value += lengths(row) = length;
    }
  }
};

/// Writes the lists, best first.
template <class Seeing>
struct ListWishes {
  Seeing sight;
  View<const Index> starts;
  View<Index> lists;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    for (Index row = chunk.begin; row < chunk.end; ++row) {
      Index end = starts(row);
      sight.for_each(row, [&](Index cell) { lists(end++) = cell; });
      lists(end) = none;
      const std::uint32_t luck = luck_of(sight.stream, sight.agents.block.template at<Id>(0, row));
      heap_sort(&lists(starts(row)), end - starts(row), [&](Index one, Index other) {
        return sight.prefers(sight.agents.site(row), luck, one, other);
      });
    }
  }
};

/// Moves each agent to the cell that it wants most, its own included.
template <class Seeing>
struct GoToFavourites {
  Seeing sight;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    for (Index row = chunk.begin; row < chunk.end; ++row) {
      const auto from = sight.agents.site(row);
      Index best = sight.agents(row);
      const std::uint32_t luck = luck_of(sight.stream, sight.agents.lattice.number_of(best));
      sight.for_each(row, [&](Index cell) {
        if (!IsOpen{}(sight.appeal(best)) || sight.prefers(from, luck, cell, best)) best = cell;
      });
      sight.agents.put(row, sight.agents.lattice.site(best));
    }
  }
};

}  // namespace throng::detail
