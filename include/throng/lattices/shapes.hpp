// The cells around a cell.
#pragma once

#include <throng/lattices/lattice.hpp>

namespace throng {

/// The cells at most `reach` away along each axis.
struct Moore {
  /// At least 0.
  Index reach = 1;
  /// How far it reaches to each side, `dy` rows away.
  THRONG_FUNCTION constexpr Index reach_in_row(Index /*dy*/) const { return reach; }
};

/// The cells at most `reach` steps away.
struct VonNeumann {
  /// At least 0.
  Index reach = 1;
  /// How far it reaches to each side, `dy` rows away.
  THRONG_FUNCTION constexpr Index reach_in_row(Index dy) const { return reach - max(dy, -dy); }
};

/// The cells of a hexagonal lattice that are at most `reach` steps away.
struct Hexagon {
  /// At least 0.
  Index reach = 1;
};

namespace detail {

template <class Shape>
inline constexpr bool is_hexagon = std::is_same_v<Shape, Hexagon>;

/// Throws InputError unless both have hexagons, or neither has.
void check_cells_of_shape(const AnyLattice& lattice, bool is_hexagon);

template <class Shape, int N>
void check_shape(const LatticeOf<N>& lattice, Shape /*shape*/) {
  static_assert(N == 2 || !is_hexagon<Shape>, "a Hexagon is a shape of two dimensions");
  check_cells_of_shape(lattice, is_hexagon<Shape>);
}

template <int N>
THRONG_FUNCTION Index longest_axis(Vec<Index, N> offset) {
  Index longest = 0;
  unroll<N>([&](int axis) { longest = max(longest, max(offset[axis], -offset[axis])); });
  return longest;
}

/// The cells between a site and the nearest edge, on a torus too.
template <int N>
THRONG_FUNCTION Index margin_of(const LatticeOf<N>& lattice, Vec<Index, N> site) {
  Index margin = max_index;
  unroll<N>([&](int axis) {
    margin = min(margin, min(site[axis], lattice.size(axis) - 1 - site[axis]));
  });
  return margin;
}

/// The lowest and highest offset along an axis of `size` cells. On a small torus a cell is seen
/// once, at its nearest offset.
THRONG_FUNCTION Vec2i offsets_within(const AnyLattice& lattice, Index reach, Index size) {
  if (lattice.is_periodic()) return {-min(reach, size / 2), min(reach, (size - 1) / 2)};
  return {-min(reach, size - 1), min(reach, size - 1)};
}

/// Those of them that stay on the lattice, from the place `at` along that axis.
THRONG_FUNCTION Vec2i offsets_from(const AnyLattice& lattice, Index reach, Index at, Index size) {
  return lattice.is_periodic() ? offsets_within(lattice, reach, size)
                               : Vec2i{-min(reach, at), min(reach, size - 1 - at)};
}

/// The one of those that leads from a site to another.
template <int N>
THRONG_FUNCTION Vec<Index, N> offset_between(const LatticeOf<N>& lattice, Vec<Index, N> from,
                                             Vec<Index, N> to) {
  return make_vec<N>([&](int axis) {
    const Index size = lattice.size(axis), direct = to[axis] - from[axis];
    const Index lap = lattice.is_periodic() ? size : 0;
    return direct - (direct > (size - 1) / 2 ? lap : 0) + (direct < -(size / 2) ? lap : 0);
  });
}

/// A shape's lowest and highest offset along x, in the row that is `offset` away from row `y`.
template <class Shape, int N>
THRONG_FUNCTION Vec2i span_in_row(Shape shape, Vec<Index, N> offset, [[maybe_unused]] Index y) {
  const Index rows = max(offset.y, -offset.y);
  if constexpr (is_hexagon<Shape>) {
    const Index shift = rows & y & 1;
    return {rows / 2 - shape.reach + shift, shape.reach - (rows + 1) / 2 + shift};
  } else {
    const Index reach =
        shape.reach_in_row(N == 2 ? offset.y : rows + max(offset[N - 1], -offset[N - 1]));
    return {-reach, reach};
  }
}

/// Goes through the rows of a shape around a site, as far as they are on the lattice:
/// `for (RowsAround row(lattice, site, shape); row.exists(); row.advance())`.
template <int N, class Shape>
class RowsAround {
 public:
  using Site = Vec<Index, N>;

