// Oracles for lattices of any kind, which go by the distances between the centres of cells.
#pragma once

#include <throng/throng.hpp>

#include "support.hpp"

namespace throng::test::tilings {

template <int N>
std::vector<Vec<Index, N>> sites_of(const LatticeOf<N>& lattice) {
  std::vector<Vec<Index, N>> sites;
  for (Index z = 0; z < lattice.depth(); ++z) {
    for (Index y = 0; y < lattice.height(); ++y) {
      for (Index x = 0; x < lattice.width(); ++x)
        sites.push_back(make_vec<N>([&](int axis) { return Vec3i{x, y, z}[axis]; }));
    }
  }
  return sites;
}

/// The least reach of a Shape around one site that takes in another.
template <class Shape, int N>
Index reach_between(const LatticeOf<N>& lattice, Vec<Index, N> from, Vec<Index, N> to) {
  Index longest = 0, total = 0;
  if constexpr (std::is_same_v<Shape, Hexagon>) {
    // In half cells along x. Each step to another row also goes one of those.
    const auto nearest = [&](Index apart, Index size) {
      apart = std::abs(apart);
      return lattice.is_periodic() ? std::min(apart, size - apart) : apart;
    };
    const Index halves =
        nearest(2 * to.x + to.y % 2 - 2 * from.x - from.y % 2, 2 * lattice.width());
    const Index rows = nearest(to.y - from.y, lattice.height());
    return rows + std::max(0, halves - rows) / 2;
  }
  for (int axis = 0; axis < N; ++axis) {
    Index apart = std::abs(to[axis] - from[axis]);
    if (lattice.is_periodic()) apart = std::min(apart, lattice.size(axis) - apart);
    longest = std::max(longest, apart);
    total += apart;
  }
  return std::is_same_v<Shape, Moore> ? longest : total;
}

/// Calls test(lattice, shape) for small and for wide lattices of cubes and of hexagons.
template <class Test>
void for_each_tiling(const Test& test) {
  Dice dice(32);
  for (int round = 0; round < 12; ++round) {
    const bool wraps = round % 2 == 0;
    const Index width = round < 8 ? dice.between(1, 7) : dice.between(68, 75),
                height = dice.between(1, 5), depth = round < 8 ? dice.between(1, 5) : 3,
                reach = round % 4 < 2 ? 1 : dice.between(0, 3);
    const Lattice3 box = wraps ? Lattice3::periodic(width, round < 8 ? height : 3, depth)
                               : Lattice3::bounded(width, round < 8 ? height : 3, depth);
    SCOPED_TRACE(fmt::format("{}, reach {}, round {}", box.size_in_words(), reach, round));
    test(box, Moore{reach});
    test(box, VonNeumann{reach});
    test((wraps ? Lattice::periodic(width, 2 * height) : Lattice::bounded(width, height + 2))
             .hexagonal(),
         Hexagon{reach});
  }
}

template <int N>
struct Walker {
  Vec<Index, N> pos;
  Index value = 0, reach = 0;
  THRONG_AGENT(pos, value, reach)
};

}  // namespace throng::test::tilings
