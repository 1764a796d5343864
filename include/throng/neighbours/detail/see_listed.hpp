// The narrow phase where each seer's neighbours are listed already: on its cell, or at the ends of
// its links. Lists differ in length and lead anywhere, so seers take their turns one by one.
#pragma once

#include <throng/neighbours/detail/see_kernel.hpp>

namespace throng::detail {

/// The two populations of such a pass.
template <class A, class B, class... Out>
struct ListedContext : Turns<A, Out...> {
  using Seer = A;
  using Seen = B;
  using V = typename PositionOf<B>::Type;

  Columns<B> seen;

  THRONG_FUNCTION static V offset_between([[maybe_unused]] const A& me,
                                          [[maybe_unused]] const B& other) {
    if constexpr (requires { V{other.pos - me.pos}; }) {
      return other.pos - me.pos;
    } else {
      return {};
    }
  }
};

/// Lists has row_of(i), the row of the i-th seer, and for_each(i, me, meet), which calls meet(row,
/// more...) for each of its neighbours. The rule's see() may take `more`, or leave it out.
template <class Body, class Lists>
struct SeeListed {
  Body body;
  Lists lists;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk, PassResult& result) const {
    constexpr int most_terms = FixedPoint<float>::max_terms;
    for (Index i = chunk.begin; i < chunk.end; ++i) {
      const Index row = lists.row_of(i);
      const auto me = body.pairs.seers.load(row);
      typename Body::template Lanes<1> state;
      body.template clear<1>(state);
      int room = most_terms;
      const auto meet = [&](Index other_row, auto... more) {
        const auto other = body.pairs.seen.load(other_row);
        const Pair<typename Body::V> pair{body.pairs.offset_between(me, other), other.id, other_row,
                                          me.id};
        body.add_terms(state, terms_of(body.rule, body.pairs.clock, me, other, more...), pair,
                       typename Body::Each{});
        if (--room == 0) body.template flush<1>(state, room = most_terms);
      };
      if (takes_part(body.rule, me)) lists.for_each(i, me, meet);
      body.template flush<1>(state, most_terms - room);
      body.template finish<1>(state, row, 1, result);
    }
  }

  template <class Rule, class A, class B, class... More>
  THRONG_FUNCTION static auto terms_of(const Rule& rule, const PassClock& clock, const A& me,
                                       const B& other, [[maybe_unused]] More... more) {
    if constexpr (Sees<Rule, A, B, More...> || SeesAndDraws<Rule, A, B, More...>) {
      return see_with(rule, clock, me, other, more...);
    } else {
      static_assert(Sees<Rule, A, B> || SeesAndDraws<Rule, A, B>,
                    "a rule for this see() needs `auto see(const A& me, const B& other) const`");
      return see_with(rule, clock, me, other);
    }
  }
};

/// make_lists() is called once the agents are in their rows.
template <class A, class B, class MakeLists, class Rule, class... Targets>
void see_listed(Population<A>& seers, Population<B>& seen, const MakeLists& make_lists,
                const Rule& rule, Targets&... targets) {
  static_assert(
      requires { rule.reductions(); }, "a rule for see() needs `auto reductions() const`");
  static_assert(!reduces_with<Rule, OffsetSum>,
                "no range bounds the offsets here; use Sum with a bound");
  static_assert(!reduces_with<Rule, Nearest> || (HasPosition<A> && HasPosition<B>),
                "Nearest needs agents with a `pos`, a Vec of float or double");
  check_applying_rule<Rule, A>();
  if (&seers.simulation() != &seen.simulation())
    throw InputError("the populations of a pass must belong to one simulation");
  Pass<A, Targets...> pass(seers, type_name<Rule>(), &seen.store(), targets...);
  auto lists = make_lists();
  const ListedContext<A, B, OutputOf<Targets>...> pairs{pass.open(Writing::to_back),
                                                        columns_of(seen)};
  const auto prepared = prepare_see(seers.store(), pairs, rule, 0);
  const Executor& executor = seers.simulation().executor();
  const PassResult result = reduce_chunks<PassResult>(
      executor, pass_label<Rule>("throng::see::"), seer_chunks(executor, seers.store().size()),
      SeeListed<decltype(prepared.first), decltype(lists)>{prepared.first, lists});
  prepared.second(result);
  pass.commit(result.turns);
}

}  // namespace throng::detail
