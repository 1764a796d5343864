#pragma once

#include <throng/lattices/detail/sites.hpp>

#include "bands.hpp"

namespace throng::detail {

/// The route of rows that all ranks read.
struct ToEveryRank {
  int ranks;

  THRONG_FUNCTION static bool may_go(Index /*row*/) { return true; }
  template <class Post>
  THRONG_FUNCTION void for_each_rank(Index /*row*/, const Post& post) const {
    for (int rank = 0; rank < ranks; ++rank) post(rank);
  }
};

/// The route of rows to the bands within reach of their cell.
struct ToNearBands {
  LayerOfRow layer;
  Index reach;

  THRONG_FUNCTION static bool may_go(Index /*row*/) { return true; }
  template <class Post>
  THRONG_FUNCTION void for_each_rank(Index row, const Post& post) const {
    for_each_band_near(layer.lattice, layer(row), reach, post);
  }
};

}  // namespace throng::detail
