#pragma once

#include <throng/lattices/lattice.hpp>
#include <throng/space/range.hpp>

namespace throng {

/// A vector turned by an angle in radians, from x towards y.
template <std::floating_point T>
THRONG_FUNCTION Vec<T, 2> rotated(Vec<T, 2> vector, std::type_identity_t<T> angle) {
  const T cosine = math::cos(angle), sine = math::sin(angle);
  return {cosine * vector.x - sine * vector.y, sine * vector.x + cosine * vector.y};
}

namespace detail {

void check_map_geometry(double cell_size, Vec3d corner);
[[noreturn]] void refuse_degrees();

/// Between the rows of hexagons that are 1 wide.
inline constexpr double hexagon_rise = 0.86602540378443864676;

template <int M, class T, int N>
THRONG_FUNCTION Vec<double, M> as_doubles(Vec<T, N> vector) {
  return make_vec<M>([&](int axis) { return axis < N ? static_cast<double>(vector[axis]) : 0.0; });
}

}  // namespace detail

/// A lattice laid over the plane or over space, so that agents with a continuous `pos` can stand on
/// its fields. Positions count from the corner of cell 0, and grow with the site's coordinates. Use
/// it as a MapGrid or a MapGrid3.
template <int N>
class MapGridOf {
 public:
  /// The type of a site.
  using Site = Vec<Index, N>;

  /// With cells `cell_size` wide. `corner` is where position 0 lies in the coordinates of the
  /// user's files. Throws InputError unless the size is from 1e-18 to 1e18.
  MapGridOf(const LatticeOf<N>& lattice, double cell_size = 1, Vec<double, N> corner = {},
            bool north_is_up = false, bool in_degrees = false)
      : lattice_(lattice),
        cell_size_(cell_size),
        corner_(corner),
        north_is_up_(north_is_up),
        in_degrees_(in_degrees) {
    detail::check_map_geometry(cell_size, detail::as_doubles<3>(corner));
  }

  /// As given.
  THRONG_FUNCTION const LatticeOf<N>& lattice() const { return lattice_; }
  /// As given.
  THRONG_FUNCTION double cell_size() const { return cell_size_; }
  /// As given.
  Vec<double, N> corner() const { return corner_; }
  /// Whether y grows northwards, as on a map with coordinates, and not downwards, as in a picture.
  bool north_is_up() const { return north_is_up_; }
  /// Whether its coordinates are longitudes and latitudes.
  bool is_in_degrees() const { return in_degrees_; }
  /// Throws InputError if they are, for a model in which distances matter.
  void require_lengths() const {
    if (in_degrees_) detail::refuse_degrees();
  }
  /// The size of all cells together, along each axis.
  THRONG_FUNCTION Vec<double, N> extent() const { return extent_in_cells() * cell_size_; }

  /// The site under a position. On a torus it is always inside; else it may be outside.
  template <std::floating_point T>
  THRONG_FUNCTION Site site_at(Vec<T, N> pos) const {
    const Place place = in_cells(pos);
    if constexpr (N == 2) return site_of_place(has_hexagons() ? nearest_hexagon(place) : place);
    return site_of_place(place);
  }
  /// A site is its own.
  THRONG_FUNCTION static Site site_at(Site pos) { return pos; }

  /// The cell under a position, or `none` beyond the edge.
  template <class T>
  THRONG_FUNCTION Index cell_at(Vec<T, N> pos) const {
    const Site site = site_at(pos);
    return lattice_.contains(site) ? lattice_.cell(site) : none;
  }

  /// The position in the middle of a cell.
  THRONG_FUNCTION Vec<float, N> centre_of(Index cell) const {
    const Vec<double, N> centre = centre_at(lattice_.site(cell));
    return make_vec<N>([&](int axis) { return static_cast<float>(centre[axis]); });
  }
  /// The same for a site, as doubles.
  THRONG_FUNCTION Vec<double, N> centre_at(Site site) const {
    Place place = detail::as_doubles<N>(site) + splat<N>(0.5);
    if (has_hexagons()) {
      place.x += 0.5 * (site.y & 1);
      place.y *= detail::hexagon_rise;
    }
    return place * cell_size_;
  }

  /// A random position in a cell, clear of its sides.
  THRONG_FUNCTION Vec<float, N> somewhere_in(Index cell, Random& random) const {
    const auto most = static_cast<float>((has_hexagons() ? 0.35 : 0.45) * cell_size_);
    return centre_of(cell) + make_vec<N>([&](int /*axis*/) { return random.uniform(-most, most); });
  }

  /// The value of the cell under a position, or `outside` beyond the edge.
  template <class Cells, class T>
  THRONG_FUNCTION auto value_at(const Cells& field, Vec<T, N> pos,
                                typename Cells::non_const_value_type outside = {}) const {
    const Index cell = cell_at(pos);
    return cell == none ? outside : field(cell);
  }

