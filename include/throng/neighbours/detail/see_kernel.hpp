// The narrow phase. On a CPU, 16 seers are the lanes of a vector and each candidate is broadcast
// to them. A GPU shares the reductions of pairs, and finds the pairs as in see_in_teams.hpp.
#pragma once

#include <throng/neighbours/detail/neighbour_pass.hpp>
#include <throng/neighbours/detail/reducers.hpp>

namespace throng::detail {

/// The seers that meet a candidate together. More would spill their totals out of the registers.
#ifdef THRONG_DETAIL_AVX2
inline constexpr int lanes_in_registers = 8;
#else
inline constexpr int lanes_in_registers = CpuTraits::lanes;
#endif

template <class T>
THRONG_FUNCTION auto as_tuple(const T& single) {
  return terms(single);
}

template <class... T>
THRONG_FUNCTION Tuple<T...> as_tuple(const Tuple<T...>& several) {
  return several;
}

template <class T>
inline constexpr int tuple_size = 1;
template <class... T>
inline constexpr int tuple_size<Tuple<T...>> = sizeof...(T);

template <class Rule, class... Arguments>
concept Sees = requires(const Rule& rule) {
  rule.see(std::declval<const Arguments&>()...);
};
template <class Rule, class... Arguments>
concept SeesAndDraws = requires(const Rule& rule, Step& step) {
  rule.see(std::declval<const Arguments&>()..., step);
};

/// Calls rule.see(me, other, more...), with a Step for that pair if it takes one.
template <class Rule, class A, class B, class... More>
THRONG_FUNCTION auto see_with(const Rule& rule, [[maybe_unused]] const PassClock& clock,
                              const Agent<A>& me, const Agent<B>& other, const More&... more) {
  note_agent(me.id);
  if constexpr (!Sees<Rule, Agent<A>, Agent<B>, More...> &&
                SeesAndDraws<Rule, Agent<A>, Agent<B>, More...>) {
    Step step(clock.for_meeting(other.id), me.id);
    return as_tuple(rule.see(me, other, more..., step));
  } else {
    return as_tuple(rule.see(me, other, more...));
  }
}

/// The narrow phase of see(): tests a group of seers against its candidates, and applies the
/// totals.
template <class M, class Rule, class... Reducers>
struct See {
  using V = typename M::V;
  using Seen = typename M::Seen;
  template <int L>
  using Lanes = Tuple<typename Reducers::template Lanes<L>...>;
  static constexpr int reducer_count = sizeof...(Reducers);
  static_assert(reducer_count <= 32);
  using Each = std::make_integer_sequence<int, reducer_count>;

  M pairs;
  Rule rule;
  Tuple<Reducers...> reducers;

  /// A smaller group has fewer candidates, but the k nearest are selected for a full one.
  THRONG_FUNCTION static int most_seers() {
    return M::picks_nearest ? CpuTraits::lanes : lanes_in_registers;
  }

  template <class Traits, class Search>
  THRONG_FUNCTION void interact(Search& search, Index first, PassResult& result) const {
    constexpr int lanes = Traits::lanes;
    static_assert(Traits::candidates <= FixedPoint<float>::max_terms);
    alignas(lanes > 1 ? 64 : 8) Lanes<lanes> state;
    clear<lanes>(state);
    add_all<lanes>(state, search, first, result);
    finish<lanes>(state, first, search.seers(), result);
  }

  template <int L, class Search>
  THRONG_FUNCTION void add_all(Lanes<L>& state, Search& search, Index first,
                               PassResult& result) const {
    while (const int count = search.list(pairs.partition)) {
      result.candidates += count;
      result.neighbours += search.wraps() ? add<L, true>(state, first, search, count)
                                          : add<L, false>(state, first, search, count);
    }
  }

  template <int L>
  THRONG_FUNCTION void clear(Lanes<L>& state) const {
    THRONG_VECTORISE
    for (int lane = 0; lane < L; ++lane)
      unroll<reducer_count>([&](auto r) { nth<decltype(r)::value>(state).clear(lane); });
  }

