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

/// A lattice laid over the plane, so that agents with a continuous `pos` can stand on its fields.
/// Positions count from the corner of cell 0, and both x and y grow with the site's.
class MapGrid {
 public:
  /// With cells `cell_size` wide. `corner` is where position (0, 0) lies in the coordinates of the
  /// user's files. Throws InputError unless the size is from 1e-18 to 1e18.
  MapGrid(const Lattice& lattice, double cell_size = 1, Vec2d corner = {}, bool north_is_up = false,
          bool in_degrees = false);

  /// As given.
  THRONG_FUNCTION const Lattice& lattice() const { return lattice_; }
  /// As given.
  THRONG_FUNCTION double cell_size() const { return cell_size_; }
  /// As given.
  Vec2d corner() const { return corner_; }
  /// Whether y grows northwards, as on a map with coordinates, and not downwards, as in a picture.
  bool north_is_up() const { return north_is_up_; }
  /// Whether its coordinates are longitudes and latitudes.
  bool is_in_degrees() const { return in_degrees_; }
  /// Throws InputError if they are, for a model in which distances matter.
  void require_lengths() const;
  /// The width and height of all cells together.
  THRONG_FUNCTION Vec2d extent() const {
    return {lattice_.width() * cell_size_, lattice_.height() * cell_size_};
  }

  /// The site under a position. On a torus it is always inside; else it may be outside.
  template <std::floating_point T>
  THRONG_FUNCTION Vec2i site_at(Vec<T, 2> pos) const {
    return site_of_place(in_cells(pos));
  }
  /// A site is its own.
  THRONG_FUNCTION static Vec2i site_at(Vec2i pos) { return pos; }

  /// The cell under a position, or `none` beyond the edge.
  template <class T>
  THRONG_FUNCTION Index cell_at(Vec<T, 2> pos) const {
    return cell_of_site(site_at(pos));
  }

  /// The position in the middle of a cell.
  THRONG_FUNCTION Vec2f centre_of(Index cell) const {
    const Vec2i site = lattice_.site(cell);
    return {static_cast<float>((site.x + 0.5) * cell_size_),
            static_cast<float>((site.y + 0.5) * cell_size_)};
  }

  /// A random position in a cell, clear of its sides.
  THRONG_FUNCTION Vec2f somewhere_in(Index cell, Random& random) const {
    const auto most = static_cast<float>(0.45 * cell_size_);
    return centre_of(cell) + Vec2f{random.uniform(-most, most), random.uniform(-most, most)};
  }

  /// The value of the cell under a position, or `outside` beyond the edge.
  template <class Cells, class T>
  THRONG_FUNCTION auto value_at(const Cells& field, Vec<T, 2> pos,
                                typename Cells::non_const_value_type outside = {}) const {
    const Index cell = cell_at(pos);
    return cell == none ? outside : field(cell);
  }

  /// A field between the centres of its cells, by bilinear interpolation. Past the outermost
  /// centres it stays level.
  template <class Cells, std::floating_point T>
  THRONG_FUNCTION T sample(const Cells& field, Vec<T, 2> pos) const {
    const Patch<T> patch = patch_at(field, pos);
    const T low = patch.low.x + (patch.low.y - patch.low.x) * patch.share.x;
    const T high = patch.high.x + (patch.high.y - patch.high.x) * patch.share.x;
    return low + (high - low) * patch.share.y;
  }

  /// The gradient of sample(), for each unit of length.
  template <class Cells, std::floating_point T>
  THRONG_FUNCTION Vec<T, 2> gradient(const Cells& field, Vec<T, 2> pos) const {
    const Patch<T> patch = patch_at(field, pos);
    const T along_low = patch.low.y - patch.low.x, along_high = patch.high.y - patch.high.x;
    const Vec<T, 2> across = patch.high - patch.low;
    return Vec<T, 2>{along_low + (along_high - along_low) * patch.share.y,
                     across.x + (across.y - across.x) * patch.share.x} /
           static_cast<T>(cell_size_);
  }

  /// The direction, of length 1, in which a field from fill_distances() falls at a position. It
  /// never leads into a wall, and is zero at a goal and where no way leads to one.
  template <class Cells, std::floating_point T>
  THRONG_FUNCTION Vec<T, 2> downhill(const Cells& distances, Vec<T, 2> pos) const {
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
  THRONG_FUNCTION Vec<T, 2> moved(Vec<T, 2> from, Vec<T, 2> step, const IsWall& is_wall) const {
    const double cells = max(math::abs(step.x), math::abs(step.y)) / cell_size_;
    if (!math::is_finite(cells)) return from + step;
    // In pieces of under a cell, and one axis at a time. Each new position is tested as it is
    // stored.
    const double needed = math::floor(2 * cells) + 1;
    const Vec<T, 2> piece = step / static_cast<T>(needed);
    const auto pieces =
        static_cast<Index>(min(needed, 4.0 * (lattice_.width() + 0.0 + lattice_.height())));
    const auto take = [&](Vec<T, 2> to) {
      const Index cell = cell_at(to);
      if (cell != none && !is_wall(cell)) from = to;
    };
    for (Index i = 0; i < pieces; ++i) {
      take({onto(from.x + piece.x, 0), from.y});
      take({from.x, onto(from.y + piece.y, 1)});
    }
    return from;
  }

 private:
  /// The four cells around a position, row by row, and how far it is from the first to the last.
  template <class T>
  struct Patch {
    Vec<T, 2> low, high, share;
  };

  template <class T>
  THRONG_FUNCTION Vec2d in_cells(Vec<T, 2> pos) const {
    return Vec2d{pos.x, pos.y} / cell_size_;
  }

  THRONG_FUNCTION Vec2i site_of_place(Vec2d place) const {
    return make_vec<2>([&](int axis) {
      const double size = axis == 0 ? lattice_.width() : lattice_.height(),
                   whole = math::floor(place[axis]);
      const double at = lattice_.is_periodic()
                            ? clamp(whole - size * math::floor(whole / size), 0.0, size - 1)
                            : whole;
      // A NaN lands outside.
      return static_cast<Index>(at >= 0 ? min(at, size) : -1);
    });
  }

  THRONG_FUNCTION Index cell_of_site(Vec2i site) const {
    return lattice_.contains(site) ? lattice_.cell(site) : none;
  }

  template <class T>
  THRONG_FUNCTION T onto(T at, int axis) const {
    return lattice_.is_periodic() ? wrap(at, static_cast<T>(extent()[axis])) : at;
  }

  template <class Cells, class T>
  THRONG_FUNCTION Patch<T> patch_at(const Cells& field, Vec<T, 2> pos) const {
    const Vec2d place = in_cells(pos) - Vec2d{0.5, 0.5};
    const Vec2i first = site_of_place(place), last = site_of_place(place + Vec2d{1, 1});
    const auto value = [&](Index x, Index y) {
      return static_cast<T>(field(
          lattice_.cell({clamp(x, 0, lattice_.width() - 1), clamp(y, 0, lattice_.height() - 1)})));
    };
    return {{value(first.x, first.y), value(last.x, first.y)},
            {value(first.x, last.y), value(last.x, last.y)},
            {static_cast<T>(place.x - math::floor(place.x)),
             static_cast<T>(place.y - math::floor(place.y))}};
  }

  Lattice lattice_;
  double cell_size_;
  Vec2d corner_;
  bool north_is_up_, in_degrees_;
};

namespace detail {

/// All that says where a map's cells lie, in words. Checkpoints compare these texts.
std::string geometry_of(const MapGrid& grid);

}  // namespace detail

}  // namespace throng
