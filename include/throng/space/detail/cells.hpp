// The cells of the uniform grid and of the hash grid. Agents are stored in cell order, and cells
// are short along x, so all that a group of seers needs from one row of cells is one run of agents.
#pragma once

#include <throng/core/hash.hpp>
#include <throng/space/detail/probe.hpp>

namespace throng::detail {

/// How one axis of space is cut into cells.
struct CellAxis {
  /// Cell numbers stop here, where a double still places an agent to a millionth of a cell.
  static constexpr double farthest = 0x1p29;

  double origin = 0, per_length = 0;
  /// The first and the last cell that hold agents, counted from `origin`.
  double first = 0, last = 0;
  /// With fewer cells than that, the axis is folded: cell numbers are taken modulo `cells`.
  Index cells = 1;
  double per_cells = 1;
  /// Neighbours are at most this many cells apart.
  Index reach = 0;
  bool periodic = false, folded = false;
  /// For the hash grid: the low bits of the cell number that go into the bucket unhashed.
  int tile_bits = 0;

  THRONG_FUNCTION Index cell_of(double x) const {
    const auto number = static_cast<Index>(clamp((x - origin) * per_length, first, last) - first);
    return number - cells * static_cast<Index>((number + 0.5) * per_cells);
  }
};

/// In a kernel: a uniform grid or a hash grid.
struct Cells {
  CellAxis axes[max_dims];
  /// Grid: where each cell's agents begin. Hash grid: where each bucket's begin and end.
  View<const Index> starts;
  /// Hash grid: each agent's bucket, then `x_bits` of its cell along x.
  View<const std::uint32_t> keys;
  int x_bits = 0;
  std::uint32_t bucket_mask = 0;
  /// Seers further apart than this along x are not worth searching for together.
  Index max_span = max_index;

  /// Folds one more axis into a row's hash. Rows within reach of one seer differ in their tile
  /// bits, so they never share a bucket, and no agent is met twice.
  THRONG_FUNCTION static void hash_axis(std::uint32_t& tile, std::uint32_t& place, Index cell,
                                        int bits) {
    const auto number = static_cast<std::uint32_t>(cell);
    tile = mix(tile + (number >> bits) + 0x9E3779B9U);
    place = place << bits | (number & ((1U << bits) - 1));
  }

  THRONG_FUNCTION std::uint32_t bucket(std::uint32_t tile, std::uint32_t place) const {
    return (tile << (axes[1].tile_bits + axes[2].tile_bits + axes[3].tile_bits) | place) &
           bucket_mask;
  }
};

/// Stored agents from `begin` up to `end`.
struct Run {
  Index begin = 0, end = 0;
};

/// Goes through the runs of agents in the cells around a group of seers.
template <int N>
class CellWalk {
 public:
  /// The seers are in the cells from `cell` to `last_x` along x. Returns whether the search crosses
  /// a periodic boundary.
  THRONG_FUNCTION bool start(const Cells& cells, const Index (&cell)[N], Index last_x) {
    bool crosses = false;
    for (int a = 0; a < N; ++a) {
      const CellAxis& axis = cells.axes[a];
      Index low = cell[a] - axis.reach;
      Index high = (a == 0 ? last_x : cell[a]) + axis.reach + 1;
      const bool beyond = low < 0 || high > axis.cells;
      crosses |= axis.periodic && (beyond || axis.folded);
      if (beyond && (!(axis.periodic || axis.folded) || high - axis.cells >= low)) {
        const bool all = axis.periodic || axis.folded;
        low = all ? 0 : max(low, 0);
        high = all ? axis.cells : min(high, axis.cells);
      }
      count_[a] = high - low;
      low_[a] = low < 0 ? low + axis.cells : low;
      at_[a] = 0;
    }
    return crosses;
  }

  template <bool Hashed>
  THRONG_FUNCTION bool next(const Cells& cells, Run& run) {
    if (at_[0] == none) return false;
    const Index width = cells.axes[0].cells;
    const Index low = at_[0] == 0 ? low_[0] : 0;
    const Index high = min(low + count_[0] - at_[0], width);
    Index row = 0;
    std::uint32_t tile = 0;
    std::uint32_t place = 0;
    for (int a = N - 1; a > 0; --a) {
      const CellAxis& axis = cells.axes[a];
      const Index cell = low_[a] + at_[a] - (low_[a] + at_[a] >= axis.cells ? axis.cells : 0);
      if constexpr (Hashed) {
        Cells::hash_axis(tile, place, cell, axis.tile_bits);
      } else {
        row = row * axis.cells + cell;
      }
    }
    if constexpr (Hashed) {
      run = search(cells, cells.bucket(tile, place), low, high);
    } else {
      run = {cells.starts(row * width + low), cells.starts(row * width + high)};
      // Where the next group's run of this row will probably end.
      prefetch(cells.starts.data() +
               min<std::size_t>(row * width + high + 48, cells.starts.size()));
    }
    advance(high - low);
    return true;
  }

 private:
  THRONG_FUNCTION void advance(Index cells_done) {
    at_[0] += cells_done;
    if (at_[0] < count_[0]) return;
    at_[0] = 0;
    for (int a = 1; a < N; ++a) {
      if (++at_[a] < count_[a]) return;
      at_[a] = 0;
    }
    at_[0] = none;
  }

  /// Two binary searches side by side, without branches.
  THRONG_FUNCTION static Run search(const Cells& cells, std::uint32_t bucket, Index low,
                                    Index high) {
    Index begin = cells.starts(2 * bucket);
    Index size = cells.starts(2 * bucket + 1) - begin;
    if (size == 0) return {};
    const std::uint32_t first = (bucket << cells.x_bits) + low;
    const std::uint32_t last = first + (high - low - 1);
    Index end = begin;
    for (; size > 1; size -= size / 2) {
      begin += size / 2 & -Index{cells.keys(begin + size / 2) < first};
      end += size / 2 & -Index{cells.keys(end + size / 2) <= last};
    }
    return {begin + Index{cells.keys(begin) < first}, end + Index{cells.keys(end) <= last}};
  }

  Index low_[N], count_[N], at_[N];
};

}  // namespace throng::detail
