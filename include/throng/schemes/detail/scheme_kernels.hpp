// One rule's sense, think and apply, put together in the ways that the schemes need.
#pragma once

#include <throng/passes/detail/pass.hpp>
#include <throng/schemes/sensed.hpp>

namespace throng::detail {

template <class Rule, class... Arguments>
concept Thinks = requires(const Rule& rule) {
  rule.think(std::declval<Arguments&>()...);
};

template <class Rule, class A>
concept FormsGroups = requires(const Rule& rule, const Agent<A>& me) {
  rule.group(me);
};

/// Calls rule.sense(me, world), with a Step if it takes one.
template <class Rule, class A, class World>
THRONG_FUNCTION decltype(auto) sense_with(const Rule& rule, [[maybe_unused]] const PassClock& clock,
                                          const Agent<A>& me, const World& world) {
  if constexpr (
      !requires { rule.sense(me, world); } &&
      requires(Step & step) { rule.sense(me, world, step); }) {
    Step step(clock.branch(PassClock::sensing), me.id);
    return rule.sense(me, world, step);
  } else {
    return rule.sense(me, world);
  }
}

/// Tan's f.
template <class A, class Resource, class Rule>
struct SenseAndThink {
  static constexpr bool forms_groups = FormsGroups<Rule, A>;
  static constexpr bool has_resources = !std::is_same_v<Resource, NoResource>;
  using Percept = decltype(sense_with(std::declval<const Rule&>(), std::declval<const PassClock&>(),
                                      std::declval<const Agent<A>&>(),
                                      std::declval<const Sensed<A, Resource>&>()));

  Columns<A> agents;
  View<const Resource> resources;
  Rule rule;
  PassClock clock;

  static void check_rule() {
    using Me = const Agent<A>;
    constexpr bool thinks =
        Thinks<Rule, Me, const Percept, Step> || Thinks<Rule, Me, const Percept>;
    check_applying_rule<Rule, A>();
    static_assert(
        thinks || !requires(Rule & own, Me & me, const Percept& percept,
                            Step& step) { own.think(me, percept, step); },
        "think() would be skipped, since it is not const; write `const` after its parameters");
    THRONG_DETAIL_CHECK_OPTIONAL(Rule, think, thinks,
                                 "Influence think(const A& me, const Percept& percept) const",
                                 std::declval<Me&>(), std::declval<const Percept&>())
    THRONG_DETAIL_CHECK_OPTIONAL(Rule, group, (FormsGroups<Rule, A>),
                                 "Index group(const A& me) const", std::declval<Me&>())
    THRONG_DETAIL_CHECK_REFERENCE(Rule, apply_to)
  }

  THRONG_FUNCTION Percept sense(Index row, const AccessLog* log = nullptr) const {
    const Agent<A> me = agents.load(row);
    if (!takes_part(rule, me)) return {};
    return sense_with(rule, clock, me, Sensed<A, Resource>(agents, resources.data(), row, log));
  }

  THRONG_FUNCTION auto think(std::int64_t row, const Percept& percept) const {
    [[maybe_unused]] const Agent<A> me = agents.load(row);
    if constexpr (Thinks<Rule, const Agent<A>, const Percept, Step>) {
      Step step(clock, me.id);
      return takes_part(rule, me) ? rule.think(me, percept, step)
                                  : decltype(rule.think(me, percept, step)){};
    } else if constexpr (Thinks<Rule, const Agent<A>, const Percept>) {
      return takes_part(rule, me) ? rule.think(me, percept) : decltype(rule.think(me, percept)){};
    } else {
      return percept;
    }
  }

  template <class Influence>
  THRONG_FUNCTION Index target([[maybe_unused]] std::int64_t row,
                               [[maybe_unused]] const Influence& influence) const {
    if constexpr (has_resources) {
      return takes_part(rule, agents.load(row)) ? rule.target(influence) : none;
    } else {
      return none;
    }
  }

  /// The row that follows `row` in its group.
  THRONG_FUNCTION Index next([[maybe_unused]] Index row) const {
    if constexpr (FormsGroups<Rule, A>) {
      return rule.next_in_group(agents.load(row),
                                Sensed<A, Resource>(agents, resources.data(), row, nullptr));
    } else {
      return none;
    }
  }
};

template <class M>
using InfluenceOf = decltype(std::declval<const M&>().think(0, typename M::Percept{}));

/// g++ vectorises the stores to an array of structs only if all fields have one type.
template <class T>
THRONG_FUNCTION void store_by_words(T& place, const T& value) {
  if constexpr (sizeof(T) % 4 == 0 && sizeof(T) <= 32) {
    unroll<sizeof(T) / 4>([&](int i) {
      std::uint32_t word = 0;
      memcpy(&word, reinterpret_cast<const char*>(&value) + std::ptrdiff_t{4} * i, 4);
      memcpy(reinterpret_cast<char*>(&place) + std::ptrdiff_t{4} * i, &word, 4);
    });
  } else {
    place = value;
  }
}

enum class Phase { both_to_back, both_in_place, only_think };

/// A thinker with the means to act on what it thinks.
template <class M, class T>
struct SenseThinkApply {
  using Percept = typename M::Percept;

  M thinker;
  T turns;
  View<InfluenceOf<M>> influences;
  View<Index> targets;

