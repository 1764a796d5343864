// What a translated rule can do among other agents.
#pragma once

#include <throng/python/detail/turn_access.hpp>
#include <throng/python/pass.hpp>

namespace throng::py {

/// What a rule derives from, if it looks at agents, or if some are born or die. `Source` is the
/// turn of a SequentialPass. With `AtOnce`, all others are seen as they were before the pass, and
/// `me` is a copy.
template <class Values, class Source, bool AtOnce>
struct Turn : Raising {
  /// A struct with `static Given of(const Call&)`.
  using Given = Values;
  /// As given.
  using Library = Source;
  /// The type of those who act.
  using Actor = typename Source::Actor;
  /// As given.
  static constexpr bool is_at_once = AtOnce;

  /// What the model has given.
  const Given& given;
  /// Whose turn it is.
  std::conditional_t<detail::is_cell_visit<Actor>, Cell, Agent<Actor>*> me;
  /// Its random numbers, and the agents.
  Source& source;
  /// The memory of its lists.
  detail::Scratch& scratch;
  /// That of the pass's first child.
  Id next_id;
  /// With `AtOnce`, whether the agent leaves when the pass ends.
  bool is_leaving = false;

  /// Goes through the agents of one type on one cell.
  template <class B>
  struct OnCell {
    /// Whose look it is.
    const Turn& turn;
    /// That of the present agent.
    Index slot;

    /// For a loop.
    THRONG_FUNCTION OnCell begin() const { return *this; }
    /// Likewise.
    THRONG_FUNCTION static Index end() { return none; }
    /// Whether there is a present agent.
    THRONG_FUNCTION bool operator!=(Index last) const { return slot != last; }
    /// That agent.
    THRONG_FUNCTION Agent<B>* operator*() const { return turn.template in_slot<B>(slot); }
    /// Moves on to the next.
    THRONG_FUNCTION void operator++() { slot = turn.template lists<B>().nodes(slot).next; }
  };

  /// The B on a cell, by rising id. Without `InOrder` it is quicker, but the loop must not look at
  /// agents again.
  template <class B, bool InOrder = true>
  THRONG_FUNCTION OnCell<B> agents_on(Cell cell) {
    const detail::SlotLists& own = Access::listed<B>(source).lists;
    return {*this, InOrder ? own.first_on(cell.number) : own.heads(cell.number)};
  }

  /// The agent that would be at a place of a list, if that went by rising id. It may change the
  /// list's order.
  template <class B>
  THRONG_FUNCTION Agent<B>* oldest_but(const List<Agent<B>*>& mixed, Int place) {
    if (constexpr Index few = 16; detail::has_vector_lists && mixed.size < few) [[likely]] {
      alignas(64) Id ids[few] = {};
      for (Index i = 0; i < mixed.size; ++i) ids[i] = mixed[i]->id;
      // The newborn all have the same id.
      const std::uint32_t bits = detail::bits_of_rank(ids, mixed.size, static_cast<Index>(place));
      if (std::has_single_bit(bits)) return mixed[detail::lowest_bit(bits)];
    }
    detail::heap_sort(mixed.items, mixed.size, [&](Agent<B>* one, Agent<B>* other) {
      return lists<B>().key_of(Access::slot_of(source, *one)) <
             lists<B>().key_of(Access::slot_of(source, *other));
    });
    return mixed[place];
  }

  /// Tells the pass what to prefetch: how far a turn walks with its first draw, and then looks.
  THRONG_FUNCTION void expect(Index walk, Index sight) {
    Access::habits(source).walk = walk;
    Access::habits(source).sight = sight;
  }
  /// The same for a field of the cells.
  template <class T>
  THRONG_FUNCTION void expect(const View<T>& field, bool looks_around) {
    detail::Habits& habits = Access::habits(source);
    habits.field = field.data();
    habits.field_bytes = sizeof(T);
    habits.looks_around = looks_around;
  }

