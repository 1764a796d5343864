// The ways in which a round's proposals reach their resources. Each replaces a waiting claim by
// the one that its offer leaves without a slot.
#pragma once

#include <throng/conflict/detail/rounds.hpp>
#include <throng/core/sort.hpp>

namespace throng::detail {

/// In a kernel: the waiting claims of a round, and the resource that each asks for.
struct Proposals {
  Slots slots;
  View<Claim> waiting;
  View<const Index> targets;

  template <Access How>
  THRONG_FUNCTION void offer(Index item) const {
    waiting(item) = slots.offer<How>(targets(item), waiting(item));
  }
};

/// Decentralised: every claimant offers itself, atomically.
struct OfferAtomically {
  Proposals round;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    constexpr Index lookahead = 16;
    for (Index item = chunk.begin; item < chunk.end; ++item) {
      if (Traits::prefetch && lookahead < chunk.end - item) {
        prefetch(round.slots.holders.data() +
                 round.slots.begin(max(0, round.targets(item + lookahead))));
      }
      if (round.targets(item) != none) round.offer<Access::shared>(item);
    }
  }
};

/// The proposers of each resource in a slice of them, linked from the last to the first. A link
/// takes the place of its proposer's target. The first keeps its target, and works the list.
struct ProposerLists {
  View<Index> heads, targets;
  Index first_resource;

  THRONG_FUNCTION bool targets_slice(Index item) const {
    return static_cast<std::uint32_t>(targets(item)) - first_resource <
           static_cast<std::uint32_t>(heads.size());
  }
  THRONG_FUNCTION Index& head(Index resource) const { return heads(resource - first_resource); }
  THRONG_FUNCTION void link(Index item, Index before) const { targets(item) = -2 - before; }
  THRONG_FUNCTION Index next(Index item) const { return max(none, -2 - targets(item)); }
};

/// Calls body(item) for the proposers whose target is in the slice.
template <class Body>
struct ForTargetsInSlice {
  Body body;

  template <class Traits, class... Result>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk, Result&... result) const {
    for_each_picked<Traits>(
        chunk, 0, [&](Index item) { return body.lists.targets_slice(item); },
        [&](Traits /*traits*/, Batch ours) {
          for (int i = 0; i < ours.size; ++i) body(ours.items[i], result...);
        });
  }
};

/// Puts a proposer at the head of its resource's list.
struct LinkProposer {
  ProposerLists lists;

  THRONG_FUNCTION void operator()(Index item) const {
    const Index before = Kokkos::atomic_exchange(&lists.head(lists.targets(item)), item);
    if (before != none) lists.link(item, before);
  }
};

/// Centralised push: a resource goes through its list, and leaves it empty.
struct OfferFromList {
  Proposals round;
  ProposerLists lists;

  THRONG_FUNCTION void operator()(Index first) const {
    const Index resource = lists.targets(first);
    for (Index item = lists.head(resource); item != none; item = lists.next(item))
      round.waiting(item) = round.slots.offer<Access::exclusive>(resource, round.waiting(item));
    lists.head(resource) = none;
  }
};

/// Postponed tie-breaking: a resource sorts its list, draws the winners, and leaves it empty. A
/// list that finds no room stays as it is, and is tallied.
struct DrawFromList {
  Proposals round;
  ProposerLists lists;
  /// Room to sort long lists in, handed out by `used`.
  View<Claim> room;
  View<Index> used;
  RandomStream draws;

  THRONG_FUNCTION void operator()(Index first, Tally<Index>& lacking) const {
    const Index resource = lists.targets(first), head = lists.head(resource);
    constexpr Index few = 8;
    Claim on_stack[few] = {};
    Claim* list = on_stack;
    Index count = 0;
    for (Index item = head; item != none; item = lists.next(item)) ++count;
    if (count > few) {
      const Index start = Kokkos::atomic_fetch_add(&used(0), count);
      if (start + count > static_cast<Index>(room.size())) {
        lacking.value += count;
        return;
      }
      list = &room(start);
    }
    lists.head(resource) = none;
    if (count == 1) round.waiting(first) = slot(resource, round.waiting(first));
    if (count <= 1) return;
    Index i = 0;
    for (Index item = head; item != none; item = lists.next(item)) list[i++] = round.waiting(item);
    heap_sort(list, count, [](Claim a, Claim b) { return a < b; });
    draw_winners(resource, list, count);
    i = 0;
    for (Index item = head; item != none; item = lists.next(item)) round.waiting(item) = list[i++];
  }

