// Reading messages that are not found by their place in a Space. All rules here have
//
//     THRONG_FUNCTION State start(const A& me) const;  // State is any plain struct or number
//     THRONG_FUNCTION void visit(State& state, const A& me, const M& message) const;
//     THRONG_FUNCTION void apply(A& me, const State& state) const;  // may end with Step& or Life&
//
// start() and visit() may end with a Step& too. Messages arrive by rising id. `targets` and the
// rule's condition() are as for act().
#pragma once

#include <throng/core/error.hpp>
#include <throng/lattices/detail/sites.hpp>
#include <throng/lattices/stencil.hpp>
#include <throng/messages/messages.hpp>
#include <throng/passes/detail/pass.hpp>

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
template <class M>
struct ByKey {
  Columns<M> list;
  Lookup keys;

  template <class Rule, class State, class A>
  THRONG_FUNCTION void deliver(const Rule& rule, const PassClock& clock, State& state,
                               const Agent<A>& me) const {
    const Id key = key_of(rule, me);
    for (Index row = keys.first_from(key); row < keys.size() && keys.keys(row) == key; ++row)
      visit_with(rule, clock, state, me, list.load(row));
  }
};

/// The messages in the cells around the reader's.
template <class M, class Shape>
struct ByCell {
  Columns<M> list;
  Lookup cells;
  Lattice lattice;
  Shape shape;

  template <class Rule, class State, class A>
  THRONG_FUNCTION void deliver(const Rule& rule, const PassClock& clock, State& state,
                               const Agent<A>& me) const {
    const Vec2i rows = offsets_within(lattice, shape.reach, lattice.height());
    for (Index dy = rows.x; dy <= rows.y; ++dy) {
      const Index start = lattice.neighbour(Vec2i{0, me.pos.y}, Vec2i{0, dy});
      if (start == none) continue;
      const Vec2i columns = offsets_within(lattice, shape.reach_in_row(dy), lattice.width());
      // A row of the shape is one run of cells, or two where it wraps.
      for (Index image = lattice.is_periodic() ? -1 : 0; image <= (lattice.is_periodic() ? 1 : 0);
           ++image) {
        const Index x = me.pos.x - image * lattice.width();
        const Index from = max(-x, columns.x);
        const Index to = min(lattice.width() - 1 - x, columns.y);
        if (from > to) continue;
        for (Index row = cells.first_from(start + (x + from)); row < cells.size(); ++row) {
          const Index dx = static_cast<Index>(cells.keys(row)) - start;
          if (dx > x + to) break;
          visit_with(rule, clock, state, me, list.load(row), Vec2i{dx - x, dy});
        }
      }
    }
  }
};

/// Each reader goes through the messages that `Post` finds for it.
template <class T, class Rule, class Post>
struct ReadOwn {
  T turns;
  Rule rule;
  Post post;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk, TurnResult& result) const {
    for (Index row = chunk.begin; row < chunk.end; ++row) {
      const auto me = turns.seers.load(row);
      auto state = start_of(rule, turns.clock, me);
      if (takes_part(rule, me)) post.deliver(rule, turns.clock, state, me);
      turns.conclude(rule, row, result, state);
    }
  }
};

template <class Rule, class A, class M, class... Targets>
Pass<A, Targets...> begin_reading(Population<A>& readers, Messages<M>& list, Targets&... targets) {
  static_assert(Starts<Rule, A>, "a rule that receives needs `State start(const A& me) const`");
  check_applying_rule<Rule, A>();
  THRONG_DETAIL_CHECK_REFERENCE(Rule, visit)
  if (&readers.simulation() != &list.simulation())
    throw InputError("a message list and its readers must belong to one simulation");
  list.untyped().note_reader();
  return {readers, type_name<Rule>(), &list.untyped().store(), targets...};
}

template <class A, class... Targets, class Rule, class Post>
void read_own(Pass<A, Targets...>& pass, const Population<A>& readers, const Rule& rule,
              const Post& post) {
  const Executor& executor = readers.simulation().executor();
  pass.template commit<AppliesWithoutLife<Rule>>(start_reducing_chunks<TurnResult>(
      executor, pass_label<Rule>("throng::receive::"), chunks_of(executor, readers.store().size()),
      ReadOwn<Turns<A, OutputOf<Targets>...>, Rule, Post>{pass.open(Writing::to_back), rule,
                                                          post}));
}

}  // namespace detail

/// Every agent reads every message.
template <class A, class M, class Rule, class... Targets>
void receive_all(Population<A>& readers, Messages<M>& list, const Rule& rule, Targets&... targets) {
  auto pass = detail::begin_reading<Rule>(readers, list, targets...);
  detail::MessageList& read = list.router().for_all();
  read.order_by_id();
  const Executor& executor = readers.simulation().executor();
  const detail::ReadAll<detail::Turns<A, detail::OutputOf<Targets>...>, Rule, M> kernel{
      pass.open(detail::Writing::to_back), rule, detail::Columns<M>{read.store().front()},
      read.store().size()};
  pass.template commit<detail::AppliesWithoutLife<Rule>>(
      detail::start_reducing_chunks<detail::TurnResult>(
          executor, detail::pass_label<Rule>("throng::receive::"),
          {readers.store().size(), min(executor.launcher().chunk, 8 * detail::CpuTraits::lanes)},
          kernel));
}

/// Every agent reads the messages whose field `to`, a 32-bit integer, is its id; or, if the rule
/// has `key(me)`, is that bucket.
template <class A, class M, class Rule, class... Targets>
void receive(Population<A>& readers, Messages<M>& list, const Rule& rule, Targets&... targets) {
  static_assert(std::is_integral_v<decltype(M::to)> && sizeof(M::to) == sizeof(Id),
                "a keyed message needs a field `to`, an Id or an Index");
  THRONG_DETAIL_CHECK_OPTIONAL(Rule, key, (detail::HasKey<Rule, A>), "Id key(const A& me) const",
                               std::declval<const Agent<A>&>())
  auto pass = detail::begin_reading<Rule>(readers, list, targets...);
  detail::MessageList& read = list.router().for_keys(
      readers.store().size(), detail::KeyOfReader<Rule, A>{rule, columns_of(readers)});
  const detail::Lookup keys = read.order_by_addressee();
  detail::read_own(pass, readers, rule,
                   detail::ByKey<M>{detail::Columns<M>{read.store().front()}, keys});
}

/// Every agent reads the messages in its own cell and in those of `shape` around it, row by row.
/// Both have a `Vec2i pos`, and the rule's visit() takes the offset to the message last.
template <class A, class M, class Shape, class Rule, class... Targets>
void receive_near(Population<A>& readers, Messages<M>& list, const Lattice& lattice, Shape shape,
                  const Rule& rule, Targets&... targets) {
  static_assert(detail::HasSite<A> && detail::HasSite<M>,
                "agents and messages on a lattice need a field `Vec2i pos`");
  if (shape.reach < 0) throw InputError("the reach of a shape cannot be negative");
  auto pass = detail::begin_reading<Rule>(readers, list, targets...);
  detail::check_sites(readers.store(), lattice, detail::type_name<Rule>());
  detail::MessageList& read =
      list.router().for_cells(lattice, shape.reach, detail::type_name<Rule>());
  const detail::Lookup cells = read.order_by_cell(lattice, detail::type_name<Rule>());
  detail::read_own(
      pass, readers, rule,
      detail::ByCell<M, Shape>{detail::Columns<M>{read.store().front()}, cells, lattice, shape});
}

}  // namespace throng
