// Which turns may be taken side by side. That depends only on where agents start and how far they
// reach, so it is planned without the rule.
#pragma once

#include <throng/conflict/method.hpp>
#include <throng/core/permutation.hpp>
#include <throng/lattices/lattice.hpp>
#include <throng/networks/detail/any_graph.hpp>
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

template <class B, class Position>
concept StandsAt = std::is_same_v<decltype(B::pos), Position>;

/// Whether a B takes part in a pass on a lattice or in space without standing there.
template <class B, class Where>
concept IsElsewhere = requires {
  typename Where::Position;
}
&&!StandsAt<B, typename Where::Position>;

/// An agent's slot, or `none` for nobody. Turns are taken by rising `key`.
struct alignas(16) QueuedTurn {
  Index slot;
  std::uint32_t key;
  /// Where the agent was when the pass began.
  Index cell;
  Id id;
};

/// Turns that one work item takes, one after another.
struct TurnRun {
  Index begin, end;
};

/// All that the agents of a pass may touch.
struct Footprints {
  /// With `links` the vertices are the slots. With `walks` they are the cells, of which there are
  /// `width`.
  enum Kind { everything, cells, links, walks, partner } kind;
  /// Cells, or hops.
  Index reach = 0;
  Index width = 0, height = 0;
  LinkRows graph = {};
  /// For each slot: a second cell, or a partner's slot, or `none`. It may be empty.
  View<const Index> extras = {};
  /// So many cells that follow each other count as one along the width: in three dimensions, a row.
  Index grain = 1;
};

/// What one launch takes: a work item for each run or, without runs, for each chunk of turns.
struct TurnBatch {
  View<const QueuedTurn> turns;
  /// The places of the turns that count, or `none`. If it is empty, all count.
  View<const Index> picks;
  View<const TurnRun> runs;
  Chunks chunks;

  THRONG_FUNCTION QueuedTurn operator[](Index i) const {
    const Index place = picks.size() > 0 ? picks(i) : i;
    return place != none ? turns(place) : QueuedTurn{none, 0, 0, 0};
  }
};

/// Agents act by falling `priorities`, if there are any, and then by falling shuffle(id).
struct Ranking {
  SlotLists lists;
  IdShuffle shuffle;
  View<const double> priorities;
};

struct BandCut;
struct GroupedTurns;

/// The order of a pass's turns, and the plans that keep to it.
class TurnOrder {
 public:
  using Take = std::function<void(const TurnBatch&)>;

  /// With fewer agents, a pass stays in a CPU's cache and gains nothing from threads.
  static constexpr Index many_agents = 20000;

  explicit TurnOrder(const Executor& executor);

  /// Replaces `automatic`, and what does not suit these footprints.
  Sequencing choose(Sequencing asked, const Footprints& footprints, Index agents,
                    bool has_extras) const;

  void run(Sequencing how, const Footprints& footprints, const Ranking& ranking, const Take& take);
  /// In rounds, on one thread, and within each round backwards. That is as far from the loop as a
  /// plan may be, and the same every time.
  void run_contrary(const Footprints& footprints, const Ranking& ranking, const Take& take);
  /// For turns that see nothing of each other. Their keys are the ids, unless they are shuffled.
  /// Only a loop takes them in the order of those.
  void run_at_once(const Ranking& ranking, bool is_shuffled, bool is_loop, const Take& take);

 private:
  /// Bands keep room for each turn once in its band, twice in the shifted ones, and once in the
  /// rest.
  static constexpr Index band_room = 4;

  /// Fills `slots_` with the slot of each rank.
  void rank(const Ranking& ranking);
  /// Fills `turns_` in one order, on any back end.
  void sort_all(const Ranking& ranking);
  /// The same for each band, on a CPU.
  GroupedTurns sort_in_groups(const Ranking& ranking, const BandCut& cut);

  void run_bands(const Footprints& footprints, const Ranking& ranking, const Take& take);
  void run_rounds(const Footprints& footprints, const Take& take, bool backwards = false);

  Array<QueuedTurn> turns_, spare_;
  Array<std::uint32_t> keys_, blocked_;
  Array<Index> slots_, counts_, picks_, waiting_, rest_, counters_;
  Array<TurnRun> runs_;
  Array<std::uint64_t> reserved_;
  RadixSort sort_;
};

}  // namespace detail
}  // namespace throng
