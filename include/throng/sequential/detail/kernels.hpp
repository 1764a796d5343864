// The kernels before and after the turns that know the types of the agents.
#pragma once

#include <throng/passes/detail/turns.hpp>
#include <throng/sequential/detail/any_turn.hpp>
#include <throng/sequential/detail/slot_store.hpp>

namespace throng::detail {

/// What is found in a population after the turns.
struct SlotSurvey {
  /// That of any turn, and one that shows only now.
  FirstFault in_turn, fault;
  Index dead = 0, born = 0;

  THRONG_FUNCTION void join(const SlotSurvey& other) {
    in_turn.join(other.in_turn);
    fault.join(other.fault);
    dead += other.dead;
    born += other.born;
  }
};

/// What is found before them.
struct FilledSlots : SlotFilling {
  FirstFault fault;

  THRONG_FUNCTION void join(const FilledSlots& other) {
    SlotFilling::join(other);
    fault.join(other.fault);
  }
};

/// Copies agents into their slots.
template <class Where, class A>
struct FillSlots {
  Where where;
  Columns<A> agents;
  View<const Index> rows;
  SlotsOf<A> slots;
  /// Cells whose numbers are further apart than this make a leap.
  Index far;
  /// Whether the slots hold what the last pass has left.
  bool is_kept;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk, FilledSlots& total) const {
    FilledSlots filled;
    Id last_id = agents.id(max(chunk.begin - 1, 0));
    for (Index slot = chunk.begin, last_cell = 0; slot < chunk.end; ++slot) {
      Agent<A> agent = agents.load(rows.size() > 0 ? rows(slot) : slot);
      const Index cell = cell_in(where, agent);
      if (cell == none) [[unlikely]]
        filled.fault.note(agent.id,
                          HasPosition<A> ? TurnFault::not_finite : TurnFault::off_lattice);
      if (is_kept) {
        const SlotPlace was = slots.lists.places(slot);
        filled.moved |= (was.id ^ agent.id) | static_cast<std::uint32_t>(was.cell ^ cell);
        if (slots.has_mirror()) filled.changed |= differ<A>(agent, slots.agents(slot)) ? 1U : 0U;
      }
      filled.descents += static_cast<Index>(last_id > agent.id);
      filled.leaps +=
          static_cast<Index>(static_cast<std::uint32_t>(cell) - last_cell + far > 2U * far);
      last_id = slots.lists.nodes(slot).id = agent.id;
      last_cell = slots.lists.nodes(slot).cell = cell;
      slots.lists.places(slot) = {agent.id, cell};
      slots.agents(slot) = agent;
    }
    total.join(filled);
  }
};

/// Copies agents into the mirror. A row without one gets some other, so that rules can test it.
template <class A>
struct FillMirror {
  SlotsOf<A> slots;
  bool by_cell;

  void operator()(CpuTraits /*traits*/, Chunk chunk) const {
    for (Index row = chunk.begin; row < chunk.end; ++row) {
      const Index slot = by_cell                        ? slots.lists.heads(row)
                         : row < slots.lists.first_born ? row
                                                        : none;
      if (by_cell) prefetch(&slots.agents(max(0, slots.lists.heads(min(row + 32, chunk.end - 1)))));
      const Agent<A>& agent = slots.agents(max(0, slot));
      slots.mirror.store(row, agent, agent.id);
    }
  }
};

template <class Rule, class A>
concept HasTurnPriority = requires(const Rule& rule, const Agent<A>& me) {
  rule.priority(me);
};
template <class Rule, class A>
concept HasPartner = requires(const Rule& rule, const Agent<A>& me, Step& step) {
  rule.partner(me, step);
};
template <class Rule, class A>
concept HasDestination = requires(const Rule& rule, const Agent<A>& me, Step& step) {
  rule.destination(me, step);
};

/// A rule whose turns all see the agents as they were before the pass. It keeps their changes
/// apart, and its commit() then puts those into the slots.
template <class Rule>
concept ActsAtOnce = requires {
  requires Rule::throng_at_once;
};

