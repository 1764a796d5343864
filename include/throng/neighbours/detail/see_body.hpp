#pragma once

#include <throng/neighbours/detail/see_rule.hpp>

namespace throng::detail {

/// What all kernels of see() over agents share. M has the Turns of the pass, the `seen` agents, and
/// offset_between(me, other).
template <class M, class Rule, class... Reducers>
struct SeeBody : Totalling<Reducers...> {
  using Base = Totalling<Reducers...>;
  using Pairs = M;

  M pairs;
  Rule rule;

  /// Applies the totals of `seers` lanes, unless a term was bad.
  template <int L>
  THRONG_FUNCTION void finish(const typename Base::template Lanes<L>& state, Index first, int seers,
                              PassResult& result) const {
    const auto id_of = [&](int lane) { return pairs.seers.id(first + lane); };
    if (!this->template examine<L>(state, seers, id_of, result.terms)) return;
    TurnResult turns;
    THRONG_VECTORISE
    for (int lane = 0, count = min(seers, L); lane < count; ++lane) {
      conclude<L>(state, std::int64_t{first} + lane, lane, turns, typename Base::Each{});
    }
    result.turns.join(turns);
  }

  template <int L, int... R>
  THRONG_FUNCTION void conclude(const typename Base::template Lanes<L>& state, std::int64_t row,
                                int lane, TurnResult& turns,
                                std::integer_sequence<int, R...> /*reducers*/) const {
    const auto find = [&](Index seen_row) { return neighbour_of(row, seen_row); };
    pairs.conclude(rule, row, turns, nth<R>(state).total(nth<R>(this->reducers), lane, find)...);
  }

  THRONG_FUNCTION Neighbour<typename M::Seen> neighbour_of(std::int64_t row, Index seen_row) const {
    Neighbour<typename M::Seen> neighbour{};
    if (seen_row == none) return neighbour;
    static_cast<Agent<typename M::Seen>&>(neighbour) = pairs.seen.load(seen_row);
    neighbour.found = true;
    neighbour.offset = pairs.offset_between(pairs.seers.load(row), neighbour);
    return neighbour;
  }

  /// For a kernel that applies them later.
  using Totals = Tuple<TotalOf<Reducers, Neighbour<typename M::Seen>>...>;

  template <int... R>
  THRONG_FUNCTION Totals totals_of(const typename Base::template Lanes<1>& state, Index row,
                                   std::integer_sequence<int, R...> /*reducers*/) const {
    const auto find = [&](Index seen_row) { return neighbour_of(row, seen_row); };
    return tuple_of(nth<R>(state).total(nth<R>(this->reducers), 0, find)...);
  }

  template <int... R>
  THRONG_FUNCTION void apply_in_place(const Totals& totals, Index row, TurnResult& turns,
                                      std::integer_sequence<int, R...> /*reducers*/) const {
    pairs.template conclude<true>(rule, row, turns, nth<R>(totals)...);
  }
};

template <class M, class Rule, class... Reducers>
SeeBody<M, Rule, Reducers...> see_body(const Totalling<Reducers...>& totals, const M& pairs,
                                       const Rule& rule) {
  return {totals, pairs, rule};
}

}  // namespace throng::detail