  /// `is_whole` promises that all of the shape is inside the lattice.
  THRONG_FUNCTION RowsAround(const LatticeOf<N>& lattice, Site centre, Shape shape,
                             bool is_whole = false)
      : lattice_(lattice), centre_(centre), shape_(shape), is_whole_(is_whole) {
    unroll<N - 1>([&](int before) {
      const int axis = before + 1;
      const Vec2i span = is_whole
                             ? Vec2i{-shape.reach, shape.reach}
                             : offsets_from(lattice, shape.reach, centre[axis], lattice.size(axis));
      first_[axis] = offset_[axis] = span.x;
      last_[axis] = span.y;
    });
  }

  THRONG_FUNCTION bool exists() const { return offset_[N - 1] <= last_[N - 1]; }
  THRONG_FUNCTION void advance() {
    ++offset_.y;
    if constexpr (N == 3) {
      if (offset_.y > last_.y) offset_ = {0, first_.y, offset_.z + 1};
    }
  }

  /// The offset of the row's cell that is `dx` along.
  THRONG_FUNCTION Site offset(Index dx) const {
    Site whole = offset_;
    whole.x = dx;
    return whole;
  }
  /// The row's cell at x = 0.
  THRONG_FUNCTION Index start() const {
    Site site = centre_ + offset_;
    site.x = 0;
    return lattice_.cell(lattice_.wrapped(site));
  }

  /// The shape's lowest and highest `dx` in this row.
  THRONG_FUNCTION Vec2i span() const { return span_in_row(shape_, offset_, centre_.y); }
  /// The same with no cell of a torus twice.
  THRONG_FUNCTION Vec2i columns() const {
    const Index width = lattice_.width();
    if constexpr (is_hexagon<Shape>) {
      const Vec2i all = span(), row = offsets_within(lattice_, width, width);
      if (lattice_.is_periodic()) return std::int64_t{all.y} - all.x < width ? all : row;
      return {max(all.x, row.x), min(all.y, row.y)};
    } else {
      return offsets_within(lattice_, span().y, width);
    }
  }
  /// Those that stay on the lattice from the centre.
  THRONG_FUNCTION Vec2i columns_inside() const {
    if (is_whole_) return span();
    if (lattice_.is_periodic()) return columns();
    return {max(span().x, -centre_.x), min(span().y, lattice_.width() - 1 - centre_.x)};
  }

 private:
  const LatticeOf<N>& lattice_;
  Site centre_, offset_, first_, last_;
  Shape shape_;
  bool is_whole_;
};

/// The rows that touch a cell's own, which is among them.
template <int N>
inline constexpr int adjacent_rows = N == 2 ? 3 : 9;

/// The offset to one of those.
template <int N>
THRONG_FUNCTION Vec<Index, N> offset_to_row(int row, Index dx = 0) {
  return make_vec<N>(
      [&](int axis) { return axis == 0 ? dx : (axis == 1 ? row % 3 : row / 3) - 1; });
}

/// Calls visit(row, offset) for the cells of a shape with a reach of 1 around one in row `y`. It is
/// unrolled, and but for a hexagon's `x` the arguments are constants.
template <class Shape, int N, class Visit>
THRONG_FUNCTION void for_each_adjacent(Index y, const Visit& visit) {
  unroll<3 * adjacent_rows<N>>([&](auto place) THRONG_DETAIL_INLINED_LAMBDA {
    constexpr int row = decltype(place)::value / 3, dx = decltype(place)::value % 3 - 1;
    const Vec2i span = span_in_row(Shape{1}, offset_to_row<N>(row), 0);
    const Index shift = is_hexagon<Shape> && row != 1 ? y & 1 : 0;
    if ((dx != 0 || row != adjacent_rows<N> / 2) && dx >= span.x && dx <= span.y)
      visit(row, offset_to_row<N>(row, dx + shift));
  });
}

}  // namespace detail
}  // namespace throng
