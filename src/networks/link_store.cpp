#include <throng/core/error.hpp>
#include <throng/distributed/seam/ranks.hpp>

#include "link_kernels.hpp"

#include <fmt/format.h>

namespace throng::detail {

LinkStore::LinkStore(const ColumnStore& agents, ColumnStore& edits, bool directed)
    : agents_(agents),
      edits_(edits),
      directed_(directed),
      ids_(agents.executor(), "links::ids"),
      rows_(agents.executor(), "throng::links::rows"),
      starts_(agents.executor(), "links::starts", 1),
      spare_starts_(agents.executor(), "throng::links::starts"),
      old_vertices_(agents.executor(), "throng::links::old_vertices"),
      new_vertices_(agents.executor(), "throng::links::new_vertices"),
      edit_rows_(agents.executor(), "throng::links::edit_rows"),
      links_(agents.executor(), "links::links"),
      spare_links_(agents.executor(), "throng::links::links"),
      weighed_(agents.executor(), "throng::links::weighed"),
      list_edits_(agents.executor(), "throng::links::edits"),
      sorter_(agents.executor()),
      selection_(agents.executor()) {
  agents.executor().ranks().require_one("a model on a graph");
  starts_.fill(0);
}

template <class Source>
void LinkStore::rebuild(Index lists, const Source& source) {
  const Executor& executor = agents_.executor();
  spare_starts_.resize_with_headroom(lists + 1);
  for_each_chunk(executor, "throng::links::measure", chunks_of(executor, lists + 1),
                 MeasureLists<Source>{source, spare_starts_.view()});
  spare_links_.resize_with_headroom(exclusive_scan("throng::links::scan", spare_starts_));
  for_each_chunk(executor, "throng::links::write", chunks_of(executor, lists),
                 WriteLists<Source>{source, spare_starts_.view(), spare_links_.view()});
  std::swap(starts_, spare_starts_);
  std::swap(links_, spare_links_);
}

LinkLists LinkStore::lists() {
  if (starts_.size() != sides() * ids_.size() + 1 || (ids_.size() == 0 && links_.size() > 0))
    throw Error("only a part of a graph has been restored; add the graph in list_state()");
  const Index size = agents_.size();
  const bool is_current =
      size == ids_.size() && size == rows_.size() &&
      reduce<Tally<Index>>(agents_.executor(), "throng::links::check", size,
                           CountMoved{ids_.view(), agents_.ids(agents_.front()), rows_.view()})
              .value == 0;
  if (!is_current) renumber();
  return lists_as_they_are();
}

void LinkStore::renumber() {
  const Index size = agents_.size();
  if (size > max_index / 2 - 1)
    throw Error(fmt::format("a graph has at most {} vertices", max_index / 2 - 1));
  sorter_.sort(size, ElementOf<Id>{agents_.ids(agents_.front())});
  // All memory first, so that running out of it changes nothing.
  ids_.reserve(size > ids_.capacity() ? static_cast<Index>(ColumnStore::with_headroom(size)) : 0);
  rows_.reserve(ids_.capacity());
  const bool are_the_same =
      size == ids_.size() &&
      reduce<Tally<Index>>(agents_.executor(), "throng::links::check", size,
                           CountMoved{ids_.view(), agents_.ids(agents_.front()), sorter_.rows()})
              .value == 0;
  if (!are_the_same) {
    old_vertices_.resize_with_headroom(size);
    old_vertices_.generate(SameVertex{lists_as_they_are(), sorter_.keys()});
    new_vertices_.resize_with_headroom(ids_.size());
    new_vertices_.generate(SameVertex{{sorter_.keys()}, ids_.view()});
    rebuild(sides() * size,
            Survivors{lists_as_they_are(), old_vertices_.view(), new_vertices_.view()});
    ids_.resize(size);
    ids_.generate(ElementOf<Id>{sorter_.keys()});
  }
  rows_.resize(size);
  rows_.generate(ElementOf<Index>{sorter_.rows()});
  rows_are_vertices_ = !reduce<Culprit>(agents_.executor(), "throng::links::order", size,
                                        FindOutOfOrder{rows_.view()});
}

void LinkStore::apply_edits() {
  const Executor& executor = agents_.executor();
  const HoldsEdit has_edit{edits_.ids(edits_.front())};
  const Index count = selection_.count("throng::links::count_edits", edits_.size(), has_edit);
  edits_.resize(0);
  if (count == 0) return;
  if (4 * std::int64_t{count} + links_.size() > max_index)
    throw Error(
        fmt::format("a graph of {} links cannot take {} edits at once; links and twice the edits "
                    "may be 2^30 in all",
                    links_.size() / 2, count));
  edit_rows_.resize_with_headroom(count);
  selection_.for_each("throng::links::list_edits", has_edit, ListIndices{edit_rows_.view()});
  const Columns<LinkEdit> edits{edits_.front()};
  if (const auto bad = reduce<Culprit>(executor, "throng::links::check_weights", count,
                                       FindBadWeight{edits, edit_rows_.view()}))
    throw Error(fmt::format("{}the link from {} has a weight that is NaN or infinite",
                            sender_ != nullptr ? "pass " + *sender_ + ": " : "", bad.value));

  const HalfEdits halves{edits, edit_rows_.view(), lists(), directed_};
  sorter_.sort(4 * count, halves);
  sorter_.index();
  list_edits_.resize_with_headroom(4 * count);
  for_each_chunk(executor, "throng::links::order_edits", chunks_of(executor, 4 * count),
                 OrderEdits{halves, sorter_.lookup(), sorter_.rows(), list_edits_.view()});
  rebuild(starts_.size() - 1, Edited{halves.lists, sorter_.lookup(), list_edits_.view()});
}

void LinkStore::clear() {
  sender_ = nullptr;
  starts_.fill(0);
  links_.resize(0);
}

View<HalfLink> LinkStore::open_weights() {
  weighed_.resize_with_headroom(links_.size());
  return weighed_.view();
}

void LinkStore::keep_weights() {
  rebuild(starts_.size() - 1, Weighed{starts_.view(), weighed_.view()});
}

}  // namespace throng::detail
