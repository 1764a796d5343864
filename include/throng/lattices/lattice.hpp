#pragma once

#include <throng/core/random.hpp>
#include <throng/lattices/any_lattice.hpp>

namespace throng {

/// A rectangle or a box of cells, numbered row by row. A site is a cell's x and y, and in three
/// dimensions its z. Use it as a Lattice or a Lattice3.
template <int N>
class LatticeOf : public AnyLattice {
  static_assert(N == 2 || N == 3, "a lattice has two or three dimensions");

 public:
  /// The type of a site, and of an offset between two.
  using Site = Vec<Index, N>;

  /// A torus. Throws InputError unless there are 1 to 2^31 - 2 cells.
  static LatticeOf periodic(std::int64_t width, std::int64_t height) requires(N == 2) {
    return {{width, height, 1}, true};
  }
  /// A lattice with edges. Throws InputError unless there are 1 to 2^31 - 2 cells.
  static LatticeOf bounded(std::int64_t width, std::int64_t height) requires(N == 2) {
    return {{width, height, 1}, false};
  }
  /// A torus of three dimensions.
  static LatticeOf periodic(std::int64_t width, std::int64_t height,
                            std::int64_t depth) requires(N == 3) {
    return {{width, height, depth}, true};
  }
  /// A box.
  static LatticeOf bounded(std::int64_t width, std::int64_t height,
                           std::int64_t depth) requires(N == 3) {
    return {{width, height, depth}, false};
  }
  /// One that has N dimensions.
  THRONG_FUNCTION explicit LatticeOf(const AnyLattice& any) : AnyLattice(any) {}

  /// The same lattice with hexagons for cells: each odd row lies half a cell further along x. Its
  /// shape is the Hexagon. Throws InputError on a torus with an odd number of rows.
  LatticeOf hexagonal() const requires(N == 2) {
    LatticeOf shifted = *this;
    shifted.shift_odd_rows();
    return shifted;
  }

  /// The same lattice, for a model that can run on several MPI ranks. Each rank owns a slab of
  /// layers and the agents in them, and its fields hold `reach` more layers on either side. It then
  /// counts cells from the first that it holds, so cells mean nothing to other ranks; see
  /// number_of().
  LatticeOf split(Simulation& simulation, Index reach) const {
    LatticeOf slab = *this;
    slab.take_slab(simulation, reach);
    return slab;
  }

  /// Whether a site is inside it.
  THRONG_FUNCTION bool contains(Site site) const {
    const bool in_plane = (site.x >= 0) & (site.x < width()) & (site.y >= 0) & (site.y < height());
    if constexpr (N == 2) {
      return in_plane;
    } else {
      const Index planes = depth();
      return in_plane & (site.z >= 0) & (site.z < planes);
    }
  }

  /// The cell at a site inside the lattice.
  THRONG_FUNCTION Index cell(Site site) const {
    return start_of_layer(site[N - 1]) + (N == 3 ? site.y * width() : 0) + site.x;
  }

  /// The site of a cell.
  THRONG_FUNCTION Site site(Index cell) const {
    const Vec2i flat = place_and_layer(cell);
    if constexpr (N == 2) {
      return flat;
    } else {
      const Index y = row_of(flat.x);
      return {flat.x - y * width(), y, flat.y};
    }
  }

  /// The cell `offset` away, which may be up to one lattice wide; `none` beyond a bounded edge.
  THRONG_FUNCTION Index neighbour(Site site, Site offset) const {
    const Site to = site + offset;
    const Index on_torus = cell(wrapped(to));
    return is_periodic() || contains(to) ? on_torus : none;
  }

  /// The site `offset` away, likewise; it stops at a bounded edge.
  THRONG_FUNCTION Site moved(Site site, Site offset) const {
    const Site to = site + offset;
    return make_vec<N>([&](int axis) {
      return is_periodic() ? wrap(to[axis], size(axis)) : clamp(to[axis], 0, size(axis) - 1);
    });
  }

  /// A site that is up to one lattice outside, brought in as on a torus.
  THRONG_FUNCTION Site wrapped(Site site) const {
    return make_vec<N>([&](int axis) { return wrap(site[axis], size(axis)); });
  }

  /// A uniformly random cell at most `reach` away along each axis, `centre` included.
  THRONG_FUNCTION Index random_cell_near(Index centre, Index reach, Draw draw) const {
    const Site from = site(centre);
    const Vec2i along_y = choices_near(from.y, reach, height());
    Site to = from;
    to.x = pick(choices_near(from.x, reach, width()), draw.high, width());
    to.y = pick(along_y, draw.low, height());
    // The third axis takes the bits that the second has left over.
    if constexpr (N == 3)
      to.z = pick(choices_near(from.z, reach, depth()), draw.low * along_y.y, depth());
    return cell(to);
  }

 private:
  LatticeOf(Vec<std::int64_t, 3> size, bool periodic) : AnyLattice(size, N, periodic) {}

  THRONG_FUNCTION static Index wrap(Index at, Index size) {
    return at + (at < 0 ? size : 0) - (at >= size ? size : 0);
  }

  /// The first place, and how many there are.
  THRONG_FUNCTION Vec2i choices_near(Index from, Index reach, Index size) const {
    const Index back = min(reach, is_periodic() ? size / 2 : from);
    const Index forth = min(reach, is_periodic() ? (size - 1) / 2 : size - 1 - from);
    return {from - back, back + forth + 1};
  }

  THRONG_FUNCTION static Index pick(Vec2i choices, std::uint32_t bits, Index size) {
    return wrap(choices.x + static_cast<Index>(Draw::scale(bits, choices.y)), size);
  }
};

/// A lattice of squares or of hexagons. Its sites are Vec2i.
using Lattice = LatticeOf<2>;
/// A lattice of cubes. Its sites are Vec3i.
using Lattice3 = LatticeOf<3>;

namespace detail {

/// Calls visit(lattice) with a Lattice or a Lattice3.
template <class Visit>
void with_dimensions(const AnyLattice& lattice, const Visit& visit) {
  lattice.dimensions() == 2 ? visit(Lattice(lattice)) : visit(Lattice3(lattice));
}

}  // namespace detail
}  // namespace throng
