// The narrow phase. On a CPU, 16 seers are the lanes of a vector and each candidate is broadcast
// to them. A GPU shares the reductions of pairs, and finds the pairs as in see_in_teams.hpp.
#pragma once

#include <throng/neighbours/detail/neighbour_pass.hpp>
#include <throng/neighbours/detail/see_body.hpp>

namespace throng::detail {

/// The narrow phase of see(): tests a group of seers against its candidates, and applies the
/// totals.
template <class M, class Rule, class... Reducers>
struct See : SeeBody<M, Rule, Reducers...> {
  using Body = SeeBody<M, Rule, Reducers...>;
  using Body::pairs, Body::reducers, Body::rule;
  using V = typename M::V;
  using Seen = typename M::Seen;
  using Each = typename Body::Each;
  template <int L>
  using Lanes = typename Body::template Lanes<L>;
  template <int L>
  using Holders = typename Body::template Holders<L>;

  /// A smaller group has fewer candidates. The k nearest are always selected for a full one.
  THRONG_FUNCTION static int most_seers() { return lanes_in_registers; }

  template <class Traits, class Search>
  THRONG_FUNCTION void interact(Search& search, Index first, PassResult& result) const {
    constexpr int lanes = Traits::lanes;
    static_assert(Traits::candidates <= FixedPoint<float>::max_terms);
    alignas(lanes > 1 ? 64 : 8) Lanes<lanes> state;
    typename Body::template Spare<lanes> spare;
    this->template clear<lanes>(state, spare);
    add_all<lanes>(state, search, first, result);
    this->template finish<lanes>(state, first, search.seers(), result);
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
    const Holders<L> holders = this->template holders_of<L>(state, Each{});
    constexpr int part = min(L, lanes_in_registers);
    const int batch = this->template most_terms<L>();
    // With only one part, the totals' places are constants, and they stay in registers.
    const int end = M::picks_nearest && part < L ? search.seers() : part;
    for (int low = 0; low < end; low += part) {
      for (int done = 0; done < count; done += batch) {
        const int size = min(batch, count - done);
        for (int slot = 0; slot < size; ++slot) {
          keep_iterations_apart();
          const Index row = rows[done + slot];
          const Agent<Seen> other = pairs.seen.load(row);
          THRONG_DETAIL_VECTORISE_LANES
          for (int lane = low; lane < low + part; ++lane) {
            THRONG_DETAIL_CALL(
                meet<L, Wraps>(state, holders, first, lane, other, row, own_rows[lane],
                               search.limit(limits[lane], lane, other.id), found[lane], slot))
          }
        }
        this->template flush<L, part>(state, size, low);
      }
    }
    return L > 1 ? sum_of(found) : 0;
  }

  /// Adds one lane's terms for the agent in `row`, and counts it if it is in range.
  template <int L, bool Wraps>
  THRONG_FUNCTION void meet(Lanes<L>& state, const Holders<L>& holders, Index first, int lane,
                            const Agent<Seen>& other, Index row, Index own_row, ScalarOf<V> limit,
                            Index& found, int slot) const {
    const auto me = pairs.seers.load(std::int64_t{first} + lane);
    const V offset = pairs.test.template offset<Wraps>(me.pos, other.pos);
    const bool near = pairs.test.measure(me, other, offset) < limit;
    const bool sees = near & (own_row != row);
    // First, or g++ moves it into the rule's branch, and the loop stays scalar.
    found += sees ? 1 : 0;
    add_pair<L>(state, holders, lane, sees, me, other, Pair<V>{offset, other.id, row, me.id, slot},
                Each{});
  }

  template <int L>
  THRONG_FUNCTION static Index sum_of(const Index (&counts)[L]) {
    return OneLane::sum(0, L, [&](Index lane) { return counts[lane]; });
  }

  /// Packs, not lambdas: g++ takes structs that a lambda refers to apart too late to turn the
  /// branch into a mask. `words`, if given, get the terms as integers.
  template <int L, int... R, class... Words>
  THRONG_FUNCTION void add_pair(Lanes<L>& state, const Holders<L>& holders, int lane, bool sees,
                                const Agent<typename M::Seer>& me, const Agent<Seen>& other,
                                const Pair<V>& pair,
                                [[maybe_unused]] std::integer_sequence<int, R...> each,
                                [[maybe_unused]] Words... words) const {
    auto coded = tuple_of(nth<R>(reducers).encode(Reducers::neutral(), pair)...);
    Preloaded<Rule> own_rule = rule;
    Preloaded<Tuple<Reducers...>> coders = reducers;
    if (sees && is_seen(own_rule, other)) {
      const auto given = terms_of<true>(own_rule, pairs.clock, me, other, pair.offset);
      ((nth<R>(coded) = nth<R>(coders).encode(nth<R>(given), pair)), ...);
#if defined(KOKKOS_ENABLE_DEBUG_BOUNDS_CHECK) && !defined(THRONG_DETAIL_DEVICE_PASS)
      if constexpr (Claims<Rule>::are_made && std::is_same_v<typename M::Seer, Seen>)
        check_claims<Rule>(
            given, terms_of<true>(rule, pairs.clock, other, me, pairs.offset_between(other, me)),
            me.id, other.id, each);
#endif
    }
    (nth<R>(state).add(lane, nth<R>(coded), pair), ...);
    (nth<R>(holders).hold(lane, nth<R>(coded), pair.slot), ...);
    if constexpr (sizeof...(Words) > 0) this->to_words(coded, (words, ...), lane, each);
  }
};

}  // namespace throng::detail
