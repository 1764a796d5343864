// During a sequential pass each agent is a struct in a slot, so that a rule can hold references to
// it.
#pragma once

#include <throng/agents/detail/columns.hpp>
#include <throng/core/compact.hpp>
#include <throng/core/sort.hpp>

namespace throng::detail {

/// What lists need of an agent. The dead have no cell, and the newborn no id yet.
struct SlotNode {
  /// The `previous` of the first on a list that is out of order. It is `none` on the others.
  static constexpr Index disorder = -2;

  Id id;
  Index next, cell, previous;
};

/// The order within a cell: by rising id, and then by birth.
struct SlotKeys {
  SlotNode* nodes;
  const std::uint32_t* birth_keys;
  Index first_born;

  THRONG_FUNCTION static std::uint64_t of_birth(std::uint32_t key) {
    return std::uint64_t{1} << 32 | key;
  }
  THRONG_FUNCTION std::uint64_t operator()(Index slot) const {
    return slot < first_born ? nodes[slot].id : of_birth(birth_keys[slot - first_born]);
  }
};

/// Merges the rising runs of a list until there is one, and returns its first slot.
template <class Keys>
THRONG_DETAIL_OUTLINED Index sorted_list(Keys key_of, Index head) {
  SlotNode* const nodes = key_of.nodes;
  const auto cut_run = [&](Index& rest) {
    const Index first = rest;
    for (Index last = none; rest != none && (last == none || key_of(last) < key_of(rest));) {
      last = rest;
      rest = nodes[last].next;
      if (rest != none && key_of(rest) < key_of(last)) nodes[last].next = none;
    }
    return first;
  };
  for (Index merges = 2; merges > 1;) {
    merges = 0;
    for (Index rest = head, tail = none; rest != none; ++merges) {
      for (Index a = cut_run(rest), b = cut_run(rest); a != none || b != none;) {
        const bool takes_a = b == none || (a != none && key_of(a) < key_of(b));
        const Index slot = takes_a ? a : b;
        (takes_a ? a : b) = nodes[slot].next;
        (tail == none ? head : nodes[tail].next) = slot;
        nodes[slot].previous = tail;
        tail = slot;
      }
    }
  }
  return head;
}

/// In a kernel: the agents of one population on each cell. Entering and leaving cost the same
/// however many are there, so a long list is put in order only when somebody looks at it.
struct SlotLists {
  View<SlotNode> nodes;
  /// Empty for agents that have no place.
  View<Index> heads;
  /// For the slots from `first_born` on: when they were born.
  View<std::uint32_t> birth_keys;
  View<Index> counters;
  Index first_born;

  THRONG_FUNCTION Index& births() const { return counters(0); }
  /// Two things that a pass on one thread remembers, once it has searched everywhere in vain:
  /// whether all who were there at the start are dead, and one more than the number of free cells.
  THRONG_FUNCTION Index& extinct() const { return counters(1); }
  THRONG_FUNCTION Index& vacancies() const { return counters(2); }

  THRONG_FUNCTION SlotKeys keys() const { return {nodes.data(), birth_keys.data(), first_born}; }
  THRONG_FUNCTION std::uint64_t key_of(Index slot) const { return keys()(slot); }

  THRONG_FUNCTION bool lives(Index slot) const { return nodes(slot).cell != none; }

  /// The head of a list that is then in order.
  THRONG_FUNCTION Index first_on(Index cell) const {
    const Index head = heads(cell);
    if (head == none || nodes(head).previous != SlotNode::disorder) [[likely]]
      return head;
    return heads(cell) = sorted_list(keys(), head);
  }

  /// The slot that follows `slot` on a cell, which `slot` may have left.
  THRONG_FUNCTION Index after(Index slot, Index cell) const {
    Index next = first_on(cell);
    if (nodes(slot).cell == cell) return nodes(slot).next;
    while (next != none && key_of(next) < key_of(slot)) next = nodes(next).next;
    return next;
  }

  THRONG_FUNCTION void enter(Index slot, Index cell) const {
    nodes(slot).cell = cell;
    if (heads.size() == 0) return;
    constexpr int most_steps = 16;
    const Id id = nodes(slot).id;
    Index* link = &heads(cell);
    Index previous = *link == none ? none : nodes(*link).previous;
    for (int steps = 0;
         *link != none && (id == no_id ? key_of(*link) < key_of(slot) : nodes(*link).id < id);) {
      previous = *link;
      link = &nodes(previous).next;
      if (++steps < most_steps) continue;
      nodes(heads(cell)).previous = SlotNode::disorder;
      break;
    }
    nodes(slot).next = *link;
    nodes(slot).previous = previous;
    if (*link != none) nodes(*link).previous = slot;
    *link = slot;
  }

  THRONG_FUNCTION void leave(Index slot) const {
    if (heads.size() > 0) {
      const SlotNode node = nodes(slot);
      (node.previous < 0 ? heads(node.cell) : nodes(node.previous).next) = node.next;
      if (node.next != none) nodes(node.next).previous = node.previous;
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
  Array<Index> order_, heads_, counters_, birth_numbers_, born_, cells_;
  RadixSort sort_;
  Selection selection_;
  Index first_born_ = 0;
};

}  // namespace throng::detail
