// During a sequential pass each agent is a struct in a slot, so that a rule can hold references to
// it.
#pragma once

#include <throng/agents/detail/columns.hpp>
#include <throng/core/compact.hpp>
#include <throng/core/sort.hpp>

namespace throng::detail {

/// What lists need of an agent. The dead have no cell, and the newborn no id yet.
struct SlotNode {
  Id id;
  Index next, cell;
};

/// In a kernel: the agents of one population on each cell, by rising id and then in the order of
/// birth.
struct SlotLists {
  View<SlotNode> nodes;
  /// Empty for agents that have no place.
  View<Index> heads;
  /// For the slots from `first_born` on: when they were born.
  View<std::uint32_t> birth_keys;
  View<Index> births;
  Index first_born;

  THRONG_FUNCTION std::uint64_t key_of(Index slot) const {
    return slot < first_born ? nodes(slot).id
                             : std::uint64_t{1} << 32 | birth_keys(slot - first_born);
  }

  THRONG_FUNCTION bool lives(Index slot) const { return nodes(slot).cell != none; }

  THRONG_FUNCTION void enter(Index slot, Index cell) const {
    nodes(slot).cell = cell;
    if (heads.size() == 0) return;
    const Id id = nodes(slot).id;
    Index* link = &heads(cell);
    while (*link != none && (id == no_id ? key_of(*link) < key_of(slot) : nodes(*link).id < id))
      link = &nodes(*link).next;
    nodes(slot).next = *link;
    *link = slot;
  }

  THRONG_FUNCTION void leave(Index slot) const {
    if (heads.size() > 0) {
      Index* link = &heads(nodes(slot).cell);
      while (*link != slot) link = &nodes(*link).next;
      *link = nodes(slot).next;
    }
    nodes(slot).cell = none;
  }

  /// Where slots go by id: that of an agent that was there at the start, or `none`.
  THRONG_FUNCTION Index slot_of(Id id) const {
    Index end = id < static_cast<Id>(first_born) ? static_cast<Index>(id) + 1 : first_born;
    if (end > 0 && nodes(end - 1).id == id) return end - 1;
    for (Index begin = 0; begin < end;) {
      const Index middle = begin + (end - begin) / 2;
      if (nodes(middle).id == id) return middle;
      nodes(middle).id < id ? begin = middle + 1 : end = middle;
    }
    return none;
  }
};

/// With the agents themselves.
template <class A>
struct SlotsOf {
  SlotLists lists;
  View<Agent<A>> agents;
};

/// Those of all populations of a pass, which differ in their types.
template <class... Agents>
struct AllSlots : SlotsOf<Agents>... {};

/// The memory of one population's slots, which is compiled once for all types of agent.
class SlotStore {
 public:
  explicit SlotStore(const Executor& executor);

  /// Takes the memory, and gives the array for each row's cell.
  View<std::uint32_t> open(const ColumnStore& store, std::size_t agent_bytes, Index most_births);

  /// Gives the agents their slots, by cell or else by id, and makes the lists for so many cells.
  void arrange(const ColumnStore& store, Index cells, bool by_cell, bool rows_are_by_id);

  /// For each slot, the row that its agent comes from. After plan_results(), the slot that goes
  /// into each row.
  View<const Index> order() const { return order_.view(); }
  SlotLists lists();

  template <class A>
  SlotsOf<A> slots() {
    return {lists(), View<Agent<A>>(static_cast<Agent<A>*>(agents_->data()), nodes_.size())};
  }

  /// Does all that can fail, and returns the rows that the population will have.
  Index plan_results(ColumnStore& store, Index born, Index dead);

  /// For each newborn's slot, how many were born before it.
  View<const Index> birth_numbers() const { return birth_numbers_.view(); }

 private:
  std::unique_ptr<Storage> agents_;
  Array<SlotNode> nodes_;
  Array<std::uint32_t> keys_, birth_keys_;
  Array<Index> order_, heads_, births_, birth_numbers_, born_, cells_;
  RadixSort sort_;
  Selection selection_;
  Index first_born_ = 0;
};

}  // namespace throng::detail