  /// Lanes without a seer get a limit that no pair is below, which saves them a mask.
  template <int L>
  THRONG_FUNCTION void find_limits(Index first, int seers, ScalarOf<V> (&limits)[L]) const {
    THRONG_VECTORISE
    for (int lane = 0; lane < L; ++lane) {
      const bool looks = takes_part(rule, pairs.seers.load(std::int64_t{first} + lane));
      limits[lane] = lane < seers && looks ? pairs.test.limit() : -infinity<ScalarOf<V>>;
    }
  }

  /// Adds the terms of `count` candidates, and on a CPU returns how many pairs were in range.
  template <int L, bool Wraps, class Search>
  THRONG_FUNCTION Index add(Lanes<L>& state, Index first, const Search& search, int count) const {
    const Index* rows = search.candidates();
    Index own_rows[L], found[L] = {};
    for (int lane = 0; lane < L; ++lane) own_rows[lane] = pairs.own_row(first, lane);
    ScalarOf<V> limits[L];
    find_limits(first, search.seers(), limits);
    constexpr int part = min(L, lanes_in_registers);
    for (int low = 0; low < (part == L ? L : search.seers()); low += part) {
      for (int i = 0; i < count; ++i) {
        keep_iterations_apart();
        const Index row = rows[i];
        const Agent<Seen> other = pairs.seen.load(row);
        THRONG_DETAIL_VECTORISE_CALL
        for (int lane = low; lane < low + part; ++lane) {
          THRONG_DETAIL_CALL(meet<L, Wraps>(state, first, lane, other, row, own_rows[lane],
                                            search.limit(limits[lane], lane, other.id),
                                            found[lane]))
        }
      }
      flush<L, part>(state, count, low);
    }
    return L > 1 ? sum_of(found) : 0;
  }

  /// Adds one lane's terms for the agent in `row`, and counts it if it is in range.
  template <int L, bool Wraps>
  THRONG_FUNCTION void meet(Lanes<L>& state, Index first, int lane, const Agent<Seen>& other,
                            Index row, Index own_row, ScalarOf<V> limit, Index& found) const {
    const auto me = pairs.seers.load(std::int64_t{first} + lane);
    const V offset = pairs.test.template offset<Wraps>(me.pos, other.pos);
    const bool near = pairs.test.measure(me, other, offset) < limit;
    const bool sees = near & (own_row != row);
    // First, or g++ moves it into the rule's branch, and the loop stays scalar.
    found += sees ? 1 : 0;
    add_pair<L>(state, lane, sees, me, other, Pair<V>{offset, other.id, row, me.id}, Each{});
  }

  template <int L>
  THRONG_FUNCTION static Index sum_of(const Index (&counts)[L]) {
    return OneLane::sum(0, L, [&](Index lane) { return counts[lane]; });
  }

  /// After `count` terms for each of `Part` lanes from `low` on.
  template <int L, int Part = L>
  THRONG_FUNCTION void flush(Lanes<L>& state, int count, int low = 0) const {
    THRONG_VECTORISE
    for (int lane = low; lane < low + Part; ++lane) {
      unroll<reducer_count>([&](auto r) {
        nth<decltype(r)::value>(state).flush(nth<decltype(r)::value>(reducers), lane, count);
      });
    }
  }

  /// Packs, not lambdas: g++ takes structs that a lambda refers to apart too late to turn the
  /// branch into a mask.
  template <int L, int... R>
  THRONG_FUNCTION void add_pair(Lanes<L>& state, int lane, bool sees,
                                const Agent<typename M::Seer>& me, const Agent<Seen>& other,
                                const Pair<V>& pair,
                                std::integer_sequence<int, R...> /*reducers*/) const {
    auto coded = tuple_of(nth<R>(reducers).encode(Reducers::neutral(), pair)...);
    Preloaded<Rule> own_rule = rule;
    Preloaded<Tuple<Reducers...>> coders = reducers;
    if (sees) {
      const auto given = see_with(own_rule, pairs.clock, me, other, pair.offset);
      static_assert(tuple_size<std::remove_const_t<decltype(given)>> == reducer_count,
                    "see() must return one term for each of reductions()");
      ((nth<R>(coded) = nth<R>(coders).encode(nth<R>(given), pair)), ...);
    }
    (nth<R>(state).add(lane, nth<R>(coded), pair), ...);
  }

