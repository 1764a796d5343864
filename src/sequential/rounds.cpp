// Deterministic reservations (Blelloch, Fineman, Gibbons and Shun, 2012), over a window of the
// earliest turns.
#include "blocks.hpp"

namespace throng::detail {

/// The turns of one round: `length` of them from first() on. The host does not know where that is,
/// so that rounds can follow each other without it.
struct TurnWindow {
  Footprints footprints;
  ReachBlocks blocks;
  View<const QueuedTurn> turns;
  /// For each rank: its cell, or its slot if there are no cells, or `none` once it has been taken.
  View<Index> places;
  View<std::uint64_t> reserved;
  /// The first turn that is left, for even and for odd rounds.
  View<Index> firsts;
  Index length;
  std::uint64_t round;

  THRONG_FUNCTION Index first() const { return firsts(round % 2); }
  THRONG_FUNCTION Index& next_first() const { return firsts((round + 1) % 2); }
  /// The rank of the i-th, or `none` if it does not wait.
  THRONG_FUNCTION Index waiting(Index i) const {
    return i < static_cast<Index>(turns.size()) - first() && places(first() + i) != none
               ? first() + i
               : none;
  }

  /// A later round beats an earlier one, so that nothing needs clearing.
  THRONG_FUNCTION std::uint64_t bid(Index rank) const {
    return round << 32 | ~static_cast<std::uint32_t>(rank);
  }

  template <class Holds>
  THRONG_FUNCTION bool all_reached(Index rank, const Holds& holds) const {
    const Index place = places(rank),
                extra = footprints.extras.size() > 0 ? footprints.extras(turns(rank).slot) : none;
    if (footprints.kind == Footprints::links || footprints.kind == Footprints::walks)
      return footprints.graph.all_within(place, footprints.reach, holds);
    if (footprints.kind == Footprints::partner)
      return holds(place) && (extra == none || holds(extra));
    return all_around(place, holds) && (extra == none || all_around(extra, holds));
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

/// What a TurnWindow's `places` start as.
struct PlaceOfRank {
  View<const QueuedTurn> turns;
  bool has_cells;
  THRONG_FUNCTION Index operator()(Index rank) const {
    return has_cells ? turns(rank).cell : turns(rank).slot;
  }
};

/// Each waiting agent bids for all that it reaches, unless `everybody` is to act.
struct ReserveFootprint {
  TurnWindow window;
  bool everybody;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    if (chunk.begin == 0)
      window.next_first() =
          window.first() +
          min(window.length, static_cast<Index>(window.turns.size()) - window.first());
    for (Index i = chunk.begin; i < chunk.end && !everybody; ++i) {
      const Index rank = window.waiting(i);
      if (rank == none) continue;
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
  /// The first turn that is left, and the one that was before.
  Culprit next, first;

  THRONG_FUNCTION void join(const RoundResult& other) {
    winners += other.winners;
    losers += other.losers;
    next.join(other.next);
    first.join(other.first);
  }
};

/// Picks those who got it all, or with `everybody` all who wait.
struct PickWinners {
  TurnWindow window;
  View<Index> picks;
  bool everybody, backwards;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk, RoundResult& result) const {
    for (Index i = chunk.begin; i < chunk.end; ++i) {
      const Index rank = window.waiting(i);
      const bool wins = rank != none && (everybody || window.all_reached(rank, [&](Index resource) {
                          return window.reserved(resource) == window.bid(rank);
                        }));
      const bool loses = rank != none && !wins;
      picks(backwards ? window.length - 1 - i : i) = wins ? rank : none;
      if (wins) window.places(rank) = none;
      if (loses && rank < atomic_load(&window.next_first()))
        Kokkos::atomic_fetch_min(&window.next_first(), rank);
      result.join({wins ? 1 : 0,
                   loses ? 1 : 0,
                   {loses ? static_cast<std::uint32_t>(rank) : Culprit::nobody},
                   {static_cast<std::uint32_t>(window.first())}});
    }
  }

  /// For a round that the host does not wait for.
  template <class Traits>
  THRONG_FUNCTION void operator()(Traits traits, Chunk chunk) const {
    RoundResult unread;
    (*this)(traits, chunk, unread);
  }
};

void TurnOrder::run_rounds(const Footprints& footprints, const Take& take, bool backwards) {
  const Executor& executor = turns_.executor();
  const Index size = turns_.size();
  const ReachBlocks blocks(footprints);
  const bool walks = footprints.kind == Footprints::walks;
  reserved_.resize_with_headroom(footprints.kind == Footprints::cells ? blocks.count()
                                 : walks                              ? footprints.width
                                                                      : size);
  reserved_.fill(0);
  waiting_.resize_with_headroom(size);
  waiting_.generate(PlaceOfRank{turns_.view(), footprints.kind == Footprints::cells || walks});
  counters_.resize(2);
  counters_.fill(0);
  picks_.resize_with_headroom(size);
  TurnWindow window{footprints,       blocks,           turns_.view(),     waiting_.view(),
                    reserved_.view(), counters_.view(), max(64, size / 8), 0};
  bool is_stuck = false;
  for (Index first = 0, rounds = executor.launcher().gpu ? 2 : 1; first < size;) {
    window.length = min(window.length, size - first);
    const Chunks chunks = chunks_of(executor, window.length);
    RoundResult result;
    for (Index left = rounds; left > 0; --left) {
      ++window.round;
      for_each_chunk(executor, "throng::sequential::reserve", chunks,
                     ReserveFootprint{window, is_stuck});
      const PickWinners pick{window, picks_.view(), is_stuck, backwards && !is_stuck};
      if (left > 1) {
        for_each_chunk(executor, "throng::sequential::winners", chunks, pick);
      } else {
        result = reduce_chunks<RoundResult>(executor, "throng::sequential::winners", chunks, pick);
      }
      take({turns_.view(),
            picks_.view(),
            {},
            is_stuck || backwards ? Chunks{chunks.size, chunks.size} : chunks});
    }
    const auto last_first = static_cast<Index>(result.first.value);
    first = result.next ? static_cast<Index>(result.next.value)
                        : last_first + min(window.length, size - last_first);
    // A chain, as around a hub, is quicker on one thread than with a round for each link.
    is_stuck = result.winners < 8 && result.losers > 32 * result.winners;
    if (result.losers < result.winners)
      window.length = static_cast<Index>(min<std::int64_t>(size, 2 * std::int64_t{window.length}));
    if (result.losers > 8 * std::int64_t{result.winners} && !is_stuck)
      window.length = max(64, window.length / 2);
    // Most of the rounds that seem to be left, but few as long as the window is being tried out.
    const Index to_come = max(0, size - last_first - window.length) + result.losers;
    rounds = is_stuck || !executor.launcher().gpu
                 ? 1
                 : clamp(to_come / max(1, result.winners) / 3 * 2 + 3, 3, min(8 * rounds, 4096));
  }
}

}  // namespace throng::detail
