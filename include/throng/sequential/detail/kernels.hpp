// The kernels of a sequential pass that know the types of its agents.
#pragma once

#include <throng/passes/detail/turns.hpp>
#include <throng/sequential/detail/any_turn.hpp>

namespace throng::detail {

/// What is found in a population before or after the turns.
struct SlotSurvey {
  FirstFault fault;
  Index count = 0, born = 0;

  THRONG_FUNCTION void join(const SlotSurvey& other) {
    fault.join(other.fault);
    count += other.count;
    born += other.born;
  }
};

/// Writes each row's cell, and counts the rows that are out of the order of ids.
template <class Where, class A>
struct FindStartingCells {
  Where where;
  Columns<A> agents;
  View<std::uint32_t> cells;

  THRONG_FUNCTION void operator()(Index row, SlotSurvey& survey) const {
    Agent<A> agent = agents.load(row);
    const Index cell = where.cell_of(agent);
    cells(row) = max(cell, 0);
    survey.fault.note_if(cell == none, agent.id,
                         HasPosition<A> ? TurnFault::not_finite : TurnFault::off_lattice);
    survey.count += agents.id(max(row - 1, 0)) > agent.id ? 1 : 0;
  }
};

/// Copies agents into their slots.
template <class Where, class A>
struct FillSlots {
  Where where;
  Columns<A> agents;
  View<const Index> rows;
  View<Agent<A>> slots;

  THRONG_FUNCTION void operator()(Index slot) const {
    Agent<A> agent = agents.load(rows(slot));
    where.cell_of(agent);
    slots(slot) = agent;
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

/// Asks the rule all that it says before the turns.
template <class Where, class A, class Rule>
struct AskBeforeTurns {
  Where where;
  SlotsOf<A> slots;
  Rule rule;
  PassClock clock;
  View<double> priorities;
  View<Index> extras;

  THRONG_FUNCTION void operator()(Index slot, [[maybe_unused]] FirstFault& fault) const {
    const Agent<A>& me = slots.agents(slot);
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
      for (Index slot = lists.heads(cell); slot != none && count < 2;
           slot = lists.nodes(slot).next) {
        if (++count == 2) fault.note(lists.nodes(slot).id, TurnFault::crowded);
      }
    };
    (look(static_cast<const SlotsOf<Agents>&>(slots).lists), ...);
  }
};

/// Takes the turns of one work item, one after another.
template <class Turn, class A, class Rule>
struct TakeTurns {
  typename Turn::Context context;
  Rule rule;
  TurnBatch batch;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk, FirstFault& fault) const {
    const TurnRun run =
        batch.runs.size() > 0 ? batch.runs(chunk.index) : TurnRun{chunk.begin, chunk.end};
    const SlotsOf<A>& slots = context.slots;
    for (Index i = run.begin; i < run.end; ++i) {
      if constexpr (Traits::prefetch) {
        const Index ahead = max(0, batch.turns(min(i + 8, run.end - 1)).slot);
        prefetch_to_write(&slots.agents(ahead));
        prefetch_to_write(&slots.lists.nodes(ahead));
      }
      const QueuedTurn queued = batch.turns(i);
      if (queued.slot == none || !slots.lists.lives(queued.slot)) continue;
      Agent<A>& me = slots.agents(queued.slot);
      // Its footprint is around the cell that it started on.
      if (context.where.cell_of(me) != slots.lists.nodes(queued.slot).cell) {
        fault.note(me.id, TurnFault::pushed);
      } else if (takes_part(rule, me)) {
        Turn turn(context, queued, fault);
        rule(me, turn);
        if constexpr (ChangesState<Rule>) me.state = rule.throng_to;
        turn.settle();
      }
    }
  }
};

/// Counts the dead and the newborn, and finds agents that others have moved.
template <class Where, class A>
struct SurveySlots {
  Where where;
  SlotsOf<A> slots;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk, SlotSurvey& total) const {
    SlotSurvey survey;
    const Index first_born = slots.lists.first_born,
                end = min(chunk.end, first_born + slots.lists.births());
    survey.born += max(0, end - max(chunk.begin, first_born));
    for (Index slot = chunk.begin; slot < end; ++slot) {
      const SlotNode node = slots.lists.nodes(slot);
      survey.count += node.cell == none ? 1 : 0;
      Agent<A> agent = slots.agents(slot);
      survey.fault.note_if((node.cell != none) & (where.cell_of(agent) != node.cell), node.id,
                           TurnFault::pushed);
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
                 born < 0 ? slots.lists.nodes(slot).id : first_id + birth_numbers(born));
  }
};

}  // namespace throng::detail