  /// A field between the centres of its cells, by linear interpolation along each axis, or among
  /// three hexagons. Past the outermost centres it stays level.
  template <class Cells, std::floating_point T>
  THRONG_FUNCTION T sample(const Cells& field, Vec<T, N> pos) const {
    return patch_at(field, pos).template blend<N - 1, none>(0);
  }

  /// The gradient of sample(), for each unit of length.
  template <class Cells, std::floating_point T>
  THRONG_FUNCTION Vec<T, N> gradient(const Cells& field, Vec<T, N> pos) const {
    const Patch<T> patch = patch_at(field, pos);
    Vec<T, N> slopes;
    detail::unroll<N>(
        [&](auto axis) { slopes[axis] = patch.template blend<N - 1, decltype(axis)::value>(0); });
    if (has_hexagons()) slopes.y = (slopes.y - slopes.x / 2) / static_cast<T>(detail::hexagon_rise);
    return slopes / static_cast<T>(cell_size_);
  }

  /// The direction, of length 1, in which a field from fill_distances() falls at a position. It
  /// never leads into a wall, and is zero at a goal and where no way leads to one.
  template <class Cells, std::floating_point T>
  THRONG_FUNCTION Vec<T, 2> downhill(const Cells& distances, Vec<T, 2> pos) const requires(N == 2) {
    const Vec2i site = site_at(pos);
    if (!lattice_.contains(site) || !math::is_finite(distances(lattice_.cell(site)))) return {};
    const auto here = static_cast<T>(distances(lattice_.cell(site)));
    const auto fall_to = [&](Vec2i offset) {
      const Index cell = lattice_.neighbour(site, offset);
      return cell == none ? T(0) : max(T(0), here - static_cast<T>(distances(cell)));
    };
    return normalised(make_vec<2>([&](int axis) {
      const Vec2i offset{1 - axis, axis};
      const T back = fall_to(-offset), forth = fall_to(offset);
      return forth >= back ? forth : -back;
    }));
  }

  /// `from` + `step`, as far as the walls allow: a move that meets a cell for which is_wall(cell)
  /// holds, or the edge, slides along it. It passes no wall however long it is, and no corner
  /// between two.
  template <class IsWall, std::floating_point T>
  THRONG_FUNCTION Vec<T, N> moved(Vec<T, N> from, Vec<T, N> step, const IsWall& is_wall) const {
    T longest = math::abs(step.x);
    detail::unroll<N - 1>([&](int axis) { longest = max(longest, math::abs(step[axis + 1])); });
    const double cells = longest / cell_size_;
    if (!math::is_finite(cells)) return from + step;
    // In pieces of under a cell, and one axis at a time. Each new position is tested as it is
    // stored.
    const double needed = math::floor(2 * cells) + 1;
    const Vec<T, N> piece = step / static_cast<T>(needed);
    const double sides = lattice_.width() + 0.0 + lattice_.height() + (N - 2) * lattice_.depth();
    const auto pieces = static_cast<Index>(min(needed, 4 * sides));
    for (Index i = 0; i < pieces; ++i) {
      detail::unroll<N>([&](int axis) {
        Vec<T, N> to = from;
        to[axis] = onto(from[axis] + piece[axis], axis);
        const Index cell = cell_at(to);
        if (cell != none && !is_wall(cell)) from = to;
      });
    }
    return from;
  }

 private:
  /// A position in widths of a cell.
  using Place = Vec<double, N>;

  /// The cells around a position, with a bit for each axis, and how far it is from the first to the
  /// last.
  template <class T>
  struct Patch {
    T values[1 << N];
    Vec<T, N> share;

    /// Interpolates along the axes up to `Axis`, but takes the difference along `Slope`.
    template <int Axis, int Slope>
    THRONG_FUNCTION T blend(int corner) const {
      if constexpr (Axis < 0 && Slope < 0) {
        return values[corner];
      } else if constexpr (Axis < 0) {
        return values[corner | 1 << Slope] - values[corner];
      } else if constexpr (Axis == Slope) {
        return blend<Axis - 1, Slope>(corner);
      } else {
        const T low = blend<Axis - 1, Slope>(corner);
        return low + (blend<Axis - 1, Slope>(corner | 1 << Axis) - low) * share[Axis];
      }
    }
  };

  THRONG_FUNCTION bool has_hexagons() const { return N == 2 && lattice_.is_hexagonal(); }

  THRONG_FUNCTION Place extent_in_cells() const {
    Place size = make_vec<N>([&](int axis) -> double { return lattice_.size(axis); });
    if (has_hexagons()) {
      size.x += lattice_.is_periodic() ? 0 : 0.5;
      size.y *= detail::hexagon_rise;
    }
    return size;
  }

  template <class T>
  THRONG_FUNCTION Place in_cells(Vec<T, N> pos) const {
    return detail::as_doubles<N>(pos) / cell_size_;
  }

  THRONG_FUNCTION Site site_of_place(Place place) const {
    return make_vec<N>([&](int axis) {
      const double size = lattice_.size(axis), whole = math::floor(place[axis]);
      const double at = lattice_.is_periodic()
                            ? clamp(whole - size * math::floor(whole / size), 0.0, size - 1)
                            : whole;
      // A NaN lands outside.
      return static_cast<Index>(at >= 0 ? min(at, size) : -1);
    });
  }

