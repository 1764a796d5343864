// The kernel that calls a sequential rule.
#pragma once

#include <throng/passes/detail/turns.hpp>
#include <throng/sequential/detail/any_turn.hpp>

namespace throng::detail {

/// Takes the turns of one work item, one after another.
template <class Turn, class Rule, class A, class... Others>
struct TakeTurns {
  typename Turn::Context context;
  Rule rule;
  /// As for a Lookahead.
  Index width;
  /// The lowest code of a FirstFault.
  View<std::uint64_t> faults;
  TurnBatch batch = {};

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    TurnRun run = batch.runs.size() > 0 ? batch.runs(chunk.index) : TurnRun{chunk.begin, chunk.end};
    TurnNotes notes;
    Nowhere nowhere;
    if constexpr (Traits::prefetch) {
#ifndef THRONG_DETAIL_DEVICE_PASS
      notes.worker = whereabouts().worker;
      Lookahead ahead(context.clock.stream, width, static_cast<Index>(context.where.lists()));
      Trail trails[1 + sizeof...(Others)] = {};
      for (std::uint32_t taken = 0; run.begin < run.end;) {
        for (int i = 0, count = ahead.load(batch, run, notes.habits); i < count; ++i) {
          if (width > 0) expect(ahead, i, notes, trails, taken++);
          take(ahead.turn(i), ahead.draws(i), notes, nowhere);
        }
      }
#endif
    } else {
      for (Index i = run.begin; i < run.end; ++i) take(batch[i], {}, notes, nowhere);
    }
    if (notes.fault.exists()) Kokkos::atomic_fetch_min(&faults(0), notes.fault.code);
  }

 private:
  /// For each of the next turns, how far prefetching has got along the list of its target.
  using Trail = Index[32];

  THRONG_FUNCTION void take(QueuedTurn queued, ReadyDraws draws, TurnNotes& notes,
                            Nowhere& nowhere) const {
    if constexpr (is_cell_visit<A>) {
      if (queued.slot == none) return;
      Turn turn(context, queued, draws, notes, nowhere);
      A visit{turn.site()};
      rule(visit, turn);
      turn.finish(visit);
    } else {
      take_of_agent(queued, draws, notes, nowhere);
    }
  }

  THRONG_FUNCTION void take_of_agent(QueuedTurn queued, ReadyDraws draws, TurnNotes& notes,
                                     Nowhere& nowhere) const {
    const SlotsOf<A>& slots = context.slots;
    if (queued.slot == none || !slots.lists.lives(queued.slot)) return;
    Agent<A>& me = slots.agents(queued.slot);
    // Its footprint is around the cell that it started on.
    if (context.where.cell_of(me) != slots.lists.nodes(queued.slot).cell) {
      notes.fault.note(me.id, TurnFault::pushed);
    } else if (takes_part(rule, me)) {
      Turn turn(context, queued, draws, notes, nowhere);
      A before = me;
      rule(me, turn);
      if constexpr (ChangesState<Rule>) me.state = rule.throng_to;
      turn.finish(before);
    }
  }

  /// Prefetches for several later turns. Each stage reads what the one before has asked for.
  void expect(const Lookahead& ahead, int now, TurnNotes& notes, Trail* trails,
              std::uint32_t taken) const {
    constexpr int far = Lookahead::distance, stage = far / 5, near = far - stage;
    const Habits& habits = notes.habits;
    const SlotsOf<A>& own = context.slots;
    const QueuedTurn& later = ahead.turn(now + far);
    const Index target = notes.upcoming = ahead.target(now + far);
    if constexpr (!is_cell_visit<A>) prefetch_slot(own, later.slot);
    if (habits.field != nullptr) prefetch_at(habits.field, target, habits.field_bytes);
    if (habits.field != nullptr && habits.looks_around) {
      prefetch_at(habits.field, std::int64_t{target} - width, habits.field_bytes);
      prefetch_at(habits.field, std::int64_t{target} + width, habits.field_bytes);
    }
    if (own.lists.heads.size() > 0 && !context.where.is_exclusive()) {
      prefetch_at(own.lists.heads.data(), later.cell, sizeof(Index));
      // Leaving a list writes to these two.
      const SlotNode& soon = own.lists.nodes(max(0, ahead.turn(now + near).slot));
      prefetch_at(own.lists.nodes.bytes.data(), soon.next, sizeof(Slot<A>));
      prefetch_at(own.lists.nodes.bytes.data(), soon.previous, sizeof(Slot<A>));
    }
    const auto look = [&](const auto& seen) {
      const View<Index>& heads = seen.lists.heads;
      Index* const trail = *trails++;
      if (heads.size() == 0) return;
      const Index cell = ahead.target(now + near);
      // Another thread may own a cell that is guessed wrongly.
      if (habits.sight <= 0) {
        prefetch_at(heads.data(), target, sizeof(Index));
        prefetch_slot(seen, trail[(taken + near) % 32] = atomic_load(&heads(cell)));
        if (habits.sight < 0 || seen.lists.first_born == 0) return;
        unroll<3>([&](int hop) {
          Index& slot = trail[(taken + near - (hop + 1) * stage) % 32];
          // The node of a newborn may not be set yet.
          const bool is_set =
              static_cast<std::uint32_t>(slot) < static_cast<std::uint32_t>(seen.lists.first_born);
          slot =
              atomic_load(&seen.lists.nodes(is_set ? slot : 0).next) | -static_cast<Index>(!is_set);
          prefetch_slot(seen, slot);
        });
        return;
      }
      const Index sight = min(habits.sight, 3);
      for (std::int64_t dy = -sight; dy <= sight; ++dy) {
        prefetch_at(heads.data(), target + dy * width - sight, sizeof(Index));
        prefetch_at(heads.data(), target + dy * width + sight, sizeof(Index));
      }
      const std::int64_t span = sight * (std::int64_t{width} + 1);
      if (seen.has_mirror() || cell < span || cell + span >= static_cast<Index>(heads.size()))
        return;
      for (Index dy = -sight; dy <= sight; ++dy) {
        for (Index dx = -sight; dx <= sight; ++dx)
          prefetch_slot(seen, atomic_load(&heads(cell + dy * width + dx)));
      }
    };
    (look(own), ..., look(static_cast<const SlotsOf<Others>&>(context.slots)));
  }

  template <class B>
  static void prefetch_slot(const SlotsOf<B>& slots, Index slot) {
    const char* const first = slots.lists.nodes.bytes.data();
    prefetch_at(first, slot, sizeof(Slot<B>));
    if constexpr (64 % sizeof(Slot<B>) != 0)
      prefetch_at(first + min<std::size_t>(sizeof(Slot<B>) - 1, 64), slot, sizeof(Slot<B>));
  }
};

}  // namespace throng::detail
