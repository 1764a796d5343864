#include <throng/agents/detail/row_index.hpp>

#include "row_copies.hpp"

namespace throng::detail {

/// Counts the rows whose id is below that of the one before.
struct CountIdsOutOfOrder {
  View<const Id> ids;
  THRONG_FUNCTION void operator()(Index row, Tally<Index>& count) const {
    count.value += ids(row + 1) < ids(row) ? 1 : 0;
  }
};

static bool is_by_id(const ColumnStore& agents) {
  const CountIdsOutOfOrder count{agents.ids(agents.front())};
  return reduce<Tally<Index>>(agents.executor(), "throng::population::order",
                              max(0, agents.size() - 1), count)
             .value == 0;
}

RowIndex::RowIndex(const ColumnStore& agents)
    : in_id_order(agents.executor(), agents.name(), agents.columns()),
      ids(agents.executor()),
      cells(agents.executor()),
      quantiles(agents.executor()) {}

Lookup RowIndex::copy_by_id(ColumnStore& agents) {
  const ColumnStore& all = copies.of_all(agents);
  // A GPU would have to wait for the answer.
  ids.sort(all.size(), KeyColumn{all.front()}, !all.executor().launcher().gpu && is_by_id(all));
  ids.index();
  in_id_order.reserve(all.capacity());
  in_id_order.resize(all.size());
  gather_rows(all, all.size(), all.front(), ids.rows(), in_id_order.front());
  // The sort's own keys would move with the next one.
  Lookup lookup = ids.lookup();
  lookup.keys = in_id_order.ids(in_id_order.front());
  return lookup;
}

void RowIndex::sort_by_id(ColumnStore& agents) {
  if (is_by_id(agents)) return;
  cells.sort(agents.size(), KeyColumn{agents.front()});
  agents.reorder(cells.rows());
}

}  // namespace throng::detail
