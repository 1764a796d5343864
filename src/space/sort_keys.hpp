// Each agent's place in the order of a structure.
#pragma once

#include <throng/core/launch.hpp>
#include <throng/space/detail/search.hpp>

namespace throng::detail {

/// Computes keys for a batch at a time, axis by axis, so that one kernel serves any dimension.
template <class Real>
struct SortKeys {
  Structure structure;
  Cells cells;
  Points<Real> points;
  int dims;
  View<std::uint32_t> keys;
  /// For the tree, whose keys may have 64 bits: which half, and the agents' order so far.
  int shift = 0;
  View<const Index> order = {};

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    for (Index begin = chunk.begin, size = 0; begin < chunk.end; begin += size) {
      size = min(Traits::batch, chunk.end - begin);
      std::uint32_t at[max_dims][Traits::batch];
      THRONG_DETAIL_UNROLL
      for (int a = 0; a < max_dims; ++a) {
        at[a][0] = 0;  // For a batch of one, g++ cannot tell that unused axes are never read.
        if (a < dims) locate(a, begin, size, at[a]);
      }
      if (structure == Structure::grid) {
        number_cells(at, size, &keys(begin));
      } else if (structure == Structure::hash) {
        hash_rows(at, size, &keys(begin));
      } else {
        follow_curve(at, size, &keys(begin));
      }
    }
  }

  THRONG_FUNCTION void locate(int a, Index begin, int size, std::uint32_t* at) const {
    const CellAxis axis = cells.axes[a];
    const Real* positions = points.along(a);
    if (order.data() == nullptr) {
      THRONG_VECTORISE
      for (int i = 0; i < size; ++i) at[i] = axis.cell_of(positions[begin + i]);
    } else {
      THRONG_VECTORISE
      for (int i = 0; i < size; ++i) at[i] = axis.cell_of(positions[order(begin + i)]);
    }
  }

  template <int Size>
  THRONG_FUNCTION void number_cells(std::uint32_t (&at)[max_dims][Size], int size,
                                    std::uint32_t* out) const {
    THRONG_DETAIL_UNROLL
    for (int a = max_dims - 1; a > 0; --a) {
      if (a >= dims) continue;
      const auto width = static_cast<std::uint32_t>(cells.axes[a - 1].cells);
      for (int i = 0; i < size; ++i) at[a - 1][i] += at[a][i] * width;
    }
    for (int i = 0; i < size; ++i) out[i] = at[0][i];
  }

  template <int Size>
  THRONG_FUNCTION void hash_rows(std::uint32_t (&at)[max_dims][Size], int size,
                                 std::uint32_t* out) const {
    std::uint32_t tiles[Size] = {};
    std::uint32_t places[Size] = {};
    THRONG_DETAIL_UNROLL
    for (int a = max_dims - 1; a > 0; --a) {
      if (a >= dims) continue;
      const int bits = cells.axes[a].tile_bits;
      for (int i = 0; i < size; ++i)
        Cells::hash_axis(tiles[i], places[i], static_cast<Index>(at[a][i]), bits);
    }
    THRONG_VECTORISE
    for (int i = 0; i < size; ++i)
      out[i] = cells.bucket(tiles[i], places[i]) << cells.x_bits | at[0][i];
  }

  /// The Hilbert index, by Skilling's transform (2004). Unlike Morton's curve it never jumps, so
  /// any 16 agents in a row have a small box.
  template <int Size>
  THRONG_FUNCTION void follow_curve(std::uint32_t (&at)[max_dims][Size], int size,
                                    std::uint32_t* out) const {
    const int bits = lowest_bit(static_cast<std::uint32_t>(cells.axes[0].cells));
    std::uint32_t parities[Size] = {};
    std::uint32_t indices[Size] = {};
    for (int bit = bits - 1, place = bits * dims - 1 - shift; bit >= 0; --bit) {
      const std::uint32_t below = (1U << bit) - 1;
      THRONG_DETAIL_UNROLL
      for (int a = 0; a < max_dims; ++a, --place) {
        if (a >= dims) break;
        const int to = place & 31;
        const std::uint32_t wanted = place == to ? 1 : 0;
        std::uint32_t* first = at[0];
        std::uint32_t* own = at[a];
        THRONG_VECTORISE
        for (int i = 0; i < size; ++i) {
          const std::uint32_t set = own[i] >> bit & 1;
          const std::uint32_t exchange = (first[i] ^ own[i]) & below & (set - 1);
          own[i] ^= exchange;
          first[i] ^= exchange | (below & -set);
          parities[i] ^= set;
          indices[i] |= (parities[i] & wanted) << to;
        }
      }
    }
    for (int i = 0; i < size; ++i) out[i] = indices[i];
  }
};

}  // namespace throng::detail
