#include <throng/core/error.hpp>
#include <throng/distributed/seam/ranks.hpp>

#include "link_kernels.hpp"

#include <fmt/format.h>

namespace throng::detail {

template <class RowOf>
static Index count_moved(const ColumnStore& agents, const View<const Id>& of_vertices,
                         const RowOf& row_of) {
  return reduce<Tally<Index>>(agents.executor(), "throng::links::check", agents.size(),
                              CountMoved<RowOf>{of_vertices, agents.ids(agents.front()), row_of})
      .value;
}

LinkStore::LinkStore(const ColumnStore& agents, ColumnStore& edits, bool directed,
                     std::span<const std::uint32_t> field_pattern)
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
      // Checkpoints number the arrays that lack the prefix, and older ones have none for fields.
      fields_(agents.executor(), field_pattern.empty() ? "throng::links::fields" : "links::fields"),
      spare_fields_(agents.executor(), "throng::links::fields"),
      revised_fields_(agents.executor(), "throng::links::revised_fields"),
      field_pattern_(agents.executor(), "throng::links::field_pattern", field_pattern),
      list_edits_(agents.executor(), "throng::links::edits"),
      added_heads_(agents.executor(), "throng::links::added_heads"),
      added_(agents.executor(), "throng::links::added"),
      marks_(agents.executor(), "throng::links::marks"),
      new_links_(agents.executor(), "throng::links::new_links"),
      sorter_(agents.executor()),
      selection_(agents.executor()) {
  agents.executor().ranks().require_one("a model on a DynamicGraph");
  starts_.fill(0);
}

template <class Source>
void LinkStore::write_spares(Index lists, const Source& source,
                             const Array<std::uint32_t>& fields) {
  const Executor& executor = agents_.executor();
  spare_starts_.resize_with_headroom(lists + 1);
  for_each_chunk(executor, "throng::links::measure", chunks_of(executor, lists + 1),
                 MeasureLists<Source>{source, spare_starts_.view()});
  spare_links_.resize_with_headroom(exclusive_scan("throng::links::scan", spare_starts_));
  resize_fields(spare_fields_, spare_links_.size());
  for_each_chunk(executor, "throng::links::write", chunks_of(executor, lists),
                 WriteLists<Source>{source, spare_starts_.view(), spare_links_.view(),
                                    field_pattern_.view(), fields.view(), spare_fields_.view()});
}

void LinkStore::take_spares() {
  std::swap(starts_, spare_starts_);
  std::swap(links_, spare_links_);
  std::swap(fields_, spare_fields_);
}

void LinkStore::resize_fields(Array<std::uint32_t>& fields, std::int64_t halves) const {
  if (halves * field_words() > max_index)
    throw Error(fmt::format(
        "the fields of a graph's links may have 4 GB, which {} links would pass", halves / 2));
  fields.resize_with_headroom(static_cast<Index>(halves * field_words()));
}

LinkLists LinkStore::lists() {
  if (starts_.size() != sides() * ids_.size() + 1 || (ids_.size() == 0 && links_.size() > 0) ||
      fields_.size() != std::int64_t{links_.size()} * field_words())
    throw Error("only a part of a graph has been restored; add the graph in list_state()");
  const Index size = agents_.size();
  const bool is_current =
      size == ids_.size() && size == rows_.size() &&
      (rows_are_vertices_ ? count_moved(agents_, ids_.view(), OwnRow{})
                          : count_moved(agents_, ids_.view(), ElementOf<Index>{rows_.view()})) == 0;
  if (!is_current) renumber();
  return lists_as_they_are();
}

LinkLists LinkStore::lists_for_pass(ColumnStore& agents) {
  LinkLists current = lists();
  if (rows_are_vertices_ || ++settled_passes_ < 8) return current;
  agents.reorder(current.rows);
  rows_.generate(OwnRow{});
  rows_are_vertices_ = true;
  return current;
}

void LinkStore::renumber() {
  settled_passes_ = 0;
  const Index size = agents_.size();
  if (size > max_index / 2 - 1)
    throw Error(fmt::format("a graph has at most {} vertices", max_index / 2 - 1));
  sorter_.sort(size, ElementOf<Id>{agents_.ids(agents_.front())});
  // All memory first, so that running out of it changes nothing.
  ids_.reserve(size > ids_.capacity() ? static_cast<Index>(ColumnStore::with_headroom(size)) : 0);
  rows_.reserve(ids_.capacity());
  const bool are_the_same =
      size == ids_.size() &&
      count_moved(agents_, ids_.view(), ElementOf<Index>{sorter_.rows()}) == 0;
  if (!are_the_same) {
    old_vertices_.resize_with_headroom(size);
    old_vertices_.generate(SameVertex{lists_as_they_are(), sorter_.keys()});
    new_vertices_.resize_with_headroom(ids_.size());
    new_vertices_.generate(SameVertex{{sorter_.keys()}, ids_.view()});
    write_spares(sides() * size,
                 Survivors{lists_as_they_are(), old_vertices_.view(), new_vertices_.view()},
                 fields_);
    take_spares();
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
  write_spares(starts_.size() - 1, Edited{halves.lists, sorter_.lookup(), list_edits_.view()},
               fields_);
  take_spares();
}

void LinkStore::clear() {
  sender_ = nullptr;
  starts_.fill(0);
  links_.resize(0);
  fields_.resize(0);
}

void LinkStore::add_all(const std::string& pass, const std::function<void(const NewLinks&)>& find) {
  note_sender(pass);
  new_links_.resize(1);
  std::int64_t room = max<std::int64_t>(edits_.capacity(), agents_.size());
  for (;;) {
    edits_.resize(0);
    edits_.reserve(room);
    new_links_.fill(0);
    find({{edits_.front()}, new_links_.view(), static_cast<Index>(room)});
    const auto count = static_cast<std::int64_t>(new_links_.get(0));
    if (count > max_index / 4)
      throw Error(fmt::format("pass {}: it wants {} links, and a graph takes {} at once", pass,
                              count, max_index / 4));
    if (count <= room) {
      edits_.resize(count);
      return apply_edits();
    }
    room = ColumnStore::with_headroom(count);
  }
}

LinkOverlay LinkStore::open_overlay(Index turns, Index births) {
  const Executor& executor = agents_.executor();
  const LinkLists old = lists();
  const std::int64_t room = std::int64_t{old.vertices()} + births;
  if (room > max_index / 2 - 1)
    throw Error(fmt::format("a graph has at most {} vertices", max_index / 2 - 1));
  // A kernel cannot take memory, so the room has to be there beforehand.
  const std::int64_t new_links = min<std::int64_t>(
      max(4 * std::int64_t{turns} + 1024, reserved_spill()), (max_index - links_.size()) / 2);
  added_.resize_with_headroom(static_cast<Index>(2 * new_links));
  resize_fields(revised_fields_, links_.size() + 2 * new_links);
  added_heads_.resize_with_headroom(static_cast<Index>(sides() * room + 1));
  added_heads_.fill(none);
  const Index nothing = 0;
  added_heads_.write(added_heads_.size() - 1, {&nothing, 1});
  weighed_.resize_with_headroom(links_.size());
  for_each(executor, "throng::links::copy", links_.size(),
           CopyElement<HalfLink>{links_.view(), weighed_.view()});
  for_each(executor, "throng::links::copy", fields_.size(),
           CopyElement<std::uint32_t>{fields_.view(), revised_fields_.view()});
  return {old,
          weighed_.view(),
          added_.view(),
          added_heads_.view(),
          static_cast<Index>(room),
          directed_,
          revised_fields_.view(),
          field_pattern_.view()};
}

void LinkStore::plan_overlay(const LinkOverlay& overlay, Index born) {
  const Index vertices = ids_.size() + born;
  write_spares(sides() * vertices, Overlaid{overlay, vertices}, revised_fields_);
  if (vertices > ids_.capacity())
    ids_.reserve(static_cast<Index>(ColumnStore::with_headroom(vertices)));
}

void LinkStore::keep_overlay(Index born, Id first_id) {
  take_spares();
  // The dead are still vertices, until the next call of lists().
  const Index first = ids_.size();
  ids_.resize(first + born);
  for_each(agents_.executor(), "throng::links::newborns", born,
           NumberNewborns{ids_.view(), first, first_id});
}

}  // namespace throng::detail