  /// For a pair that surely counts, in a single lane.
  template <class Terms, int... R>
  THRONG_FUNCTION void add_terms(Lanes<1>& state, const Terms& given, const Pair<V>& pair,
                                 std::integer_sequence<int, R...> /*reducers*/) const {
    static_assert(tuple_size<Terms> == reducer_count,
                  "see() must return one term for each of reductions()");
    (nth<R>(state).add(0, nth<R>(reducers).encode(nth<R>(given), pair), pair), ...);
  }

  template <int L>
  THRONG_FUNCTION void finish(const Lanes<L>& state, Index first, int seers,
                              PassResult& result) const {
    std::uint32_t any = 0;
    THRONG_VECTORISE
    for (int lane = 0; lane < L; ++lane) any |= failures<L>(state, lane);
    for (int lane = 0; any != 0 && lane < min(seers, L); ++lane) {
      const std::uint32_t failed = failures<L>(state, lane);
      if (failed != 0)
        result.bad_term =
            min(result.bad_term, std::uint64_t{pairs.seers.id(first + lane)} << 32 | failed);
    }
    if (any != 0) return;
    TurnResult turns;
    THRONG_VECTORISE
    for (int lane = 0, count = min(seers, L); lane < count; ++lane) {
      conclude<L>(state, std::int64_t{first} + lane, lane, turns, Each{});
    }
    result.turns.join(turns);
  }

  template <int L>
  THRONG_FUNCTION std::uint32_t failures(const Lanes<L>& state, int lane) const {
    std::uint32_t bits = 0;
    unroll<reducer_count>([&](auto r) {
      constexpr int at = decltype(r)::value;
      bits |= static_cast<std::uint32_t>(nth<at>(state).failed(nth<at>(reducers), lane)) << at;
    });
    return bits;
  }

  template <int L, int... R>
  THRONG_FUNCTION void conclude(const Lanes<L>& state, std::int64_t row, int lane,
                                TurnResult& turns,
                                std::integer_sequence<int, R...> /*reducers*/) const {
    const auto find = [&](Index seen_row) {
      Neighbour<Seen> neighbour{};
      if (seen_row == none) return neighbour;
      static_cast<Agent<Seen>&>(neighbour) = pairs.seen.load(seen_row);
      neighbour.found = true;
      neighbour.offset = pairs.offset_between(pairs.seers.load(row), neighbour);
      return neighbour;
    };
    pairs.conclude(rule, row, turns, nth<R>(state).total(nth<R>(reducers), lane, find)...);
  }
};

/// The kernel's body for a rule's reductions, and what throws on a bad term.
template <class M, class Rule, class... R, int... I>
auto prepare_see(const ColumnStore& seers, const M& pairs, const Rule& rule, double reach,
                 const Tuple<R...>& wanted, std::integer_sequence<int, I...> /*indices*/) {
  const std::string& pass = type_name<Rule>();
  const See<M, Rule, Reducer<R, typename M::V>...> body{
      pairs, rule,
      tuple_of(Reducer<R, typename M::V>(
          nth<I>(wanted),
          PassFacts{pass, reach, pairs.clock.branch(PassClock::first_reduction + I).stream})...)};
  return std::pair(
      body, BlameTerm<sizeof...(R)>{&seers.name(), &pass, {nth<I>(body.reducers).bound()...}});
}

template <class M, class Rule>
auto prepare_see(const ColumnStore& seers, const M& pairs, const Rule& rule, double reach) {
  const auto wanted = as_tuple(rule.reductions());
  return prepare_see(
      seers, pairs, rule, reach, wanted,
      std::make_integer_sequence<int, tuple_size<std::remove_const_t<decltype(wanted)>>>{});
}

template <class Wanted, class Reductions>
inline constexpr bool is_among_reductions = std::is_same_v<Wanted, Reductions>;
template <class Wanted, class... R>
inline constexpr bool is_among_reductions<Wanted, Tuple<R...>> = (std::is_same_v<Wanted, R> || ...);

template <class Rule, class Wanted>
inline constexpr bool reduces_with =
    is_among_reductions<Wanted,
                        std::remove_cvref_t<decltype(std::declval<const Rule&>().reductions())>>;

}  // namespace throng::detail
