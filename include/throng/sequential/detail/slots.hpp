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
  Index cell, next, previous;
};

/// An agent beside its node, so that one line of the cache brings both.
template <class A>
struct Slot {
  SlotNode node;
  Agent<A> agent;
};

/// The nodes of slots of any type.
struct SlotNodes {
  View<char> bytes;
  std::int64_t stride;

  THRONG_FUNCTION SlotNode& operator()(Index slot) const {
    return reinterpret_cast<SlotNode&>(bytes(slot * stride));
  }
};

/// A slot's id and cell before or after the turns, for kernels that need no more.
struct SlotPlace {
  Id id;
  Index cell;
};

/// The order within a cell: by rising id, and then by birth.
struct SlotKeys {
  SlotNodes nodes;
  const std::uint32_t* birth_keys;
  Index first_born;

  /// By the parent's turn, and then by the order in which slots were given out.
  THRONG_FUNCTION static std::uint64_t of_birth(std::uint32_t turn, Index number) {
    return (std::uint64_t{turn} + 2) << 31 | static_cast<std::uint32_t>(number);
  }
  THRONG_FUNCTION std::uint64_t operator()(Index slot) const {
    return slot < first_born ? nodes(slot).id
                             : of_birth(birth_keys[slot - first_born], slot - first_born);
  }
};

/// Merges the rising runs of a list until there is one, and returns its first slot.
template <class Keys>
THRONG_DETAIL_OUTLINED Index sorted_list(Keys key_of, Index head) {
  const SlotNodes nodes = key_of.nodes;
  const auto cut_run = [&](Index& rest) {
    const Index first = rest;
    for (Index last = none; rest != none && (last == none || key_of(last) < key_of(rest));) {
      last = rest;
      rest = nodes(last).next;
      if (rest != none && key_of(rest) < key_of(last)) nodes(last).next = none;
    }
    return first;
  };
  for (Index merges = 2; merges > 1;) {
    merges = 0;
    for (Index rest = head, tail = none; rest != none; ++merges) {
      for (Index a = cut_run(rest), b = cut_run(rest); a != none || b != none;) {
        const bool takes_a = b == none || (a != none && key_of(a) < key_of(b));
        const Index slot = takes_a ? a : b;
        (takes_a ? a : b) = nodes(slot).next;
        (tail == none ? head : nodes(tail).next) = slot;
        nodes(slot).previous = tail;
        tail = slot;
      }
    }
  }
  return head;
}

/// `slot`, or `other` if that is `none`. It has no branch, which would be as good as random.
THRONG_FUNCTION Index slot_or(Index slot, Index other) { return slot + ((other + 1) & slot >> 31); }

/// In a kernel: the agents of one population on each cell. Entering and leaving cost the same
/// however many are there, since a list is put in order only when somebody needs that.
struct SlotLists {
  SlotNodes nodes;
  View<SlotPlace> places;
  /// Empty for agents that have no place, or that nobody looks for.
  View<Index> heads;
  /// For the slots from `first_born` on: the key of the parent's turn.
  View<std::uint32_t> birth_keys;
  View<Index> counters;
  Index first_born;

  THRONG_FUNCTION Index& births() const { return counters(0); }
  /// Two things that a pass on one thread remembers, once it has searched everywhere in vain:
  /// whether all who were there at the start are dead, and one more than the number of free cells.
  THRONG_FUNCTION Index& extinct() const { return counters(1); }
  THRONG_FUNCTION Index& vacancies() const { return counters(2); }
  /// Not 0 once anybody has died. With an unlimited reach, it is how many have.
  THRONG_FUNCTION Index& deaths() const { return counters(3); }

  THRONG_FUNCTION SlotKeys keys() const { return {nodes, birth_keys.data(), first_born}; }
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
    SlotNode& node = nodes(slot);
    const Index next = heads(cell);
    SlotNode& after = nodes(slot_or(next, slot));
    const bool is_in_order = (next == none) | ((after.previous == none) & (node.id < after.id));
    after.previous = slot;
    node.previous = SlotNode::disorder + static_cast<Index>(is_in_order);
    node.next = next;
    heads(cell) = slot;
  }

  THRONG_FUNCTION void leave(Index slot) const {
    if (heads.size() > 0) {
      // Where there is no neighbour in the list, the write goes to the slot itself.
      const SlotNode node = nodes(slot);
      const Index is_first = node.previous >> 31;
      heads(node.cell) = (node.next & is_first) | (heads(node.cell) & ~is_first);
      nodes(slot_or(node.previous | is_first, slot)).next = node.next;
      nodes(slot_or(node.next, slot)).previous = node.previous;
    }
    nodes(slot).cell = none;
  }

  /// Where slots go by id: that of an agent that was there at the start, or `none`.
  THRONG_FUNCTION Index slot_of(Id id) const {
    if (first_born == 0 || id < nodes(0).id || id > nodes(first_born - 1).id) return none;
    // Ids rise by at least one with each slot, from either end.
    const auto most = static_cast<Id>(first_born - 1);
    Index end = static_cast<Index>(min(id - nodes(0).id, most)) + 1;
    if (nodes(end - 1).id == id) return end - 1;
    for (auto begin = static_cast<Index>(most - min(nodes(first_born - 1).id - id, most));
         begin < end;) {
      const Index middle = begin + (end - begin) / 2;
      if (nodes(middle).id == id) return middle;
      nodes(middle).id < id ? begin = middle + 1 : end = middle;
    }
    return none;
  }
};

/// Larger agents would take too long to copy.
template <class A>
inline constexpr bool can_mirror = sizeof(A) <= 64;

/// With the agents themselves.
template <class A>
struct SlotsOf {
  SlotLists lists;
  /// A copy in columns, which vectors can read: by cell on a lattice, and by slot in a space. There
  /// is one only if no turn can change another of these agents.
  Columns<A> mirror;

  THRONG_FUNCTION Agent<A>& agents(Index slot) const {
    return reinterpret_cast<Slot<A>&>(lists.nodes(slot)).agent;
  }
  THRONG_FUNCTION Index size() const { return static_cast<Index>(lists.places.size()); }
  THRONG_FUNCTION bool has_mirror() const {
#ifdef THRONG_DETAIL_DEVICE_PASS
    return false;
#else
    return can_mirror<A> && mirror.block.stride > 0;
#endif
  }
};

/// Those of all populations of a pass, which differ in their types.
template <class... Agents>
struct AllSlots : SlotsOf<Agents>... {};

}  // namespace throng::detail
