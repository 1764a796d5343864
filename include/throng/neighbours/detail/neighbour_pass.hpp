// What see and visit passes share: building the structure, and taking groups of seers to their
// candidates. Agents are read from one buffer and written to the other, so nobody sees a change
// before the pass ends, and a pass that fails leaves none.
#pragma once

#include <throng/core/error.hpp>
#include <throng/neighbours/detail/nearest_search.hpp>
#include <throng/neighbours/detail/pass_result.hpp>
#include <throng/space/space.hpp>

#include <variant>

namespace throng::detail {

/// The seers that meet a candidate together. More would spill their totals out of the registers.
#ifdef THRONG_DETAIL_AVX2
inline constexpr int lanes_in_registers = 8;
#else
inline constexpr int lanes_in_registers = CpuTraits::lanes;
#endif

/// The two populations of a pass, and the test between them.
template <class A, class B, class Test, class... Out>
struct PairContext : Turns<A, Out...> {
  using Seer = A;
  using Seen = B;
  using V = decltype(A::pos);
  using Real = ScalarOf<V>;
  static constexpr bool picks_nearest = Test::picks_nearest;
  template <class Traits>
  using SearchFor =
      std::conditional_t<picks_nearest, NearestSearch<Real, dimensions<V>, Traits, HasCone<Test>>,
                         Search<Real, dimensions<V>, Traits>>;

  Columns<B> seen;
  Test test;
  /// Whether an agent is among its own candidates.
  bool alike;
  Partition<Real> partition;

  THRONG_FUNCTION V offset_between(const A& me, const B& other) const {
    return test.template offset<true>(me.pos, other.pos);
  }

  /// For each lane, the candidate that it must not see.
  THRONG_FUNCTION Index own_row(Index first, int lane) const { return alike ? first + lane : none; }
};

/// Hands each group of a chunk's seers to Body::interact.
template <class Body>
struct EachGroup {
  Body body;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk, PassResult& result) const {
    typename decltype(body.pairs)::template SearchFor<Traits> search;
    const auto& partition = body.pairs.partition;
    if constexpr (Traits::lanes > 1 && !decltype(body.pairs)::picks_nearest &&
                  requires { body.most_seers(); })
      search.open(partition, chunk, body.most_seers(), lanes_in_registers, false);
    for (Index first = chunk.begin; first < chunk.end; first += search.seers()) {
      Index end = chunk.end;
      if (partition.owned.dims > 0) {
        while (first < end && !partition.owned.holds(partition.seers, first)) ++first;
        if (first == end) break;
        const Index most = min(end, first + Traits::lanes);
        for (end = first + 1; end < most && partition.owned.holds(partition.seers, end);) ++end;
      }
      if constexpr (decltype(body.pairs)::picks_nearest) {
        std::uint32_t looking = 0;
        for (int lane = 0; lane < min(Traits::lanes, end - first); ++lane)
          looking |= (takes_part(body.rule, body.pairs.seers.load(first + lane)) ? 1U : 0U) << lane;
        search.select(body.pairs, first, end, looking);
      }
      search.start(partition, first, end);
      if constexpr (Traits::prefetch) {
        // Too many columns for the hardware to follow. These arrive while the group is busy.
        body.pairs.seers.expect(first + Traits::lanes - 1);
        body.pairs.results.expect(first + Traits::lanes - 1);
      }
      const std::int64_t listed = result.candidates;
      body.template interact<Traits>(search, first, result);
      if constexpr (Traits::lanes > 1)
        result.pairs += (result.candidates - listed) * search.seers();
    }
    if constexpr (Traits::lanes == 1) result.sample_counts(chunk.begin);
  }
};

/// Ghosts among the seers leave as if they had died, with neither children nor messages.
template <class Real, class Pairs>
void drop_ghosts(Ghosts<Real>& ghosts, ColumnStore& seen, const Pairs& pairs, TurnResult& result) {
  if (!ghosts.possible()) return;
  if (!pairs.alike) return ghosts.remove(seen);
  ghosts.mark_dead(seen, pairs.results.block, 0);
  for (const OutputRows& output : pairs.outputs.all())
    ghosts.mark_dead(seen, output.block, output.first_row);
  result.highest_id = no_id;
}

/// Under MPI: a range that holds everybody's k nearest, and so says which ghosts are needed. The k
/// nearest among a rank's own agents are at least as far away.
template <class Pairs, class A, class B, class V, class Test>
Query query_for_ghosts(Query query, Population<A>& seers, Population<B>& seen, Space<V>& space,
                       const Test& test) {
  const Executor& executor = seers.simulation().executor();
  const auto partition = space.partitioner().build(query, seers.store(), seen.store());
  const Pairs pairs{{columns_of(seers), {}, PassClock({}, 0), {}},
                    columns_of(seen),
                    test,
                    &seers.store() == &seen.store(),
                    partition};
  const WidestLimit widest = executor.ranks().join(reduce_chunks<WidestLimit>(
      executor, "throng::space::widest", seer_chunks(executor, seers.store().size()),
      FindWidestLimit<Pairs>{pairs}));
  for (int a = 0; a < query.dims; ++a)
    query.range[a] = min(query.range[a], 1.001 * std::sqrt(bit_cast<double>(widest.bits)) + 1e-18);
  return query;
}

/// Builds the structure, and runs launch(pairs). That returns the Result<PassResult>, and a check
/// that throws on a bad term. Unless the pass fails, its results are kept.
template <class Rule, class A, class B, class V, class Range, class Launch, class... Targets>
void run_neighbour_pass(Population<A>& seers, Population<B>& seen, Space<V>& space,
                        const Range& range, const Launch& launch, Targets&... targets) {
  static_assert(HasPosition<A> && HasPosition<B>,
                "agents that see or are seen need a field `pos`, a Vec of float or double");
  static_assert(std::is_same_v<decltype(A::pos), V> && std::is_same_v<decltype(B::pos), V>,
                "`pos` must have the type of the Space");
  check_same_simulation(seers.simulation(), seen.simulation());
  const std::string& pass = type_name<Rule>();
  Pass<A, Targets...> effects(seers, pass, &seen.store(), targets...);
  const auto test = pair_test(range, space.periods());
  using Pairs = PairContext<A, B, std::remove_const_t<decltype(test)>, OutputOf<Targets>...>;
  Query query = space.query(pass, test);
  query.keeps = !space.ghosts().possible();
  const auto owned = [&] {
    if constexpr (Pairs::picks_nearest) {
      static_assert(!HasExtent<A> && !HasExtent<B>,
                    "the k nearest are for agents without a half_size");
      if (space.ghosts().possible())
        return space.ghosts().add(query_for_ghosts<Pairs>(query, seers, seen, space, test),
                                  seers.store(), seen.store());
    }
    return space.ghosts().add(query, seers.store(), seen.store());
  }();
  auto partition = space.partitioner().build(query, seers.store(), seen.store());
  partition.owned = owned;
  const Pairs pairs{effects.open(Writing::to_back), columns_of(seen), test,
                    &seers.store() == &seen.store(), partition};
  const auto launched = launch(pairs);
  const auto examine = [blame_term = launched.second,
                        report = space.partitioner().reporter()](const PassResult& result) {
    blame_term(result);
    report(result.candidates);
  };
  if (commit_unexamined<AppliesWithoutLife<Rule>>(effects, launched.first, examine)) return;
  PassResult result = launched.first.get();
  examine(result);
  effects.profiled().note_pairs(result.pairs, result.neighbours);
  drop_ghosts(space.ghosts(), seen.store(), pairs, result.turns);
  effects.commit(result.turns);
}

}  // namespace throng::detail
