// Deterministic reservations (Blelloch, Fineman, Gibbons and Shun, 2012), over a window of the
// earliest turns.
#include "blocks.hpp"

namespace throng::detail {

/// The turns of one round. The slot of one that has been taken is `none`.
struct TurnWindow {
  Footprints footprints;
  ReachBlocks blocks;
  View<Index> slots;
  View<const Index> cells;
  View<std::uint64_t> reserved;
  Index first;
  std::uint64_t round;

  /// A later round beats an earlier one, so that nothing needs clearing.
  THRONG_FUNCTION std::uint64_t bid(Index rank) const {
    return round << 32 | ~static_cast<std::uint32_t>(rank);
  }

  template <class Holds>
  THRONG_FUNCTION bool all_reached(Index rank, const Holds& holds) const {
    const Index slot = slots(rank),
                extra = footprints.extras.size() > 0 ? footprints.extras(slot) : none;
    if (footprints.kind == Footprints::links)
      return footprints.graph.all_within(slot, footprints.reach, holds);
    if (footprints.kind == Footprints::partner)
      return holds(slot) && (extra == none || holds(extra));
    return all_around(cells(rank), holds) && (extra == none || all_around(extra, holds));
  }

  template <class Holds>
  THRONG_FUNCTION bool all_around(Index cell, const Holds& holds) const {
    const Vec2i block = blocks.of(cell);
    for (Index y = block.y - blocks.margin; y <= block.y + blocks.margin; ++y) {
      for (Index x = block.x - blocks.margin; x <= block.x + blocks.margin; ++x) {
        if (!holds(ReachBlocks::around(y, blocks.down) * blocks.across +
                   ReachBlocks::around(x, blocks.across)))
          return false;
      }
    }
    return true;
  }
};

/// Each waiting agent bids for all that it reaches.
struct ReserveFootprint {
  TurnWindow window;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    for (Index rank = window.first + chunk.begin; rank < window.first + chunk.end; ++rank) {
      if (window.slots(rank) == none) continue;
      window.all_reached(rank, [&](Index resource) {
        Kokkos::atomic_fetch_max(&window.reserved(resource), window.bid(rank));
        return true;
      });
    }
  }
};

/// How a round went.
struct RoundResult {
  Index winners = 0, losers = 0;
  Culprit first_loser;

  THRONG_FUNCTION void join(const RoundResult& other) {
    winners += other.winners;
    losers += other.losers;
    first_loser.join(other.first_loser);
  }
};

/// Lists those who got it all, or with `everybody` all who wait.
struct ListWinners {
  TurnWindow window;
  View<QueuedTurn> turns;
  bool everybody;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk, RoundResult& result) const {
    for (Index i = chunk.begin; i < chunk.end; ++i) {
      const Index rank = window.first + i, slot = window.slots(rank);
      const bool wins = slot != none && (everybody || window.all_reached(rank, [&](Index resource) {
                          return window.reserved(resource) == window.bid(rank);
                        }));
      const bool loses = slot != none && !wins;
      turns(i) = {wins ? slot : none, rank};
      if (wins) window.slots(rank) = none;
      result.join({wins ? 1 : 0,
                   loses ? 1 : 0,
                   {loses ? static_cast<std::uint32_t>(rank) : Culprit::nobody}});
    }
  }
};

void TurnOrder::run_rounds(const Footprints& footprints, const Take& take) {
  const Executor& executor = slots_.executor();
  const Index size = slots_.size();
  const ReachBlocks blocks(footprints);
  reserved_.resize_with_headroom(footprints.kind == Footprints::cells ? blocks.count() : size);
  reserved_.fill(0);
  turns_.resize_with_headroom(size);
  TurnWindow window{footprints, blocks, slots_.view(), cells_.view(), reserved_.view(), 0, 0};
  bool is_stuck = false;
  for (Index length = max(64, size / 8); window.first < size;) {
    length = min(length, size - window.first);
    ++window.round;
    const Chunks chunks = chunks_of(executor, length);
    if (!is_stuck)
      for_each_chunk(executor, "throng::sequential::reserve", chunks, ReserveFootprint{window});
    const auto result = reduce_chunks<RoundResult>(executor, "throng::sequential::winners", chunks,
                                                   ListWinners{window, turns_.view(), is_stuck});
    take({turns_.view(), {}, is_stuck ? Chunks{length, length} : chunks});
    window.first =
        result.first_loser ? static_cast<Index>(result.first_loser.value) : window.first + length;
    // A chain, as around a hub, is quicker on one thread than with a round for each link.
    is_stuck = result.winners < 8 && result.losers > 32 * result.winners;
    if (result.losers < result.winners)
      length = static_cast<Index>(min<std::int64_t>(size, 2 * std::int64_t{length}));
    if (result.losers > 8 * std::int64_t{result.winners} && !is_stuck) length = max(64, length / 2);
  }
}

}  // namespace throng::detail
