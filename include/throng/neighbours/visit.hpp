#pragma once

#include <throng/core/sort.hpp>
#include <throng/messages/messages.hpp>
#include <throng/neighbours/detail/neighbour_pass.hpp>
#include <throng/neighbours/detail/see_rule.hpp>

namespace throng {
namespace detail {

/// The candidates with the lowest ids above a floor, as many as fit. A crowd that does not fit
/// takes several sweeps, so memory stays bounded however many agents share a spot.
template <int Size>
struct LowestIds {
  /// The id, then the row.
  std::uint64_t keys[Size];
  int size = 0;
  std::uint64_t floor = 0, ceiling = UINT64_MAX;

  THRONG_FUNCTION void offer(std::uint64_t key) {
    keys[size++] = key;
    if (size < Size) return;
    sort();
    size = Size / 2;
    ceiling = keys[size];
  }

  THRONG_FUNCTION void sort() {
    heap_sort(keys, size, [](std::uint64_t a, std::uint64_t b) { return a < b; });
  }

  /// Moves on to those that did not fit, if there are any.
  THRONG_FUNCTION bool next_sweep() {
    floor = ceiling;
    ceiling = UINT64_MAX;
    size = 0;
    return floor != UINT64_MAX;
  }
};

/// The narrow phase of visit(): takes a group of seers through its neighbours by rising id.
template <class M, class Rule>
struct Visit {
  using Seer = Agent<typename M::Seer>;
  using Seen = Agent<typename M::Seen>;
  using State = StateOf<Rule, typename M::Seer>;

  M pairs;
  Rule rule;

  template <class Traits, class Search>
  THRONG_FUNCTION void interact(Search& search, Index first, PassResult& result) const {
    const int seers = min(search.seers(), Traits::lanes);
    State states[Traits::lanes] = {};
    for (int lane = 0; lane < seers; ++lane)
      states[lane] = start_of(rule, pairs.clock, pairs.seers.load(first + lane));
    LowestIds<Traits::visits> queue;
    for (bool more = true; more;) {
      while (const int count = search.list(pairs.partition)) {
        result.candidates += count;
        for (int i = 0; i < count; ++i) {
          const Index row = search.candidates()[i];
          const std::uint64_t key =
              std::uint64_t{pairs.seen.id(row)} << 32 | static_cast<std::uint32_t>(row);
          if (key >= queue.floor && key < queue.ceiling &&
              lanes_in_range<Traits::lanes>(search, first, seers, row) != 0)
            queue.offer(key);
        }
      }
      queue.sort();
      for (int i = 0; i < queue.size; ++i) {
        const auto row = static_cast<Index>(queue.keys[i] & UINT32_MAX);
        const Seen other = pairs.seen.load(row);
        for (std::uint32_t lanes = lanes_in_range<Traits::lanes>(search, first, seers, row);
             lanes != 0; lanes &= lanes - 1) {
          const int lane = lowest_bit(lanes);
          if constexpr (Traits::lanes > 1) ++result.neighbours;
          const Seer me = pairs.seers.load(first + lane);
          visit_with(rule, pairs.clock, states[lane], me, other,
                     pairs.test.template offset<true>(me.pos, other.pos));
        }
      }
      more = queue.next_sweep();
      if (more) search.start(pairs.partition, first, first + seers);
    }
    for (int lane = 0; lane < seers; ++lane)
      pairs.conclude(rule, first + lane, result.turns, states[lane]);
  }

  /// A bit for each seer that sees the agent in `row`.
  template <int L, class Search>
  THRONG_FUNCTION std::uint32_t lanes_in_range(const Search& search, Index first, int seers,
                                               Index row) const {
    const Seen other = pairs.seen.load(row);
    std::uint32_t bits = 0;
    THRONG_VECTORISE
    for (int lane = 0; lane < L; ++lane) {
      const Seer me = pairs.seers.load(std::int64_t{first} + lane);
      const auto offset = pairs.test.template offset<true>(me.pos, other.pos);
      const bool near =
          pairs.test.measure(me, other, offset) < search.limit(pairs.test.limit(), lane, other.id);
      bits |= (near && takes_part(rule, me) ? 1U : 0U) << lane;
    }
    if (pairs.alike && row >= first && row < first + seers) bits &= ~(1U << (row - first));
    return bits & ((1U << seers) - 1);
  }
};

}  // namespace detail

/// Like see(), for interactions that are not reductions: each seer meets its neighbours one by one,
/// by rising id. That takes a sort, and several times as long. The rule has
///
///     THRONG_FUNCTION State start(const A& me) const;  // State is any plain struct or number
///     THRONG_FUNCTION void visit(State& state, const A& me, const B& other, V offset) const;
///     THRONG_FUNCTION void apply(A& me, const State& state) const;  // may end with Step& or Life&
///
/// start() and visit() may end with a Step& too. The random numbers of the second belong to that
/// pair of ids.
template <class A, class B, class V, class Range, class Rule, class... Targets>
void visit(Population<A>& seers, Population<B>& seen, Space<V>& space, const Range& range,
           const Rule& rule, Targets&... targets) {
  static_assert(detail::Starts<Rule, A>,
                "a rule for visit() needs `State start(const A& me) const`");
  THRONG_DETAIL_CHECK_REFERENCE(Rule, visit)
  detail::check_applying_rule<Rule, A>();
  detail::check_visiting_rule<Rule, B>();
  const Executor& executor = seers.simulation().executor();
  detail::run_neighbour_pass<Rule>(
      seers, seen, space, range,
      [&]<class M>(const M& pairs) {
        return std::pair(detail::start_reducing_chunks<detail::PassResult>(
                             executor, detail::pass_label<Rule>("throng::visit::"),
                             detail::seer_chunks(executor, seers.store().size()),
                             detail::EachGroup<detail::Visit<M, Rule>>{{pairs, rule}}),
                         detail::BlameTerm<0>{});
      },
      targets...);
}

/// The same over the messages of this step. An agent's own message is among them.
template <class A, class M, class V, class Range, class Rule, class... Targets>
void visit(Population<A>& seers, Messages<M>& list, Space<V>& space, const Range& range,
           const Rule& rule, Targets&... targets) {
  throng::visit(seers, list.in_any_order(), space, range, rule, targets...);
}

/// The same within one population.
template <class A, class V, class Range, class Rule, class... Targets>
void visit(Population<A>& agents, Space<V>& space, const Range& range, const Rule& rule,
           Targets&... targets) {
  throng::visit(agents, agents, space, range, rule, targets...);
}

}  // namespace throng
