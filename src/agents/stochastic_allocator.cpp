#include "stochastic_allocator.hpp"

#include <throng/agents/detail/compaction.hpp>
#include <throng/core/hash.hpp>

namespace throng::detail {

/// Marks the slots that hold a living agent.
struct MarkTakenSlots {
  View<const Id> ids;
  View<std::uint8_t> taken;
  Index first;

  THRONG_FUNCTION void operator()(Index i) const {
    const Index slot = first + i;
    taken(slot) = slot < static_cast<Index>(ids.size()) && ids(slot) != no_id ? 1 : 0;
  }
};

/// Shifts each unplaced birth, which takes the slot that it lands on if that is free.
struct TryShift {
  View<const Index> waiting;
  View<std::uint8_t> taken;
  View<Index> slots;
  /// Births start this far apart, as their parents would be.
  std::uint32_t spacing, shift;

  THRONG_FUNCTION void operator()(Index i) const {
    const Index birth = waiting(i);
    const std::uint32_t shifted = birth * spacing + shift;
    const std::uint32_t slot = min(shifted, shifted - static_cast<std::uint32_t>(taken.size()));
    slots(birth) = taken(slot) == 0 ? static_cast<Index>(slot) : none;
    taken(slot) = 1;
  }
};

/// Selects the births that have no slot yet.
struct IsUnplaced {
  View<const Index> waiting, slots;
  THRONG_FUNCTION bool operator()(Index i) const { return slots(waiting(i)) == none; }
};

/// Lists them for the next round.
struct KeepWaiting {
  View<const Index> waiting;
  View<Index> kept;
  THRONG_FUNCTION void operator()(Index i, Index rank) const { kept(rank) = waiting(i); }
};

/// Selects the slots that are taken, or those that are free.
struct SlotIs {
  View<const std::uint8_t> taken;
  Index first, wanted;
  THRONG_FUNCTION bool operator()(Index i) const { return taken(first + i) == wanted; }
};

/// Lists selected indices, counted from `first`.
struct ListFrom {
  View<Index> list;
  Index first;
  THRONG_FUNCTION void operator()(Index i, Index rank) const { list(rank) = first + i; }
  THRONG_FUNCTION void operator()(Index i) const { list(i) = first + i; }
};

StochasticAllocator::StochasticAllocator(const Executor& executor)
    : taken_(executor, "throng::births::taken"),
      slots_(executor, "throng::births::slots"),
      waiting_(executor, "throng::births::waiting"),
      still_waiting_(executor, "throng::births::waiting"),
      strays_(executor, "throng::births::strays"),
      gaps_(executor, "throng::births::gaps"),
      selection_(executor) {}

Index StochasticAllocator::place(const View<const Id>& ids, Index capacity, Index births,
                                 Index new_size) {
  const auto grown = [](Index slots) {
    return slots + min(slots / 4 + 1, ColumnStore::most_rows - slots);
  };
  taken_.resize(0);
  add_slots(ids, capacity >= new_size ? capacity : grown(new_size));
  slots_.resize_with_headroom(births);
  waiting_.resize_with_headroom(births);
  still_waiting_.resize_with_headroom(births);
  for_each(taken_.executor(), "throng::births::wait", births, ListFrom{waiting_.view(), 0});
  // With a twentieth of the slots left free, this many rounds miss one birth in 10^11.
  constexpr int patience = 512;
  for (int round = 1; waiting_.size() > 0; ++round) {
    shift_once();
    if (round % patience == 0) add_slots(ids, grown(taken_.size()));
  }
  list(gaps_, 0, new_size, false);
  list(strays_, new_size, taken_.size(), true);
  return taken_.size();
}

void StochasticAllocator::add_slots(const View<const Id>& ids, Index count) {
  const Index first = taken_.size();
  taken_.resize(count);
  for_each(taken_.executor(), "throng::births::mark", count - first,
           MarkTakenSlots{ids, taken_.view(), first});
}

void StochasticAllocator::shift_once() {
  const auto count = static_cast<std::uint32_t>(taken_.size());
  for_each(taken_.executor(), "throng::births::shift", waiting_.size(),
           TryShift{waiting_.view(), taken_.view(), slots_.view(), count / slots_.size(),
                    mix(++shifts_) % count});
  const IsUnplaced unplaced{waiting_.view(), slots_.view()};
  still_waiting_.resize(selection_.count("throng::births::count", waiting_.size(), unplaced));
  selection_.for_each("throng::births::retry", unplaced,
                      KeepWaiting{waiting_.view(), still_waiting_.view()});
  std::swap(waiting_, still_waiting_);
}

void StochasticAllocator::list(Array<Index>& found, Index begin, Index end, bool taken) {
  const SlotIs wanted{taken_.view(), begin, taken ? 1 : 0};
  found.resize_with_headroom(selection_.count("throng::births::count", end - begin, wanted));
  selection_.for_each("throng::births::list", wanted, ListFrom{found.view(), begin});
}

}  // namespace throng::detail