  /// Draws follow the contenders' ids and not the resource's number, which may be a mere slot.
  THRONG_FUNCTION void draw_winners(Index resource, Claim* list, Index count) const {
    Random random(draws, ClaimFormat::priority(list[0]));
    for (Index i = 0; i < count; ++i) {
      const Index drawn = i + random.below(count - i);
      if (slot(resource, list[drawn]) != no_claim) return;
      list[drawn] = list[i];
      list[i] = no_claim;
    }
  }

  /// Gives the claim an empty slot for good, or returns it.
  THRONG_FUNCTION Claim slot(Index resource, Claim claim) const {
    const Slots::Slot free = round.slots.weakest(resource, claim);
    if (free.claim != no_claim) return claim;
    round.slots.holders(free.index) = claim | sealed;
    return no_claim;
  }
};

/// The lowest and highest target in each block of proposers. Where choices are local, these let a
/// resource skip almost all blocks without knowing what "local" means.
struct TargetRanges {
  static constexpr Index block = 256;
  View<Index> lowest, highest;
};

/// Fills TargetRanges, and counts the pairs that pulling would look at.
struct MeasureTargetRanges {
  View<const Index> targets;
  TargetRanges ranges;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk block,
                                  Tally<std::int64_t>& pairs) const {
    Index lowest = max_index;
    Index highest = none;
    for (Index item = block.begin; item < block.end; ++item) {
      lowest = min(lowest, targets(item) == none ? max_index : targets(item));
      highest = max(highest, targets(item));
    }
    ranges.lowest(block.index) = lowest;
    ranges.highest(block.index) = highest;
    if (highest != none)
      pairs.value += std::int64_t{highest - lowest + 1} * (block.end - block.begin);
  }
};

/// Centralised pull: a tile of resources scans the proposers for its own. No atomics.
struct PullProposers {
  Proposals round;
  TargetRanges ranges;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk tile) const {
    const Chunks blocks{static_cast<Index>(round.targets.size()), TargetRanges::block};
    const auto may_hold_ours = [&](Index block) {
      return max(ranges.lowest(block), tile.begin) <= min(ranges.highest(block), tile.end - 1);
    };
    const auto is_ours = [&](Index item) {
      return clamp(round.targets(item), tile.begin, tile.end - 1) == round.targets(item);
    };
    const auto offer = [&](Traits /*traits*/, Batch ours) {
      for (int i = 0; i < ours.size; ++i) round.offer<Access::exclusive>(ours.items[i]);
    };
    for_each_picked<Traits>({0, 0, blocks.count()}, 0, may_hold_ours,
                            [&](Traits /*traits*/, Batch near) {
                              for (int i = 0; i < near.size; ++i)
                                for_each_picked<Traits>(blocks[near.items[i]], 0, is_ours, offer);
                            });
  }
};

/// Makes a round's winners final. Of those who proposed to a resource, any that found an empty
/// slot does it; several may, which is why the write is atomic.
struct SealSlots {
  Proposals round;

  THRONG_FUNCTION void operator()(Index item) const {
    const Index resource = round.targets(item);
    if (resource == none || round.waiting(item) != no_claim) return;
    const Slots& slots = round.slots;
    if (slots.starts.data() == nullptr) {
      slots.holders(resource) |= sealed;
      return;
    }
    for (Index slot = slots.begin(resource); slot < slots.end(resource); ++slot) {
      const Claim holder = atomic_load(&slots.holders(slot));
      if (holder != no_claim && holder < sealed)
        Kokkos::atomic_exchange(&slots.holders(slot), holder | sealed);
    }
  }
};

/// Lists the claims that are left without a slot, for the next round.
struct KeepLosers {
  View<const Claim> waiting;
  View<Claim> losers;
  THRONG_FUNCTION void operator()(Index item, Index rank) const { losers(rank) = waiting(item); }
};

/// Appends those to the claims that wait.
struct Requeue {
  View<const Claim> losers;
  View<Claim> waiting;
  Index first;

  THRONG_FUNCTION void operator()(Index i) const { waiting(first + i) = losers(i); }
};

/// Counts the waiting claims that reach a rank.
struct CountAtLeast {
  Slots slots;
  View<const Claim> waiting;
  std::uint64_t rank;

  THRONG_FUNCTION void operator()(Index item, Tally<Index>& count) const {
    count.value += slots.rank(waiting(item)) >= rank ? 1 : 0;
  }
};

}  // namespace throng::detail
