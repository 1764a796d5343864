// Bands of rows take their turns side by side. A turn near an edge is put off, and so is every
// later one that may meet it. Bands that are shifted by half then take those, and one thread takes
// the rest. What is put off spreads inwards as the loop goes on, so all this is done for one slice
// of the loop at a time.
#include "blocks.hpp"

#include <throng/core/key_index.hpp>

namespace throng::detail {

/// The cut of the lattice into bands, and of the loop into slices.
struct BandCut {
  ReachBlocks blocks;
  Index bands, slices, slice_length;

  THRONG_FUNCTION Index top(Index band) const {
    return static_cast<Index>(std::int64_t{band} * blocks.down / bands);
  }
  THRONG_FUNCTION Index middle(Index band) const { return (top(band) + top(band + 1)) / 2; }
  THRONG_FUNCTION Index band_of(Index row) const {
    return static_cast<Index>(((row + 1.0) * bands - 0.5) / blocks.down);
  }
};

/// The slice and the band of each rank.
struct GroupOfRank {
  BandCut cut;
  View<const Index> cells;
  THRONG_FUNCTION std::uint32_t operator()(Index rank) const {
    return ReachBlocks::quotient(rank, 1.0 / cut.slice_length) * cut.bands +
           cut.band_of(cut.blocks.of(cells(rank)).y);
  }
};

/// Where each group starts among the sorted keys.
struct StartOfGroup {
  View<const std::uint32_t> keys;
  THRONG_FUNCTION Index operator()(Index group) const {
    return lower_bound(keys, 0, static_cast<Index>(keys.size()), group);
  }
};

/// Decides for the turns of some rows, in their order, whether they must wait.
struct BandGate {
  ReachBlocks blocks;
  View<std::uint32_t> blocked;
  std::uint32_t stamp;
  Index top, rows;
  /// The rows between these, counted from `top`, have nothing blocked.
  Index upper_front = 2 * blocks.margin, lower_front = rows - 2 * blocks.margin;

  THRONG_FUNCTION Index row_of(Vec2i block) const {
    return ReachBlocks::around(block.y - top, blocks.down);
  }

  THRONG_FUNCTION bool lets_pass(Vec2i block) {
    const Index row = row_of(block), near = 2 * blocks.margin;
    if (row >= upper_front && row < lower_front) return true;
    if (row >= near && row < rows - near && blocked(block.y * blocks.across + block.x) != stamp)
      return true;
    for (Index y = max(near, row - near); y <= min(rows - near - 1, row + near); ++y) {
      const Index start = ReachBlocks::around(top + y, blocks.down) * blocks.across;
      for (Index x = block.x - near; x <= block.x + near; ++x)
        blocked(start + ReachBlocks::around(x, blocks.across)) = stamp;
    }
    row < upper_front ? upper_front = max(upper_front, row + near + 1)
                      : lower_front = min(lower_front, row - near);
    return false;
  }
};

/// All of the plan. `runs` has, for each slice, those of the bands, of the shifted bands and of the
/// rest.
struct BandPlan {
  BandCut cut;
  View<const Index> slots, cells, starts;
  /// By group. Those that a band puts off move to its front, and `waiting` counts them.
  View<Index> ranks, waiting;
  View<std::uint32_t> blocked;
  View<QueuedTurn> turns;
  View<TurnRun> runs;
  /// The turns of the shifted bands, and the rest.
  View<Index> counters;
  View<std::uint32_t> rest;

  THRONG_FUNCTION TurnRun& run(Index slice, Index item) const {
    return runs(slice * (2 * cut.bands + 1) + item);
  }
  THRONG_FUNCTION Index size() const { return static_cast<Index>(slots.size()); }
};

/// Plans one band.
struct PlanBand : BandPlan {
  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    for (Index band = chunk.index, slice = 0; slice < cut.slices; ++slice) {
      BandGate gate{cut.blocks, blocked, 2U * slice + 1, cut.top(band),
                    cut.top(band + 1) - cut.top(band)};
      const Index group = slice * cut.bands + band;
      Index passed = starts(group), held = passed;
      for (Index i = starts(group); i < starts(group + 1); ++i) {
        const Index rank = ranks(i);
        if (gate.lets_pass(cut.blocks.of(cells(rank)))) {
          turns(passed++) = {slots(rank), rank};
        } else {
          ranks(held++) = rank;
        }
      }
      run(slice, band) = {starts(group), passed};
      waiting(group) = held - starts(group);
    }
  }
};

