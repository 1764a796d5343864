#include <throng/agents/detail/gaps.hpp>

#include "row_copies.hpp"

namespace throng::detail {

/// Selects the rows that hold an agent, or those that do not.
struct IsPresent {
  View<const Id> ids;
  Index first;
  bool wanted;
  THRONG_FUNCTION bool operator()(Index i) const { return (ids(first + i) != no_id) == wanted; }
};

/// Lists selected rows, from one place of the list on.
struct ListRowsFrom {
  View<Index> rows;
  Index first_row, first_place;
  THRONG_FUNCTION void operator()(Index i, Index rank) const {
    rows(first_place + rank) = first_row + i;
  }
  THRONG_FUNCTION void operator()(Index i) const { (*this)(i, i); }
};

Gaps::Gaps(const Executor& executor)
    : selection_(executor), rows_(executor, "throng::deaths::gaps") {}

void Gaps::reserve(Index rows) {
  rows_.reserve(rows);
  selection_.reserve(rows);
}

Index Gaps::count_present(const View<const Id>& ids) {
  return selection_.count("throng::deaths::count", static_cast<Index>(ids.size()),
                          IsPresent{ids, 0, true});
}

void Gaps::find(const View<const Id>& ids, Index present, Index births) {
  const auto size = static_cast<Index>(ids.size());
  const Index new_size = present + births, shared = min(size, new_size);
  const IsPresent stray{ids, shared, true}, gap{ids, 0, false};
  strays_ = selection_.count("throng::deaths::count", size - shared, stray);
  const Index vacant = births + strays_, added = new_size - shared;
  rows_.resize_with_headroom(vacant + strays_);
  selection_.for_each("throng::deaths::list", stray, ListRowsFrom{rows_.view(), shared, vacant});
  for_each(rows_.executor(), "throng::deaths::list", added,
           ListRowsFrom{rows_.view(), size, vacant - added});
  if (vacant == added) return;
  selection_.count_known("throng::deaths::count", shared, gap, vacant - added);
  selection_.for_each("throng::deaths::list", gap, ListRowsFrom{rows_.view(), 0, 0});
}

void Gaps::close(ColumnStore& store) const {
  move_rows(store, strays_, store.front(), {rows_.view(), rows_.size() - strays_},
            {rows_.view(), rows_.size() - 2 * strays_});
}

void Gaps::remove_from(ColumnStore& store) {
  const Index present = count_present(store.ids(store.front()));
  find(store.ids(store.front()), present);
  close(store);
  store.resize(present);
}

}  // namespace throng::detail
