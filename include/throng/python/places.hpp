// The grid and the space of a Python model.
#pragma once

#include <throng/core/binned_sum.hpp>
#include <throng/core/fixed.hpp>
#include <throng/lattices/lattice.hpp>
#include <throng/python/numbers.hpp>
#include <throng/space/range.hpp>

namespace throng::py {

/// A cell of the grid, or None.
struct Cell {
  /// Its column.
  Index x = none;
  /// Its row.
  Index y = none;
  /// Cells are numbered row by row. None has a negative number.
  Index number = none;
  /// So many cells are surely between it and each edge. Where a compiler knows, it drops tests.
  Index margin = 0;

  /// As a field holds it.
  THRONG_FUNCTION Vec2i site() const { return {x, y}; }
};

/// The cells around one, row by row. On a small torus, each is there once.
struct Neighborhood {
  /// The first cell, which may be beyond the edge of a torus.
  Vec2i corner;
  /// The columns and the rows.
  Vec2i extent;
  /// Those of the grid.
  Vec2i sides;
  /// The place of the centre if that is left out, and else one beyond the last.
  Index skipped = 0;
  /// How many cells it has.
  Index size = 0;
  /// If true, it surely crosses no edge.
  bool is_inside = false;
  /// For a loop: the cells that it has passed.
  Index passed = 0;
  /// The column and the row at which it is.
  Vec2i now = {};

  /// The cell in one of its columns and rows.
  THRONG_FUNCTION Cell at(Index column, Index row) const {
    Index x = corner.x + column, y = corner.y + row;
    if (is_inside) return {x, y, y * sides.x + x};
    if (static_cast<std::uint32_t>(x) >= static_cast<std::uint32_t>(sides.x)) [[unlikely]]
      x += x < 0 ? sides.x : -sides.x;
    if (static_cast<std::uint32_t>(y) >= static_cast<std::uint32_t>(sides.y)) [[unlikely]]
      y += y < 0 ? sides.y : -sides.y;
    return {x, y, y * sides.x + x};
  }

  /// The cell at a place that exists.
  THRONG_FUNCTION Cell operator[](Int place) const {
    const auto whole = static_cast<std::uint32_t>(place + (place >= skipped ? 1 : 0));
    // Dividing by a constant is a product.
    const std::uint32_t row = extent.x == 3 ? whole / 3 : whole / extent.x;
    return at(static_cast<Index>(whole - row * extent.x), static_cast<Index>(row));
  }

  /// For a loop, which goes through a copy. That spares the divisions.
  THRONG_FUNCTION Neighborhood begin() const {
    Neighborhood first = *this;
    first.now.x = skipped == 0 && extent.x > 1 ? 1 : 0;
    first.now.y = skipped == 0 && extent.x == 1 ? 1 : 0;
    return first;
  }
  /// Likewise.
  THRONG_FUNCTION Index end() const { return size; }
  /// The loop's present cell.
  THRONG_FUNCTION Cell operator*() const { return at(now.x, now.y); }
  /// Whether there is one.
  THRONG_FUNCTION bool operator!=(Index last) const { return passed != last; }
  /// Moves on to the next.
  THRONG_FUNCTION void operator++() {
    const auto advance = [&] {
      const bool is_last = now.x + 1 == extent.x;
      now.x = is_last ? 0 : now.x + 1;
      now.y += is_last ? 1 : 0;
    };
    advance();
    if (++passed == skipped) advance();
  }
};

/// A `throng.Grid`.
struct Grid {
  /// Its width and its height.
  Vec2i sides;
  /// Whether it wraps round.
  bool is_torus = false;
  /// The most agents on a cell, or 0 for any number.
  Index capacity = 0;

  /// The cell on a site, or None for (-1, -1).
  THRONG_FUNCTION Cell cell(Vec2i site) const {
    return {site.x, site.y, site.y * sides.x + site.x};
  }
  /// The cell with a number.
  THRONG_FUNCTION Cell numbered(Int number) const {
    const auto own = static_cast<Index>(number);
    return {own % sides.x, own / sides.x, own};
  }