  /// Its site, before a torus wraps it. The notches along a bounded edge belong to the nearest.
  THRONG_FUNCTION Vec2d nearest_hexagon(Vec2d place) const {
    constexpr double endless = detail::infinity<double>;
    const double margin = lattice_.is_periodic() ? endless : 0.0;
    const double below = math::floor(place.y / detail::hexagon_rise - 0.5);
    Vec2d best{-1, -1};
    double least = endless;
    for (int up = 0; up < 2; ++up) {
      const double y = clamp(below + up, -margin, lattice_.height() - 1 + margin);
      const double along = place.x - (y / 2 - math::floor(y / 2)),
                   x = clamp(math::floor(along), -margin, lattice_.width() - 1 + margin);
      const Vec2d apart{along - x - 0.5, place.y - (y + 0.5) * detail::hexagon_rise};
      if (dot(apart, apart) < least) best = {x, y};
      least = min(least, dot(apart, apart));
    }
    const Place end = extent_in_cells();
    return min(place.x, place.y) >= -margin && max(place.x - end.x, place.y - end.y) < margin
               ? best
               : Vec2d{-1, -1};
  }

  template <class T>
  THRONG_FUNCTION T onto(T at, int axis) const {
    return lattice_.is_periodic() ? wrap(at, static_cast<T>(extent()[axis])) : at;
  }

  template <class T, class Cells>
  THRONG_FUNCTION T value_near(const Cells& field, Site site) const {
    return static_cast<T>(field(lattice_.cell(
        make_vec<N>([&](int axis) { return clamp(site[axis], 0, lattice_.size(axis) - 1); }))));
  }

  template <class Cells, class T>
  THRONG_FUNCTION Patch<T> patch_at(const Cells& field, Vec<T, N> pos) const {
    if constexpr (N == 2) {
      if (has_hexagons()) return triangle_at<T>(field, in_cells(pos));
    }
    const Place place = in_cells(pos) - splat<N>(0.5);
    const Site first = site_of_place(place), last = site_of_place(place + splat<N>(1.0));
    Patch<T> patch;
    detail::unroll<1 << N>([&](int corner) {
      patch.values[corner] =
          value_near<T>(field, make_vec<N>([&](int axis) {
                          return (corner >> axis & 1) != 0 ? last[axis] : first[axis];
                        }));
    });
    patch.share = make_vec<N>(
        [&](int axis) { return static_cast<T>(place[axis] - math::floor(place[axis])); });
    return patch;
  }

  /// The centres of hexagons make rhombi. The corner that is not on the position's half of one is
  /// put into the plane of the other three.
  template <class T, class Cells>
  THRONG_FUNCTION Patch<T> triangle_at(const Cells& field, Vec2d place) const {
    const double v = place.y / detail::hexagon_rise - 0.5, u = place.x - 0.5 - v / 2;
    const Vec2d first{math::floor(u), math::floor(v)};
    Patch<T> patch;
    detail::unroll<4>([&](int corner) {
      const double y = first.y + (corner >> 1);
      patch.values[corner] = value_near<T>(
          field, site_of_place(Vec2d{first.x + (corner & 1) + math::floor(y / 2), y}));
    });
    patch.share = {static_cast<T>(u - first.x), static_cast<T>(v - first.y)};
    const T across = patch.values[1] + patch.values[2];
    if (patch.share.x + patch.share.y < 1) {
      patch.values[3] = across - patch.values[0];
    } else {
      patch.values[0] = across - patch.values[3];
    }
    return patch;
  }

  LatticeOf<N> lattice_;
  double cell_size_;
  Vec<double, N> corner_;
  bool north_is_up_, in_degrees_;
};

/// A Lattice over the plane.
using MapGrid = MapGridOf<2>;
/// A Lattice3 over space.
using MapGrid3 = MapGridOf<3>;

namespace detail {

/// A grid of either dimension.
struct Placement {
  AnyLattice lattice;
  double cell_size = 1;
  Vec3d corner = {};
  /// Whether those two come from a grid.
  bool is_given = false;

  template <int N>
  static Placement of(const MapGridOf<N>& grid) {
    return {grid.lattice(), grid.cell_size(), as_doubles<3>(grid.corner()), true};
  }

  /// Throws InputError unless it has N dimensions.
  template <int N>
  MapGridOf<N> grid() const {
    require_dimensions(N);
    return {LatticeOf<N>(lattice), cell_size, make_vec<N>([&](int axis) { return corner[axis]; })};
  }

  /// Its first two axes.
  MapGrid from_above() const;
  void require_dimensions(Index wanted) const;
  /// Whether its cells lie where another's do.
  bool has_cells_of(const Placement& other) const;
};

/// All that says where a map's cells lie, in words. Checkpoints compare these texts.
std::string geometry_of(const MapGrid& grid);

}  // namespace detail

}  // namespace throng
