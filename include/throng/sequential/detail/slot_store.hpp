#pragma once

#include <throng/sequential/detail/slots.hpp>

namespace throng::detail {

/// How the agents have filled their slots.
struct SlotFilling {
  /// Not 0 if any slot has another id or cell than at the end of the last pass, or other fields.
  std::uint32_t moved = 0, changed = 0;
  /// The agents whose id is below that of the one before, and those whose cell is far from its.
  Index descents = 0, leaps = 0;

  THRONG_FUNCTION void join(const SlotFilling& other) {
    moved |= other.moved;
    changed |= other.changed;
    descents += other.descents;
    leaps += other.leaps;
  }
};

/// What a pass needs of one population.
struct SlotNeeds {
  const void* type = nullptr;
  std::size_t slot_bytes = 0;
  /// The cells that have lists, and the rows of the mirror.
  Index lists = 0, mirrored = 0;
  bool one_per_cell = false;

  bool operator==(const SlotNeeds&) const = default;
};

/// The memory of one population's slots, which is compiled once for all types of agent. Lists and
/// mirror are kept from one pass to the next, unless the agents have changed in between.
class SlotStore {
 public:
  explicit SlotStore(const Executor& executor);

  /// Takes the memory. Each row is to go into the slot of its number.
  void open(const ColumnStore& store, const SlotNeeds& needs, Index most_births);

  /// Orders the rows by the ids or the cells in their slots, which must then be filled again.
  void sort(bool by_id, Index cells);

  /// Puts all on the lists of their cells, unless the last pass has left them there.
  void link(const SlotFilling& filling);

  /// Puts every list in order, so that turns which read one need not change it.
  void order_lists();
  /// For a pass that has moved agents without their lists.
  void forget() { is_whole_ = false; }

  /// Whether the slots still hold what the last pass has left. After link(), whether the lists do.
  bool is_kept() const { return is_kept_; }

  /// For each slot, the row that its agent comes from. After plan_results(), the slot that goes
  /// into each row. It is empty where the two are the same.
  View<const Index> order() const { return order_.view(); }

  template <class A>
  SlotsOf<A> slots() const {
    return {lists_, {mirror_block_}};
  }

  /// Does all that can fail, and returns the rows that the population will have.
  Index plan_results(ColumnStore& store, Index born, Index dead, bool is_loop);

  /// For each newborn's slot, how many were born before it. It is empty after a loop, in which
  /// that is the order of the slots.
  View<const Index> birth_numbers() const { return birth_numbers_.view(); }

 private:
  std::unique_ptr<Storage> slots_, mirror_;
  Array<SlotPlace> places_;
  Array<std::uint32_t> keys_, birth_keys_;
  Array<Index> order_, heads_, counters_, birth_numbers_, born_;
  RadixSort sort_;
  Selection selection_;
  SlotNeeds needs_;
  SlotLists lists_ = {};
  ColumnBlock mirror_block_;
  /// `is_whole_` says that the last pass has ended well, with neither births nor deaths.
  bool is_whole_ = false, is_kept_ = false;
};

}  // namespace throng::detail