  /// `grid[x, y]`, which is None beyond the edge.
  THRONG_FUNCTION Cell find(Int x, Int y) const {
    if (x < 0 || x >= sides.x || y < 0 || y >= sides.y) {
      if (!is_torus) return {};
      x = (x % sides.x + sides.x) % sides.x;
      y = (y % sides.y + sides.y) % sides.y;
    }
    return cell({static_cast<Index>(x), static_cast<Index>(y)});
  }

  /// `cell.get_neighborhood(radius, with_centre)`, for a radius of at least 0.
  THRONG_FUNCTION Neighborhood around(Cell centre, Int radius, bool with_centre) const {
    const auto reach = static_cast<Index>(min<Int>(radius, max_index));
    Vec2i back{reach, reach}, forth = back;
    if (centre.margin < reach &&
        min(min(centre.x, centre.y), min(sides.x - 1 - centre.x, sides.y - 1 - centre.y)) < reach)
        [[unlikely]] {
      detail::unroll<2>([&](int axis) {
        const Index own = centre.site()[axis], side = sides[axis];
        back[axis] = min(reach, is_torus ? side / 2 : own);
        forth[axis] = min(reach, is_torus ? (side - 1) / 2 : side - 1 - own);
      });
    }
    const Vec2i extent = back + forth + Vec2i{1, 1};
    const Index all = extent.x * extent.y;
    return {centre.site() - back,
            extent,
            sides,
            with_centre ? all : back.y * extent.x + back.x,
            with_centre ? all : all - 1,
            centre.margin >= reach};
  }
};

/// A `throng.Space`, for positions of the type V.
template <class V>
struct Space {
  /// That of a component.
  using Real = detail::ScalarOf<V>;

  /// Along each axis.
  V sides;
  /// The same on a torus, and else zeros.
  V periods;
  /// How the terms of a sum of offsets are rounded.
  detail::FixedPoint<Real> rounding;

  /// A position as an agent takes it. It raises ValueError outside the space.
  THRONG_FUNCTION V placed(V pos, At at) const {
    pos = wrap(pos, periods);
    const V inside = make_vec<detail::dimensions<V>>([&](int axis) {
      return pos[axis] >= 0 && pos[axis] <= sides[axis] ? pos[axis] + 0 : Real{0};
    });
    at.raise_if(!(inside == pos), Cause::value);
    return inside;
  }

  /// The shortest way from one position to another.
  THRONG_FUNCTION V offset(const V& from, const V& to) const {
    return make_vec<detail::dimensions<V>>([&](int axis) {
      const Real direct = to[axis] - from[axis], period = periods[axis];
      return math::abs(direct) > period / 2 ? direct - math::copysign(period, direct) : direct;
    });
  }
};

/// A sum of floats or vectors that does not depend on their order, and equals a Sum without a
/// bound.
template <class T>
struct Total {
  /// One for each component.
  detail::BinnedSum<detail::ScalarOf<T>> parts[detail::components<T>] = {};

  /// It raises ValueError on a term that is not finite.
  THRONG_FUNCTION void add(T term, At at) {
    detail::unroll<detail::components<T>>([&](int axis) {
      const bool is_finite = math::is_finite(detail::component(term, axis));
      at.raise_if(!is_finite, Cause::value);
      parts[axis].add(is_finite ? detail::component(term, axis) : 0);
    });
  }
  /// The sum so far.
  THRONG_FUNCTION T value() const {
    T sum{};
    detail::unroll<detail::components<T>>(
        [&](int axis) { detail::component(sum, axis) = parts[axis].value(); });
    return sum;
  }
};

/// The same for offsets between agents, in fixed point.
template <class V>
struct OffsetTotal {
  /// One for each component.
  detail::WideSum parts[detail::dimensions<V>] = {};

  /// Adds an offset in a space.
  THRONG_FUNCTION void add(const V& offset, const Space<V>& space) {
    detail::unroll<detail::dimensions<V>>(
        [&](int axis) { parts[axis].add(space.rounding.encode(offset[axis])); });
  }
  /// The sum so far.
  THRONG_FUNCTION V value(const Space<V>& space) const {
    return make_vec<detail::dimensions<V>>(
        [&](int axis) { return space.rounding.decode(parts[axis].value()); });
  }
};

}  // namespace throng::py
