// Bands of rows take their turns side by side. A turn near an edge is put off, and so is every
// later one that may meet it. Bands that are shifted by half then take those, and one thread takes
// the rest. What is put off spreads inwards as the loop goes on, so all this is done for one slice
// of the loop at a time.
#include "blocks.hpp"

namespace throng::detail {

/// Decides for the turns of some rows, in their order, whether they must wait.
struct BandGate {
  ReachBlocks blocks;
  View<std::uint32_t> blocked;
  std::uint32_t stamp;
  Index top, rows;
  /// The rows between these, counted from `top`, have nothing blocked.
  Index upper_front = 2 * blocks.margin, lower_front = rows - 2 * blocks.margin;

  Index row_of(Vec2i block) const { return ReachBlocks::around(block.y - top, blocks.down); }

  /// Whether a cell is between the fronts, in a band that does not wrap.
  bool is_clear(Index cell) const {
    const Index cells_in_row = blocks.side * blocks.width;
    return (cell >= (top + upper_front) * std::int64_t{cells_in_row}) &
           (cell < (top + lower_front) * std::int64_t{cells_in_row});
  }

  bool lets_pass(Vec2i block) {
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
/// rest. Turns go by their places in `groups`.
struct BandPlan {
  BandCut cut;
  GroupedTurns groups;
  /// Those that a band puts off in a slice are where its turns start, and `waiting` counts them.
  View<Index> held, waiting;
  View<std::uint32_t> blocked;
  View<Index> picks;
  View<TurnRun> runs;
  /// The turns of the shifted bands, and the rest.
  View<Index> counters, rest;

  TurnRun& run(Index slice, Index item) const { return runs(slice * (2 * cut.bands + 1) + item); }
  TurnRun turns_of(Index slice, Index band) const {
    const Index first = (band << cut.bits) + (slice << cut.bits) / cut.slices;
    return groups.of(first, (band << cut.bits) + ((slice + 1) << cut.bits) / cut.slices);
  }
  std::uint32_t key(Index turn) const { return groups.turns(turn).key; }
  Vec2i block(Index turn) const { return cut.blocks.of(groups.turns(turn).cell); }
  Index size() const { return static_cast<Index>(groups.turns.size()); }
};

/// Plans one band.
struct PlanBand : BandPlan {
  void operator()(CpuTraits /*traits*/, Chunk chunk) const {
    for (Index band = chunk.index, slice = 0; slice < cut.slices; ++slice) {
      BandGate gate{cut.blocks, blocked, 2U * slice + 1, cut.top(band),
                    cut.top(band + 1) - cut.top(band)};
      const TurnRun all = turns_of(slice, band);
      Index passed = all.begin, kept = all.begin;
      for (Index turn = all.begin; turn < all.end; ++turn) {
        if (gate.is_clear(groups.turns(turn).cell) || gate.lets_pass(block(turn))) {
          picks(passed++) = turn;
        } else {
          held(kept++) = turn;
        }
      }
      run(slice, band) = {all.begin, passed};
      waiting(slice * cut.bands + band) = kept - all.begin;
    }
  }
};

/// Plans the rows from the middle of one band to that of the next.
struct PlanShiftedBand : BandPlan {
  void operator()(CpuTraits /*traits*/, Chunk chunk) const {
    const Index upper = chunk.index, lower = (upper + 1) % cut.bands;
    const Index rows = ReachBlocks::around(cut.middle(lower) - cut.middle(upper), cut.blocks.down);
    for (Index slice = 0; slice < cut.slices; ++slice) {
      BandGate gate{cut.blocks, blocked, 2U * slice + 2, cut.middle(upper), rows};
      Index a = turns_of(slice, upper).begin, b = turns_of(slice, lower).begin;
      const Index a_end = a + waiting(slice * cut.bands + upper),
                  b_end = b + waiting(slice * cut.bands + lower);
      const Index first = size() + Kokkos::atomic_fetch_add(&counters(0), a_end - a + b_end - b);
      Index passed = first;
      while (a < a_end || b < b_end) {
        const Index turn =
            b == b_end || (a < a_end && key(held(a)) < key(held(b))) ? held(a++) : held(b++);
        if (gate.row_of(block(turn)) >= rows) continue;
        if (gate.lets_pass(block(turn))) {
          picks(passed++) = turn;
        } else {
          rest(Kokkos::atomic_fetch_add(&counters(1), 1)) = turn;
        }
      }
      run(slice, cut.bands + upper) = {first, passed};
    }
  }
};

/// Plans the rest.
struct PlanRest : BandPlan {
  void operator()(CpuTraits /*traits*/, Chunk /*chunk*/) const {
    const Index count = counters(1), first = size() + counters(0);
    heap_sort(rest.data(), count, [&](Index a, Index b) { return key(a) < key(b); });
    for (Index slice = 0, i = 0; slice < cut.slices; ++slice) {
      const Index begin = i, end_part = ((slice + 1) << cut.bits) / cut.slices;
      for (; i < count && static_cast<Index>(key(rest(i)) >> 1 >> (31 - cut.bits)) < end_part; ++i)
        picks(first + i) = rest(i);
      run(slice, 2 * cut.bands) = {first + begin, first + i};
    }
  }
};

void TurnOrder::run_bands(const Footprints& footprints, const Ranking& ranking, const Take& take) {
  const Executor& executor = turns_.executor();
  const Index size = ranking.lists.first_born;
  const ReachBlocks blocks(footprints);
  // Each edge puts turns off, so there are no more bands than threads.
  const Index bands =
      clamp(executor.threads(), 2, min(blocks.down / 16, BandCut::most_groups / 16));
  // Over the whole loop, what is put off spreads by about 15 blocks for each agent on a block. It
  // must stay near the edges. It is dear to plan, so slices are shorter still if they can be.
  const double spread = 15.0 * blocks.margin * size / blocks.count(),
               room = max(1.0, blocks.down / (3.0 * bands) - 2),
               wanted = max(spread / room, min(spread / 2, size / (16384.0 * bands)));
  const auto slices = static_cast<Index>(
      clamp(std::ceil(wanted), 1.0, min(BandCut::most_groups / (2.0 * bands), 1.0 + size / 64.0)));
  const BandCut cut(blocks, size, bands, slices);

  const GroupedTurns groups = sort_in_groups(ranking, cut);
  waiting_.resize_with_headroom(slices * bands);
  blocked_.resize_with_headroom(blocks.count());
  blocked_.fill(0);
  counters_.resize(2);
  counters_.fill(0);
  picks_.resize_with_headroom(band_room * size);
  slots_.resize_with_headroom(size);
  rest_.resize_with_headroom(size);
  runs_.resize_with_headroom(slices * (2 * bands + 1));
  const BandPlan plan{
      cut,           groups,       slots_.view(),    waiting_.view(), blocked_.view(),
      picks_.view(), runs_.view(), counters_.view(), rest_.view()};
  launch_on_cpu(executor, "throng::sequential::plan", {bands, 1}, PlanBand{plan});
  launch_on_cpu(executor, "throng::sequential::plan_shifted", {bands, 1}, PlanShiftedBand{plan});
  launch_on_cpu(executor, "throng::sequential::plan_rest", {1, 1}, PlanRest{plan});
  for (Index slice = 0, first = 0; slice < slices; ++slice) {
    for (const Index items : {bands, bands, 1})
      take({turns_.view(),
            picks_.view(),
            View<const TurnRun>(runs_.view().data() + std::exchange(first, first + items), items),
            {items, 1}});
  }
}

}  // namespace throng::detail
