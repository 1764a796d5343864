#pragma once

#include <throng/lattices/detail/cells_under.hpp>
#include <throng/lattices/field.hpp>
#include <throng/passes/compete.hpp>

namespace throng {
namespace detail {

/// Notes what the agent in a row wants, and gives its cell, or one past the last if it gets
/// nothing.
template <class T, class A, class Rule>
struct NoteDemand {
  CellUnder<A> cell_of;
  Rule rule;
  View<const T> stock;
  View<T> amounts;

  THRONG_FUNCTION std::uint32_t operator()(Index row) const {
    const Agent<A> me = cell_of.agents.load(row);
    const Index cell = cell_of(row);
    const T wanted = takes_part(rule, me) ? static_cast<T>(rule.wanted(me)) : T{};
    const bool is_served = wanted > 0 && stock(cell) > 0;
    amounts(row) = is_served ? wanted : T{};
    return is_served ? cell : static_cast<std::uint32_t>(stock.size());
  }
};

/// The first claimant of each cell serves them all, by falling strength.
template <class T>
struct ServeInTurn {
  View<const std::uint32_t> cells;
  View<const Index> rows;
  View<const std::uint64_t> strengths;
  View<Index> queue;
  View<T> stock, amounts;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    for (Index first = chunk.begin; first < chunk.end && cells(first) < stock.size(); ++first) {
      const std::uint32_t cell = cells(first);
      if (first > 0 && cells(first - 1) == cell) continue;
      Index end = first;
      for (; end < static_cast<Index>(cells.size()) && cells(end) == cell; ++end)
        queue(end) = rows(end);
      heap_sort(&queue(first), end - first,
                [&](Index a, Index b) { return strengths(a) > strengths(b); });
      for (Index i = first; i < end; ++i) {
        amounts(queue(i)) = min(amounts(queue(i)), stock(cell));
        stock(cell) -= amounts(queue(i));
      }
    }
  }
};

/// Tells one agent what it has got.
template <class Turns, class Rule, class T>
struct HandOut {
  Turns turns;
  Rule rule;
  View<const T> amounts;

  THRONG_FUNCTION void operator()(Index row, TurnResult& result) const {
    turns.conclude(rule, row, result, amounts(row));
  }
};

}  // namespace detail

/// Lets agents take from the cells under them, where several may want more than there is.
template <class T>
class CellStock {
 public:
  /// For fields on `grid`, for which a Lattice will do.
  CellStock(const Executor& executor, const MapGrid& grid)
      : CellStock(detail::Placement::of(grid), executor) {}
  /// The same in three dimensions.
  CellStock(const Executor& executor, const MapGrid3& grid)
      : CellStock(detail::Placement::of(grid), executor) {}

  /// The agents on a cell are served in the order of the resolver's priorities, each with what it
  /// wants or with what is left. That much is taken from `stock`. The rule has
  ///
  ///     THRONG_FUNCTION T wanted(const A& me) const;
  ///     THRONG_FUNCTION void apply(A& me, T got) const;  // may end with Step& or Life<...>&
  ///
  /// and may have `priority(me)`, as for compete(). `targets` and condition() are as for act().
  template <class A, int N, class Rule, class... Targets>
  void take(Population<A>& agents, Field<T, N>& stock, Resolver& resolver, const Rule& rule,
            Targets&... targets) {
    using namespace detail;
    static_assert(
        requires(const Agent<A> me) { rule.wanted(me); },
        "a rule for take() needs `T wanted(const A& me) const`");
    check_competing_rule<Rule, A>();
    if (stock.lattice() != grid_.lattice)
      throw InputError("a stock is a field on the lattice of its map");
    const Executor& executor = agents.simulation().executor();
    Pass<A, Targets...> pass(agents, type_name<Rule>(), nullptr, targets...);
    const CellUnder<A> cell = cells_under(agents, grid_, type_name<Rule>());
    const Index size = agents.store().size();
    const View<const std::uint64_t> strengths =
        resolver.strengths_of(AgentsWishes<A, Rule>{agents.rows(), rule});
    amounts_.resize_with_headroom(size);
    queue_.resize_with_headroom(size);
    cells_.sort(size, NoteDemand<T, A, Rule>{cell, rule, stock.view(), amounts_.view()});
    const auto turns = pass.open(Writing::to_back);
    for_each_chunk(executor, "throng::stock::serve", chunks_of(executor, size),
                   ServeInTurn<T>{cells_.keys(), cells_.rows(), strengths, queue_.view(),
                                  stock.view(), amounts_.view()});
    pass.template commit<AppliesWithoutLife<Rule>>(start_reducing<TurnResult>(
        executor, pass_label<Rule>("throng::take::"), size,
        HandOut<Turns<A, OutputOf<Targets>...>, Rule, T>{turns, rule, amounts_.view()}));
  }

 private:
  CellStock(const detail::Placement& grid, const Executor& executor)
      : grid_(grid),
        cells_(executor),
        amounts_(executor, "throng::stock::amounts"),
        queue_(executor, "throng::stock::queue") {}

  detail::Placement grid_;
  detail::KeyIndex cells_;
  Array<T> amounts_;
  Array<Index> queue_;
};

}  // namespace throng
