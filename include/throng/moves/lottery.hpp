#pragma once

#include <throng/agents/population.hpp>
#include <throng/core/compact.hpp>
#include <throng/lattices/detail/sites.hpp>
#include <throng/lattices/field.hpp>

namespace throng {
namespace detail {

/// Sets up one new agent on the cell that was drawn for it.
template <class A, class Rule>
struct SpawnOnCells {
  Columns<A> agents;
  Rule rule;
  PassClock clock;
  LatticeOf<dimensions<decltype(A::pos)>> lattice;
  View<const Index> cells, numbers;
  Index first_row;
  Id first_id;

  THRONG_FUNCTION void operator()(Index i) const {
    Agent<A> agent{};
    agent.id = first_id + numbers(i);
    agent.pos = lattice.site(cells(i));
    Step step(clock, agent.id);
    call_with_step(rule, step, agent);
    agents.store(first_row + i, agent, first_id + numbers(i));
  }
};

}  // namespace detail

/// Puts new agents on free cells of a lattice, uniformly at random and one to a cell.
class Lottery {
 public:
  /// It keeps its working memory between calls.
  explicit Lottery(const Executor& executor);

  /// Like Population::spawn, but the rule finds `pos` set to a cell at which `occupied` is 0.
  /// Throws Error if there are too few of them.
  template <class A, int N, class Rule>
  void spawn(Population<A>& agents, Index count, const Field<std::uint8_t, N>& occupied,
             const Rule& rule) {
    detail::check_site_types<N, A>();
    detail::ColumnStore& store = agents.store();
    draw(store, count, occupied.lattice(), occupied.view(), agents.simulation().next_stream());
    const Index first_row = store.size();
    store.resize(std::int64_t{first_row} + cells_.size());
    detail::for_each(
        store.executor(), "throng::lottery::spawn", cells_.size(),
        detail::SpawnOnCells<A, Rule>{
            columns_of(agents), rule, detail::PassClock(agents.simulation()), occupied.lattice(),
            cells_.view(), numbers_.view(), first_row, store.take_ids(count)});
  }

 private:
  /// Finds this rank's winning cells, and the number of the newcomer in each.
  void draw(const detail::ColumnStore& store, Index count, const AnyLattice& lattice,
            const View<const std::uint8_t>& occupied, RandomStream stream);

  detail::Selection selection_;
  Array<Index> free_, drawn_, cells_, numbers_;
};

}  // namespace throng
