#include "blocks.hpp"

namespace throng::detail {

/// Keys that rise as the random priority falls.
struct ShuffledKey {
  View<const SlotPlace> places;
  IdShuffle shuffle;
  THRONG_FUNCTION std::uint32_t operator()(Index slot) const { return ~shuffle(places(slot).id); }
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
  View<const SlotPlace> places;
  View<const Index> slots;

  THRONG_FUNCTION QueuedTurn operator()(Index rank) const {
    const SlotPlace place = places(slots(rank));
    return {slots(rank), static_cast<std::uint32_t>(rank), place.cell, place.id};
  }
};

/// The turn of each slot.
struct TurnOfSlot {
  View<const SlotPlace> places;
  IdShuffle shuffle;
  bool is_shuffled;

  THRONG_FUNCTION QueuedTurn operator()(Index slot) const {
    const SlotPlace place = places(slot);
    return {slot, is_shuffled ? ~shuffle(place.id) : place.id, place.cell, place.id};
  }
};

/// The key of each turn.
struct KeyOfTurn {
  View<const QueuedTurn> turns;
  THRONG_FUNCTION std::uint32_t operator()(Index i) const { return turns(i).key; }
};

TurnOrder::TurnOrder(const Executor& executor)
    : turns_(executor, "throng::sequential::turns"),
      spare_(executor, "throng::sequential::spare"),
      keys_(executor, "throng::sequential::keys"),
      blocked_(executor, "throng::sequential::blocked"),
      slots_(executor, "throng::sequential::slots"),
      counts_(executor, "throng::sequential::counts"),
      picks_(executor, "throng::sequential::picks"),
      waiting_(executor, "throng::sequential::waiting"),
      rest_(executor, "throng::sequential::rest"),
      counters_(executor, "throng::sequential::counters"),
      runs_(executor, "throng::sequential::runs"),
      reserved_(executor, "throng::sequential::reserved"),
      sort_(executor) {}

Sequencing TurnOrder::choose(Sequencing asked, const Footprints& footprints, Index agents,
                             bool has_extras) const {
  if (footprints.kind == Footprints::everything || agents == 0) return Sequencing::loop;
  const Executor& executor = turns_.executor();
  const bool has_bands = footprints.kind == Footprints::cells && !has_extras &&
                         !executor.launcher().gpu && agents <= max_index / band_room &&
                         ReachBlocks(footprints).down >= 32;
  if (asked != Sequencing::automatic)
    return asked == Sequencing::bands && !has_bands ? Sequencing::rounds : asked;
  if (executor.launcher().gpu) return agents < 64 ? Sequencing::loop : Sequencing::rounds;
  if (agents < many_agents || executor.threads() == 1) return Sequencing::loop;
  // Reserving takes several times the memory traffic of the turns themselves.
  return has_bands                 ? Sequencing::bands
         : executor.threads() >= 4 ? Sequencing::rounds
                                   : Sequencing::loop;
}

void TurnOrder::rank(const Ranking& ranking) {
  keys_.resize_with_headroom(ranking.lists.first_born);
  slots_.resize_with_headroom(ranking.lists.first_born);
  keys_.generate(ShuffledKey{ranking.lists.places, ranking.shuffle});
  slots_.generate(OwnIndex{});
  sort_.sort(keys_, slots_);
  for (int shift = 0; shift < 64 && ranking.priorities.size() > 0; shift += 32) {
    keys_.generate(PriorityDigit{ranking.priorities, slots_.view(), shift});
    sort_.sort(keys_, slots_);
  }
}

void TurnOrder::sort_all(const Ranking& ranking) {
  const Index size = ranking.lists.first_born;
  if (!turns_.executor().launcher().gpu) {
    sort_in_groups(ranking, BandCut(ReachBlocks(Footprints{}), size, 1, 1));
    return;
  }
  rank(ranking);
  turns_.resize_with_headroom(size);
  turns_.generate(TurnOfRank{ranking.lists.places, slots_.view()});
}

void TurnOrder::run(Sequencing how, const Footprints& footprints, const Ranking& ranking,
                    const Take& take) {
  const Index size = ranking.lists.first_born;
  if (size == 0) return;
  if (how == Sequencing::bands) return run_bands(footprints, ranking, take);
  sort_all(ranking);
  if (how == Sequencing::rounds) return run_rounds(footprints, take);
  take({turns_.view(), {}, {}, {size, size}});
}

void TurnOrder::run_at_once(const Ranking& ranking, bool is_shuffled, bool is_loop,
                            const Take& take) {
  const Index size = ranking.lists.first_born;
  if (size == 0) return;
  turns_.resize_with_headroom(size);
  turns_.generate(TurnOfSlot{ranking.lists.places, ranking.shuffle, is_shuffled});
  if (!is_loop) return take({turns_.view(), {}, {}, chunks_of(turns_.executor(), size)});
  keys_.resize_with_headroom(size);
  slots_.resize_with_headroom(size);
  keys_.generate(KeyOfTurn{turns_.view()});
  slots_.generate(OwnIndex{});
  sort_.sort(keys_, slots_);
  take({turns_.view(), slots_.view(), {}, {size, size}});
}

void TurnOrder::run_contrary(const Footprints& footprints, const Ranking& ranking,
                             const Take& take) {
  sort_all(ranking);
  run_rounds(footprints, take, true);
}

}  // namespace throng::detail
