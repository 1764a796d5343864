// A lattice that is split into a band of rows for each rank. In three dimensions, a row here is a
// whole plane.
#pragma once

#include <throng/core/simulation.hpp>
#include <throng/lattices/lattice.hpp>

namespace throng::detail {

/// Calls post(rank) once for each rank that owns a row within `reach` of row `y`, round the torus.
template <class Post>
THRONG_FUNCTION void for_each_band_near(const AnyLattice& lattice, Index y, Index reach,
                                        const Post& post) {
  const Index height = lattice.layers();
  const Index rows = reach >= height / 2 ? height : 2 * reach + 1;
  const Index top = rows == height ? 0 : y - reach + (y < reach ? height : 0);
  const Index first = lattice.rank_of_row(top);
  post(first);
  for (Index i = 1, last = first; i < rows; ++i) {
    const Index rank = lattice.rank_of_row((top + i) % height);
    if (rank != last && rank != first) post(rank);
    last = rank;
  }
}

}  // namespace throng::detail