  /// The other B within a distance of a position, by rising id.
  template <class B, class V>
  THRONG_DETAIL_OUTLINED List<Agent<B>*> neighbors(const V& centre, double radius, At at) {
    List<Agent<B>*> found;
    const detail::SphereAt<V> range{centre, static_cast<detail::ScalarOf<V>>(radius)};
    if (range.radius > 0)
      source.template for_each<B>(range,
                                  [&](Agent<B>& other) { found.append(scratch, &other, at); });
    return found;
  }

  /// How many B there have been in this pass, the dead included.
  template <class B>
  THRONG_FUNCTION Index places() const {
    detail::Needs<Source, Id>::note();
    return lists<B>().first_born + (AtOnce ? 0 : lists<B>().births());
  }
  /// One of those by rising id, or null if it is dead.
  template <class B, bool Mortal>
  THRONG_FUNCTION Agent<B>* member(Int place) const {
    const auto slot = static_cast<Index>(place);
    return !Mortal || lists<B>().lives(slot) ? in_slot<B>(slot) : nullptr;
  }
  /// How many are alive.
  template <class B>
  THRONG_FUNCTION Index living() const {
    return places<B>() - lists<B>().deaths();
  }

  /// The living B with an id, or null. The two flags say whether any may die, or be born, in this
  /// pass.
  template <class B, bool Mortal, bool Fertile>
  THRONG_FUNCTION Agent<B>* find(Id id) const {
    detail::Needs<Source, Id>::note();
    Index slot = lists<B>().slot_of(id);
    if (Fertile && id >= next_id && id - next_id < static_cast<Id>(lists<B>().births()))
      slot = lists<B>().first_born + static_cast<Index>(id - next_id);
    return slot == none ? nullptr : member<B, Mortal>(slot);
  }

  /// The id of an agent that may have been born in this pass, which must then be a loop.
  template <class B>
  THRONG_FUNCTION Id id_of(const Agent<B>* agent) {
    if (agent->id != no_id) return agent->id;
    return next_id + static_cast<Id>(Access::slot_of(source, *agent) - lists<B>().first_born);
  }

  /// Puts an agent in a place.
  template <class B, class Position>
  THRONG_FUNCTION void move(Agent<B>* agent, Position to) {
    [[maybe_unused]] const Position before = agent->pos;
    agent->pos = to;
    if constexpr (!detail::StandsAt<Actor, Position> || detail::is_partner_turn<Source>) {
      return;
    } else if constexpr (AtOnce) {
      if (!is_me(agent)) Access::note_cell(source, *agent);
    } else if (is_me(agent)) {
      source.settle();
    } else {
      Access::relocate<B>(source, Access::slot_of(source, *agent), before);
    }
  }

  /// With `AtOnce`, it is for `me` alone.
  template <class B>
  THRONG_FUNCTION void remove([[maybe_unused]] Agent<B>* agent) {
    if constexpr (AtOnce) {
      is_leaving = true;
    } else {
      source.kill(*agent);
    }
  }

  /// Whether the pass has room for one more child of this turn.
  THRONG_FUNCTION bool has_room() const { return Access::may_give_birth(source); }

  /// Adds an agent, for which there must be room. Null if it is beyond the reach.
  template <class B>
  THRONG_FUNCTION Agent<B>* add(const B& child) {
    if constexpr (AtOnce) {
      return Access::bear_unseen(source, child);
    } else {
      return const_cast<Agent<B>*>(source.give_birth(child));
    }
  }

  /// The lists of one type.
  template <class B>
  THRONG_FUNCTION const detail::SlotLists& lists() const {
    return Access::slots<B>(source).lists;
  }

  /// The agent in a slot, as this turn sees it.
  template <class B>
  THRONG_FUNCTION Agent<B>* in_slot(Index slot) const {
    if constexpr (AtOnce && std::is_same_v<B, Actor>) {
      if (slot == Access::queued(source).slot) return me;
    }
    return &Access::slots<B>(source).agents(slot);
  }

 private:
  using Access = detail::TurnAccess;

  template <class B>
  THRONG_FUNCTION bool is_me([[maybe_unused]] const Agent<B>* agent) const {
    if constexpr (std::is_same_v<B, Actor>) {
      return agent == me;
    } else {
      return false;
    }
  }
};

}  // namespace throng::py
