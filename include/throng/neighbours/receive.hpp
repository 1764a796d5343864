// Reading messages that are not found by their place in a Space. A rule here is one for see(), or
// has
//
//     THRONG_FUNCTION State start(const A& me) const;  // State is any plain struct or number
//     THRONG_FUNCTION void visit(State& state, const A& me, const M& message) const;
//     THRONG_FUNCTION void apply(A& me, const State& state) const;  // may end with Step& or Life&
//
// start() and visit() may end with a Step& too. Messages arrive by rising id. Except in
// receive_all(), visit() may instead end with the pass's Life, and so answer each message.
// `targets` and the rule's condition() are as for act().
#pragma once

#include <throng/lattices/stencil.hpp>
#include <throng/neighbours/on_lattice.hpp>

namespace throng {
namespace detail {

template <class Rule, class A>
concept HasKey = requires(const Rule& rule, const Agent<A>& me) {
  rule.key(me);
};

/// Readers are vector lanes, and each message is broadcast to them.
template <class T, class Rule, class M>
struct ReadAll {
  using State = decltype(start_of(std::declval<const Rule&>(), std::declval<T>().clock,
                                  std::declval<T>().seers.load(0)));

  T turns;
  Rule rule;
  Columns<M> list;
  Index size;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk, TurnResult& result) const {
    for (std::int64_t first = chunk.begin; first < chunk.end; first += Traits::lanes) {
      const auto readers = static_cast<int>(min<std::int64_t>(Traits::lanes, chunk.end - first));
      State states[Traits::lanes] = {};
      for (int lane = 0; lane < readers; ++lane)
        states[lane] = start_of(rule, turns.clock, turns.seers.load(first + lane));
      for (Index row = 0; row < size; ++row) {
        keep_iterations_apart();
        const Agent<M> message = list.load(row);
        THRONG_VECTORISE
        for (int lane = 0; lane < readers; ++lane) {
          const auto me = turns.seers.load(first + lane);
          if (takes_part(rule, me)) visit_with(rule, turns.clock, states[lane], me, message);
        }
      }
      for (int lane = 0; lane < readers; ++lane)
        turns.conclude(rule, first + lane, result, states[lane]);
    }
  }
};

template <class Rule, class A>
THRONG_FUNCTION Id key_of([[maybe_unused]] const Rule& rule, const Agent<A>& me) {
  if constexpr (HasKey<Rule, A>) {
    return static_cast<Id>(rule.key(me));
  } else {
    return me.id;
  }
}

/// The key whose messages the reader in a row wants.
template <class Rule, class A>
struct KeyOfReader {
  Rule rule;
  Columns<A> readers;

  THRONG_FUNCTION Id operator()(Index row) const {
    const Agent<A> me = readers.load(row);
    return takes_part(rule, me) ? key_of(rule, me) : no_id;
  }
};

/// The messages whose key is the reader's.
template <class Rule>
struct ListsByKey : PlainLists {
  Rule rule;
  Lookup keys;

  template <class A, class Meet>
  THRONG_FUNCTION void for_each(Index /*row*/, const Agent<A>& me, const Meet& meet) const {
    const Id key = key_of(rule, me);
    for (Index row = keys.first_from(key); row < keys.size() && keys.keys(row) == key; ++row)
      meet(row);
  }
};

/// All messages, for every reader.
struct ListOfAll : PlainLists {
  Index size;

  template <class A, class Meet>
  THRONG_FUNCTION void for_each(Index /*row*/, const Agent<A>& /*me*/, const Meet& meet) const {
    for (Index row = 0; row < size; ++row) meet(row);
  }
};

/// Whether a rule can read messages: by visiting them, or by reducing them.
template <class A, class M, class Lists, class Rule, class... Targets>
constexpr SeeFault fault_of_reader() {
  if constexpr (Starts<Rule, A>) {
    return SeeFault::none;
  } else {
    static_assert(
        !requires { &Rule::visit; }, "a rule with visit() needs `State start(const A& me) const`");
    return SeeRuleFor<A, M, Lists, Rule, Targets...>::fault;
  }
}

template <class Rule, class A, class M>
const Population<M>& begin_reading(Messages<M>& list) {
  if constexpr (Starts<Rule, A>) {
    check_applying_rule<Rule, A>();
    THRONG_DETAIL_CHECK_REFERENCE(Rule, visit)
  }
  list.untyped().note_reader();
  return list.as_they_are();
}

template <class A, class M, class Rule, class... Targets>
void receive_by_key(Population<A>& readers, Messages<M>& list, const Rule& rule,
                    Targets&... targets) {
  static_assert(std::is_integral_v<decltype(M::to)> && sizeof(M::to) == sizeof(Id),
                "a keyed message needs a field `to`, an Id or an Index");
  THRONG_DETAIL_CHECK_OPTIONAL(Rule, key, (HasKey<Rule, A>), "Id key(const A& me) const",
                               std::declval<const Agent<A>&>())
  const auto index = [&] {
    MessageList& read = list.router().for_keys(readers.store().size(),
                                               KeyOfReader<Rule, A>{rule, columns_of(readers)});
    const Lookup keys = read.order_by_addressee(/*then_by_id=*/Starts<Rule, A>);
    return ListsByKey<Rule>{{read.store().front()}, rule, keys};
  };
  pass_over_lists<Starts<Rule, A>>(readers, begin_reading<Rule, A>(list), index, rule, targets...);
}

}  // namespace detail

