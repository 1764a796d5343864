#pragma once

#include <throng/agents/statistics.hpp>
#include <throng/conflict/cumulative.hpp>
#include <throng/space/detail/sites.hpp>
#include <throng/space/field.hpp>

namespace throng {
namespace detail {

/// An agent's amount, for the cell that it is on.
template <class T, class Amount>
struct InfluenceOnCell {
  CellOfRow cell;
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
template <class A, class Amount, class T>
void deposit(const Population<A>& agents, const Amount& amount, Field<T>& field,
             Cumulative<T>& ledger) {
  static_assert(detail::HasSite<A>, "agents on a lattice need a field `Vec2i pos`");
  if (ledger.resources() != field.lattice().held())
    throw InputError("a deposit needs a ledger on the lattice of the field");
  detail::check_sites(agents.store(), field.lattice(), "deposit");
  auto value = detail::reader(agents, amount);
  ledger.add(agents.store().size(),
             detail::InfluenceOnCell<T, decltype(value)>{{agents.store(), field.lattice()}, value});
  ledger.apply(detail::AddToCell<T>{field.view()});
}

}  // namespace throng
