// Populations to and from tables. A Vec field `pos` has the columns x, y, z and w; `v` has vx, vy
// and so on; a longer name such as `goal` has goal_x and goal_y.
#pragma once

#include <throng/agents/population.hpp>
#include <throng/io/table.hpp>

namespace throng {
namespace detail {

Table to_table(const ColumnStore& store);
std::vector<WantedColumn> wanted_columns(const ColumnStore& store);
void assign(ColumnStore& store, const Table& table);

}  // namespace detail

/// The agents as a table, with rows by id.
template <class A>
Table to_table(const Population<A>& agents) {
  return detail::to_table(agents.store());
}

/// What to read for assign(). Only the position is required.
template <class A>
std::vector<WantedColumn> wanted_columns(const Population<A>& agents) {
  return detail::wanted_columns(agents.store());
}

/// Replaces all agents. Fields without a column take the struct's defaults. A value that is not
/// finite or does not fit its field is an InputError, and changes nothing.
template <class A>
void assign(Population<A>& agents, const Table& table) {
  detail::assign(agents.store(), table);
}

}  // namespace throng
