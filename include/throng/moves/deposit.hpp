#pragma once

#include <throng/agents/statistics.hpp>
#include <throng/conflict/cumulative.hpp>
#include <throng/lattices/detail/cells_under.hpp>
#include <throng/lattices/detail/sites.hpp>
#include <throng/lattices/field.hpp>

namespace throng {
namespace detail {

/// An agent's amount, for the cell that it is on.
template <class T, class Amount, class Cell>
struct InfluenceOnCell {
  Cell cell;
  Amount amount;
  THRONG_FUNCTION Influence<T> operator()(Index row) const {
    return {cell(row), static_cast<T>(amount(row))};
  }
};

/// Adds a total to its cell.
template <class T>
struct AddToCell {
  View<T> field;
  template <class Total>
  THRONG_FUNCTION void operator()(Index cell, Total total) const {
    field(cell) += static_cast<T>(total);
  }
};

}  // namespace detail

/// Adds `amount`, a field or a functor of each agent, to the cell at the agent's `pos`. Any number
/// of agents may share a cell. `ledger` is on the same lattice, and bounds one amount.
template <class A, class Amount, class T, int N>
void deposit(const Population<A>& agents, const Amount& amount, Field<T, N>& field,
             Cumulative<T>& ledger) {
  detail::check_site_types<N, A>();
  if (ledger.resources() != field.lattice().held())
    throw InputError("a deposit needs a ledger on the lattice of the field");
  detail::check_sites(agents.store(), field.lattice(), "deposit");
  auto value = detail::reader(agents, amount);
  ledger.add(agents.store().size(),
             detail::InfluenceOnCell<T, decltype(value), detail::CellOfRowIn<N>>{
                 {agents.store(), field.lattice()}, value});
  ledger.apply(detail::AddToCell<T>{field.view()});
}

/// The same for agents that move over `grid`, whose `pos` is a Vec of floats or doubles.
template <class A, class Amount, class T, int N>
void deposit(const Population<A>& agents, const Amount& amount, Field<T, N>& field,
             Cumulative<T>& ledger, const std::type_identity_t<MapGridOf<N>>& grid) {
  if (ledger.resources() != field.lattice().held() || field.lattice() != grid.lattice())
    throw InputError("a deposit needs a ledger and a field on the lattice of the map");
  const detail::CellUnder<A> cell =
      detail::cells_under(agents, detail::Placement::of(grid), "deposit");
  auto value = detail::reader(agents, amount);
  ledger.add(agents.store().size(),
             detail::InfluenceOnCell<T, decltype(value), detail::CellUnder<A>>{cell, value});
  ledger.apply(detail::AddToCell<T>{field.view()});
}

}  // namespace throng