/// Plans the rows from the middle of one band to that of the next.
struct PlanShiftedBand : BandPlan {
  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    const Index upper = chunk.index, lower = (upper + 1) % cut.bands;
    const Index rows = ReachBlocks::around(cut.middle(lower) - cut.middle(upper), cut.blocks.down);
    for (Index slice = 0; slice < cut.slices; ++slice) {
      BandGate gate{cut.blocks, blocked, 2U * slice + 2, cut.middle(upper), rows};
      Index a = starts(slice * cut.bands + upper), b = starts(slice * cut.bands + lower);
      const Index a_end = a + waiting(slice * cut.bands + upper),
                  b_end = b + waiting(slice * cut.bands + lower);
      const Index first = size() + Kokkos::atomic_fetch_add(&counters(0), a_end - a + b_end - b);
      Index passed = first;
      while (a < a_end || b < b_end) {
        const Index rank =
            b == b_end || (a < a_end && ranks(a) < ranks(b)) ? ranks(a++) : ranks(b++);
        const Vec2i block = cut.blocks.of(cells(rank));
        if (gate.row_of(block) >= rows) continue;
        if (gate.lets_pass(block)) {
          turns(passed++) = {slots(rank), rank};
        } else {
          rest(Kokkos::atomic_fetch_add(&counters(1), 1)) = rank;
        }
      }
      run(slice, cut.bands + upper) = {first, passed};
    }
  }
};

/// Plans the rest.
struct PlanRest : BandPlan {
  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk /*chunk*/) const {
    const Index count = counters(1), first = size() + counters(0);
    heap_sort(rest.data(), count, [](std::uint32_t a, std::uint32_t b) { return a < b; });
    for (Index slice = 0, i = 0; slice < cut.slices; ++slice) {
      const Index begin = i;
      for (; i < count && static_cast<Index>(rest(i)) / cut.slice_length == slice; ++i)
        turns(first + i) = {slots(rest(i)), static_cast<Index>(rest(i))};
      run(slice, 2 * cut.bands) = {first + begin, first + i};
    }
  }
};

void TurnOrder::run_bands(const Footprints& footprints, const Take& take) {
  const Executor& executor = slots_.executor();
  const Index size = slots_.size();
  const ReachBlocks blocks(footprints);
  // A band's agents should stay in a core's cache, and all threads should have as many bands.
  const Index threads = executor.launcher().gpu ? 1 : executor.threads();
  const Index bands =
      clamp(divide_up(max(1, size / 100000), threads) * threads, 2, blocks.down / 16);
  // Over the whole loop, what is put off spreads by about 15 blocks for each agent on a block.
  const double spread = 15.0 * blocks.margin * size / blocks.count(),
               room = blocks.down / (3.0 * bands) - 2;
  const auto slices = static_cast<Index>(
      clamp(std::ceil(spread / max(room, 1.0)), 1.0, min(4096.0, 1.0 + size / 64.0)));
  const BandCut cut{blocks, bands, slices, divide_up(size, slices)};

  keys_.generate(GroupOfRank{cut, cells_.view()});
  ranks_.resize_with_headroom(size);
  ranks_.generate(OwnIndex{});
  sort_.sort(keys_, ranks_,
             static_cast<int>(std::bit_width(static_cast<std::uint32_t>(slices * bands))));
  starts_.resize_with_headroom(slices * bands + 1);
  starts_.generate(StartOfGroup{keys_.view()});
  waiting_.resize_with_headroom(slices * bands);
  blocked_.resize_with_headroom(blocks.count());
  blocked_.fill(0);
  counters_.resize(2);
  counters_.fill(0);
  turns_.resize_with_headroom(band_room * size);
  runs_.resize_with_headroom(slices * (2 * bands + 1));
  const BandPlan plan{cut,           slots_.view(),    cells_.view(),   starts_.view(),
                      ranks_.view(), waiting_.view(),  blocked_.view(), turns_.view(),
                      runs_.view(),  counters_.view(), keys_.view()};
  for_each_chunk(executor, "throng::sequential::plan", {bands, 1}, PlanBand{plan});
  for_each_chunk(executor, "throng::sequential::plan_shifted", {bands, 1}, PlanShiftedBand{plan});
  for_each_chunk(executor, "throng::sequential::plan_rest", {1, 1}, PlanRest{plan});
  for (Index slice = 0, first = 0; slice < slices; ++slice) {
    for (const Index items : {bands, bands, 1})
      take({turns_.view(),
            View<const TurnRun>(runs_.view().data() + std::exchange(first, first + items), items),
            {items, 1}});
  }
}

}  // namespace throng::detail