/// Every agent reads every message.
template <class A, class M, class Rule, class... Targets>
void receive_all(Population<A>& readers, Messages<M>& list, const Rule& rule, Targets&... targets) {
  using namespace detail;
  const auto all = [&] {
    MessageList& read = list.router().for_all();
    read.order_by_id();
    return ListOfAll{{read.store().front()}, read.store().size()};
  };
  if constexpr (Starts<Rule, A>) {
    check_same_simulation(readers.simulation(), list.simulation());
    Pass<A, Targets...> pass(readers, type_name<Rule>(), &begin_reading<Rule, A>(list).store(),
                             targets...);
    const ListOfAll read = all();
    const Executor& executor = readers.simulation();
    const ReadAll<Turns<A, OutputOf<Targets>...>, Rule, M> kernel{
        pass.open(Writing::to_back), rule, {read.seen}, read.size};
    pass.template commit<AppliesWithoutLife<Rule>>(start_reducing_chunks<TurnResult>(
        executor, pass_label<Rule>("throng::receive::"),
        {readers.store().size(), min(executor.launcher().chunk, 8 * CpuTraits::lanes)}, kernel));
  } else if constexpr (is_see_rule<fault_of_reader<A, M, PlainLists, Rule, Targets...>()>()) {
    pass_over_lists<false>(readers, begin_reading<Rule, A>(list), all, rule, targets...);
  }
}

/// Every agent reads the messages whose field `to`, a 32-bit integer, is its id; or, if the rule
/// has `key(me)`, is that bucket.
template <class A, class M, class Rule, class... Targets>
void receive(Population<A>& readers, Messages<M>& list, const Rule& rule, Targets&... targets) {
  if constexpr (detail::is_see_rule<
                    detail::fault_of_reader<A, M, detail::PlainLists, Rule, Targets...>()>())
    detail::receive_by_key(readers, list, rule, targets...);
}

/// The same under the name that all passes with reductions have.
template <class A, class M, class Rule, class... Targets>
requires(!std::is_base_of_v<AnyLattice, Rule> && !requires(Rule space) {
  space.structure_in_use();
}) void see(Population<A>& readers, Messages<M>& list, const Rule& rule, Targets&... targets) {
  if constexpr (detail::is_see_rule<
                    detail::fault_of_reader<A, M, detail::PlainLists, Rule, Targets...>()>())
    detail::receive_by_key(readers, list, rule, targets...);
}

/// Every agent reads the messages in its own cell and in those of `shape` around it, row by row.
/// Both have a site as their `pos`, and the rule's visit() takes the offset after the message.
template <class A, class M, int N, class Shape, class Rule, class... Targets>
void receive_near(Population<A>& readers, Messages<M>& list, const LatticeOf<N>& lattice,
                  Shape shape, const Rule& rule, Targets&... targets) {
  using namespace detail;
  check_site_types<N, A, M>();
  check_shape(lattice, shape);
  if constexpr (!Starts<Rule, A>) {
    throng::see(readers, list, lattice, shape, rule, targets...);
  } else {
    if (shape.reach < 0) throw InputError("the reach of a shape cannot be negative");
    const auto index = [&] {
      check_sites(readers.store(), lattice, type_name<Rule>());
      MessageList& read = list.router().for_cells(lattice, shape.reach, type_name<Rule>());
      const Lookup cells = read.order_by_cell(lattice, type_name<Rule>());
      return ListsOnLattice<N, Shape>{{{read.store().front()}, cells}, lattice, shape, false};
    };
    pass_over_lists<true>(readers, begin_reading<Rule, A>(list), index, rule, targets...);
  }
}

}  // namespace throng