/// Asks the rule all that it says before the turns.
template <class Where, class A, class Rule>
struct AskBeforeTurns {
  Where where;
  SlotsOf<A> slots;
  Rule rule;
  PassClock clock;
  View<double> priorities;
  View<Index> extras;

  THRONG_FUNCTION void operator()(Index slot, FirstFault& fault) const {
    if constexpr (is_cell_visit<A>) {
      const SlotPlace place = slots.lists.places(slot);
      ask(slot, {{where.lattice.site(place.cell)}, place.id}, fault);
    } else {
      ask(slot, slots.agents(slot), fault);
    }
  }

  THRONG_FUNCTION void ask([[maybe_unused]] Index slot, const Agent<A>& me,
                           [[maybe_unused]] FirstFault& fault) const {
    [[maybe_unused]] Step step(clock, me.id);
    if constexpr (HasTurnPriority<Rule, A>) {
      const auto priority = static_cast<double>(rule.priority(me));
      if (priorities.size() > 0) priorities(slot) = priority;
      if (is_nan(priority)) fault.note(me.id, TurnFault::priority);
    }
    if constexpr (HasPartner<Rule, A>)
      extras(slot) = slots.lists.slot_of(static_cast<Id>(rule.partner(me, step)));
    if constexpr (HasDestination<Rule, A>) {
      Agent<A> there = me;
      there.pos = rule.destination(me, step);
      if ((extras(slot) = where.cell_of(there)) == none) fault.note(me.id, TurnFault::off_lattice);
    }
  }
};

/// Finds an agent that shares its cell.
template <class... Agents>
struct FindCrowdedCell {
  AllSlots<Agents...> slots;

  THRONG_FUNCTION void operator()(Index cell, FirstFault& fault) const {
    Index count = 0;
    const auto look = [&](const SlotLists& lists) {
      if (lists.heads.size() == 0) return;
      for (Index slot = lists.heads(cell); slot != none && count < 2;
           slot = lists.nodes(slot).next) {
        if (++count == 2) fault.note(lists.nodes(slot).id, TurnFault::crowded);
      }
    };
    (look(static_cast<const SlotsOf<Agents>&>(slots).lists), ...);
  }
};

/// Counts the dead and the newborn, and finds agents that others have moved.
template <class Where, class A>
struct SurveySlots {
  Where where;
  SlotsOf<A> slots;
  View<const std::uint64_t> turn_faults;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk, SlotSurvey& total) const {
    SlotSurvey survey;
    if (chunk.begin == 0) survey.in_turn.code = turn_faults(0);
    const Index first_born = slots.lists.first_born,
                end = min(chunk.end, first_born + slots.lists.births());
    survey.born += max(0, end - max(chunk.begin, first_born));
    for (Index slot = chunk.begin; slot < end && !is_cell_visit<A>; ++slot) {
      const SlotNode node = slots.lists.nodes(slot);
      slots.lists.places(slot).cell = node.cell;
      survey.dead += node.cell == none ? 1 : 0;
      Agent<A> agent = slots.agents(slot);
      const Index cell = cell_in(where, agent);
      if (((cell ^ node.cell) & ~(node.cell >> 31)) != 0) [[unlikely]]
        survey.fault.note(node.id, TurnFault::pushed);
    }
    total.join(survey);
  }
};

/// Copies the living back into the population.
template <class A>
struct EmptySlots {
  SlotsOf<A> slots;
  /// Empty if each slot goes into the row of its number.
  View<const Index> order, birth_numbers;
  Columns<A> agents;
  Id first_id;

  THRONG_FUNCTION void operator()(Index row) const {
    if (order.size() == 0) return agents.store(row, slots.agents(row), slots.lists.nodes(row).id);
    const Index slot = order(row), born = slot - slots.lists.first_born;
    agents.store(row, slots.agents(slot),
                 born < 0 ? slots.lists.nodes(slot).id
                          : first_id + (birth_numbers.size() > 0 ? birth_numbers(born) : born));
  }
};

}  // namespace throng::detail