  template <Phase How>
  THRONG_FUNCTION void finish(std::int64_t row, const Percept& percept,
                              [[maybe_unused]] TurnResult& result) const {
    const InfluenceOf<M> influence = thinker.think(row, percept);
    if constexpr (How == Phase::only_think || M::has_resources)
      store_by_words(influences(row), influence);
    if constexpr (M::has_resources) targets(row) = thinker.target(row, influence);
    if constexpr (How != Phase::only_think)
      turns.template conclude<How == Phase::both_in_place>(thinker.rule, row, result, influence);
  }

  /// In place. g++ does not vectorise over scattered rows, so small agents are first copied side by
  /// side.
  template <int Most>
  THRONG_FUNCTION void finish_rows(const Index* rows, int size, const Percept* percepts,
                                   TurnResult& result) const {
    using Me = decltype(thinker.agents.load(0));
    if constexpr (Most > 1 && sizeof(Me) <= 64 && !M::has_resources &&
                  sizeof(turns.outputs) == sizeof(PassOutputs<>)) {
      alignas(64) char bytes[Most * sizeof(Me)];
      SenseThinkApply staged = *this;
      staged.thinker.agents.block =
          staged.turns.seers.block = {View<char>(bytes, sizeof(bytes)), Most};
      for (int i = 0; i < size; ++i)
        staged.turns.seers.store(i, turns.seers.load(rows[i]), turns.seers.id(rows[i]));
      THRONG_VECTORISE
      for (int i = 0; i < size; ++i)
        staged.template finish<Phase::both_in_place>(i, percepts[i], result);
      for (int i = 0; i < size; ++i)
        turns.seers.store(rows[i], staged.turns.seers.load(i), staged.turns.seers.id(i));
    } else {
      for (int i = 0; i < size; ++i) finish<Phase::both_in_place>(rows[i], percepts[i], result);
    }
  }
};

/// Sensing follows links and branches, so it runs agent by agent; the rest is then vectorised.
template <class Body, Phase How>
struct UpdateAll {
  Body stages;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk, TurnResult& total) const {
    TurnResult result = total;
    for (Index first = chunk.begin, size = 0; first < chunk.end; first += size) {
      size = min(Traits::batch, chunk.end - first);
      typename Body::Percept percepts[Traits::batch];
      for (int i = 0; i < size; ++i) percepts[i] = stages.thinker.sense(first + i);
      THRONG_VECTORISE
      for (int i = 0; i < size; ++i)
        stages.template finish<How>(std::int64_t{first} + i, percepts[i], result);
    }
    total = result;
  }
};

/// Applies the influence that each agent has kept.
template <class Body>
struct ApplyInfluences {
  Body stages;

  THRONG_FUNCTION void operator()(Index row, TurnResult& result) const {
    stages.turns.template conclude<true>(stages.thinker.rule, row, result, stages.influences(row));
  }
};

/// Updates in place the agents in some rows and, one after another, the rest of their groups.
template <class Body>
struct UpdateFrom {
  Body stages;
  View<const Index> rows;
  Index first;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk, TurnResult& total) const {
    TurnResult result = total;
    if constexpr (decltype(stages.thinker)::forms_groups) {
      for (Index i = chunk.begin; i < chunk.end; ++i) {
        for (Index row = rows(first + i), next = none; row != none; row = next) {
          next = stages.thinker.next(row);
          stages.template finish<Phase::both_in_place>(row, stages.thinker.sense(row), result);
        }
      }
    } else {
      // Those of one level do not sense each other, so all but the sensing is vectorised.
      for (Index begin = chunk.begin, size = 0; begin < chunk.end; begin += size) {
        size = min(Traits::batch, chunk.end - begin);
        const Index* own = &rows(first + begin);
        typename Body::Percept percepts[Traits::batch];
        for (int i = 0; i < size; ++i) percepts[i] = stages.thinker.sense(own[i]);
        stages.template finish_rows<Traits::batch>(own, size, percepts, result);
      }
    }
    total = result;
  }
};

/// Selects the agents that are the first of their group.
template <class M>
struct StartsGroup {
  M thinker;
  THRONG_FUNCTION bool operator()(Index row) const {
    return thinker.rule.starts_group(thinker.agents.load(row));
  }
};

/// The level of each group, by its first agent.
template <class M>
struct LevelOfGroup {
  M thinker;
  View<const Index> rows, levels;

  /// A group that does not exist gets a level that does not either.
  THRONG_FUNCTION std::uint32_t operator()(Index i) const {
    const Index group = thinker.rule.group(thinker.agents.load(rows(i)));
    return group >= 0 && group < static_cast<Index>(levels.size()) ? levels(group) : none;
  }
};

/// Notes what each agent accesses and which row follows it, and changes nothing.
template <class M>
struct RecordAccesses {
  M thinker;
  AccessLog log;
  View<Index> next_rows;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    for (Index row = chunk.begin; row < chunk.end; ++row) {
      const Index target = thinker.target(row, thinker.think(row, thinker.sense(row, &log)));
      if (target != none) log.note({StateAccess::updates_resource, row, target});
      next_rows(row) = thinker.next(row);
    }
  }
};

}  // namespace throng::detail
