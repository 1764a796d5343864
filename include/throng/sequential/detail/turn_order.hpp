// Which turns may be taken side by side. That depends only on where agents start and how far they
// reach, so it is planned without the rule.
#pragma once

#include <throng/conflict/method.hpp>
#include <throng/core/permutation.hpp>
#include <throng/lattices/lattice.hpp>
#include <throng/sequential/detail/slots.hpp>

#include <functional>

namespace throng {

/// How a SequentialPass finds the turns that can be taken side by side. All give the same result.
enum class Sequencing {
  /// The quickest of the others, as far as can be told.
  automatic,
  /// One after another, on one thread.
  loop,
  /// Each thread takes the turns in a band of rows, and puts off those near its edges. For CPUs.
  bands,
  /// In each round, agents reserve all that they reach, and those who get it all take their turns.
  /// For GPUs.
  rounds,
};

namespace detail {

/// An agent's slot, or `none` for nobody, and its place in the loop.
struct QueuedTurn {
  Index slot, rank;
};

/// Turns that one work item takes, one after another.
struct TurnRun {
  Index begin, end;
};

/// The links of either kind of graph, by slots.
struct SlotLinks {
  View<const Index> starts, others;
  Index stride = 1;

  THRONG_FUNCTION Index other(Index place) const { return others(std::int64_t{place} * stride); }

  /// Whether holds(vertex) for all within so many hops, of which it may be asked several times.
  template <int MostHops = 3, class Holds>
  THRONG_FUNCTION bool all_within(Index vertex, Index hops, const Holds& holds) const {
    if (!holds(vertex)) return false;
    if constexpr (MostHops > 0) {
      for (Index place = starts(vertex); hops > 0 && place < starts(vertex + 1); ++place) {
        if (!all_within<MostHops - 1>(other(place), hops - 1, holds)) return false;
      }
    }
    return true;
  }
};

/// All that the agents of a pass may touch.
struct Footprints {
  enum Kind { everything, cells, links, partner } kind;
  /// Cells, or hops.
  Index reach = 0;
  Index width = 0, height = 0;
  SlotLinks graph = {};
  /// For each slot: a second cell, or a partner's slot, or `none`. It may be empty.
  View<const Index> extras = {};
};

/// What one launch takes: a work item for each run or, without runs, for each chunk of turns.
struct TurnBatch {
  View<const QueuedTurn> turns;
  View<const TurnRun> runs;
  Chunks chunks;
};

/// The order of a pass's turns, and the plans that keep to it.
class TurnOrder {
 public:
  using Take = std::function<void(const TurnBatch&)>;

  explicit TurnOrder(const Executor& executor);

  /// Replaces `automatic`, and what does not suit these footprints.
  Sequencing choose(Sequencing asked, const Footprints& footprints, Index agents,
                    bool has_extras) const;

  /// By falling `priorities`, if there are any, and then by falling shuffle(id).
  void rank(const SlotLists& lists, IdShuffle shuffle, const View<const double>& priorities);

  void run(Sequencing how, const Footprints& footprints, const SlotLists& lists, const Take& take);

 private:
  /// Bands keep room for each turn once in its band, twice in the shifted ones, and once in the
  /// rest.
  static constexpr Index band_room = 4;

  void run_loop(const Take& take);
  void run_bands(const Footprints& footprints, const Take& take);
  void run_rounds(const Footprints& footprints, const Take& take);

  /// By rank: the slot, and the cell that it starts on.
  Array<Index> slots_, cells_;
  Array<std::uint32_t> keys_, blocked_;
  Array<Index> ranks_, waiting_, counters_, starts_;
  Array<QueuedTurn> turns_;
  Array<TurnRun> runs_;
  Array<std::uint64_t> reserved_;
  RadixSort sort_;
};

}  // namespace detail
}  // namespace throng
