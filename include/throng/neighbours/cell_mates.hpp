#pragma once

#include <throng/lattices/detail/cells_under.hpp>
#include <throng/neighbours/detail/see_listed.hpp>

namespace throng {
namespace detail {

/// The agents on the seer's cell, which lie together.
template <int N>
struct ListsOfCellMates : PlainLists {
  MapGridOf<N> grid;
  Lookup cells;
  bool alike;

  template <class A, class Meet>
  THRONG_FUNCTION void for_each(Index own, const A& me, const Meet& meet) const {
    const auto cell = static_cast<std::uint32_t>(grid.cell_at(me.pos));
    for (Index row = cells.first_from(cell); row < cells.size() && cells.keys(row) == cell; ++row) {
      if (row != own || !alike) meet(row);
    }
  }
};

/// The part of CellMates that only the library uses.
class CellMatesCore {
 public:
  /// Puts `seen` in the order of their cells.
  template <class A, class B>
  ListsOfCellMates<dimensions<decltype(B::pos)>> index(Population<A>& seers, Population<B>& seen,
                                                       const std::string& pass) {
    const bool alike = &seers.store() == &seen.store();
    if (!alike) cells_under(seers, grid_, pass);
    const CellUnder<B> cell = cells_under(seen, grid_, pass);
    cells_.sort(seen.store().size(), cell);
    seen.store().reorder(cells_.rows());
    cells_.index();
    return {{seen.store().front()}, cell.grid, cells_.lookup(), alike};
  }

 protected:
  CellMatesCore(const Executor& executor, const Placement& grid) : grid_(grid), cells_(executor) {}

 private:
  Placement grid_;
  KeyIndex cells_;
};

}  // namespace detail

/// The space in which an agent's neighbours are all others on its cell.
class CellMates : public detail::CellMatesCore {
 public:
  /// A Lattice will do for the grid.
  CellMates(const Executor& executor, const MapGrid& grid)
      : CellMatesCore(executor, detail::Placement::of(grid)) {}
  /// The same in three dimensions.
  CellMates(const Executor& executor, const MapGrid3& grid)
      : CellMatesCore(executor, detail::Placement::of(grid)) {}
};

/// As see() in a Space, over the agents of `seen` on the seer's cell. A cell of n agents costs n²
/// pairs.
template <class A, class B, class Rule, class... Targets>
void see(Population<A>& seers, Population<B>& seen, CellMates& mates, const Rule& rule,
         Targets&... targets) {
  using Checked = detail::SeeRuleFor<A, B, detail::PlainLists, Rule, Targets...>;
  if constexpr (detail::is_see_rule<Checked::fault>()) {
    const auto index = [&] { return mates.index(seers, seen, detail::type_name<Rule>()); };
    detail::pass_over_lists<false>(seers, seen, index, rule, targets...);
  }
}

/// The same within one population.
template <class A, class Rule, class... Targets>
void see(Population<A>& agents, CellMates& mates, const Rule& rule, Targets&... targets) {
  throng::see(agents, agents, mates, rule, targets...);
}

}  // namespace throng
