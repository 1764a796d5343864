#include "blocks.hpp"

namespace throng::detail {

/// Keys that rise as the random priority falls.
struct ShuffledKey {
  View<const SlotNode> nodes;
  IdShuffle shuffle;
  THRONG_FUNCTION std::uint32_t operator()(Index slot) const { return ~shuffle(nodes(slot).id); }
};

/// Half of the bits of such a key for the model's own.
struct PriorityDigit {
  View<const double> priorities;
  View<const Index> slots;
  int shift;
  THRONG_FUNCTION std::uint32_t operator()(Index i) const {
    return static_cast<std::uint32_t>(~to_ordered(priorities(slots(i)) + 0.0) >> shift);
  }
};

/// The turn of each rank.
struct TurnOfRank {
  View<const Index> slots;
  THRONG_FUNCTION QueuedTurn operator()(Index rank) const { return {slots(rank), rank}; }
};

TurnOrder::TurnOrder(const Executor& executor)
    : slots_(executor, "throng::sequential::slots"),
      cells_(executor, "throng::sequential::cells"),
      keys_(executor, "throng::sequential::keys"),
      blocked_(executor, "throng::sequential::blocked"),
      ranks_(executor, "throng::sequential::ranks"),
      waiting_(executor, "throng::sequential::waiting"),
      counters_(executor, "throng::sequential::counters"),
      starts_(executor, "throng::sequential::starts"),
      turns_(executor, "throng::sequential::turns"),
      runs_(executor, "throng::sequential::runs"),
      reserved_(executor, "throng::sequential::reserved"),
      sort_(executor) {}

Sequencing TurnOrder::choose(Sequencing asked, const Footprints& footprints, Index agents,
                             bool has_extras) const {
  if (footprints.kind == Footprints::everything || agents == 0) return Sequencing::loop;
  const bool has_bands = footprints.kind == Footprints::cells && !has_extras &&
                         agents <= max_index / band_room && ReachBlocks(footprints).down >= 32;
  if (asked != Sequencing::automatic)
    return asked == Sequencing::bands && !has_bands ? Sequencing::rounds : asked;
  const Executor& executor = slots_.executor();
  if (executor.launcher().gpu) return agents < 64 ? Sequencing::loop : Sequencing::rounds;
  if (agents < 20000) return Sequencing::loop;
  // Reserving takes several times the memory traffic of the turns themselves.
  return has_bands                 ? Sequencing::bands
         : executor.threads() >= 4 ? Sequencing::rounds
                                   : Sequencing::loop;
}

void TurnOrder::rank(const SlotLists& lists, IdShuffle shuffle,
                     const View<const double>& priorities) {
  keys_.resize_with_headroom(lists.first_born);
  slots_.resize_with_headroom(lists.first_born);
  keys_.generate(ShuffledKey{lists.nodes, shuffle});
  slots_.generate(OwnIndex{});
  sort_.sort(keys_, slots_);
  for (int shift = 0; shift < 64 && priorities.size() > 0; shift += 32) {
    keys_.generate(PriorityDigit{priorities, slots_.view(), shift});
    sort_.sort(keys_, slots_);
  }
}

void TurnOrder::run(Sequencing how, const Footprints& footprints, const SlotLists& lists,
                    const Take& take) {
  if (how == Sequencing::loop) return run_loop(take);
  cells_.resize_with_headroom(slots_.size());
  cells_.generate(StartingCell{lists.nodes, slots_.view()});
  how == Sequencing::bands ? run_bands(footprints, take) : run_rounds(footprints, take);
}

void TurnOrder::run_loop(const Take& take) {
  turns_.resize_with_headroom(slots_.size());
  turns_.generate(TurnOfRank{slots_.view()});
  take({turns_.view(), {}, {turns_.size(), max(turns_.size(), 1)}});
}

}  // namespace throng::detail
