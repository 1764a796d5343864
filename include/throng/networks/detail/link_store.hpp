#pragma once

#include <throng/agents/detail/column_store.hpp>
#include <throng/core/compact.hpp>
#include <throng/core/detail/zeros.hpp>
#include <throng/networks/detail/link_overlay.hpp>
#include <throng/networks/link_edit.hpp>
#include <throng/passes/detail/message_sink.hpp>

#include <functional>

namespace throng::detail {

/// A change to one list. A drop comes before any add to the same vertex, and those by rising
/// weight.
struct ListEdit {
  Index other;
  /// 0 for a drop, else the weight as an ordered integer.
  std::uint32_t weight;
};

/// In a kernel: takes links to add, and counts those that have no room too.
struct NewLinks {
  Columns<LinkEdit> edits;
  View<std::uint64_t> count;
  Index room;

  THRONG_FUNCTION void add(const LinkEdit& edit) const {
    const std::uint64_t row = Kokkos::atomic_fetch_add(&count(0), std::uint64_t{1});
    if (row < static_cast<std::uint64_t>(room))
      edits.store(static_cast<Index>(row), edit, edit.added_from);
  }
};

struct SearchMemory;

/// All of a DynamicGraph that does not depend on the type of its agents.
class LinkStore final : public MessageSink {
 public:
  /// `edits` has the fields of a LinkEdit. `field_pattern` has the words of a new link's fields,
  /// and then the bits of each that are no padding.
  LinkStore(const ColumnStore& agents, ColumnStore& edits, bool directed,
            std::span<const std::uint32_t> field_pattern);

  bool is_directed() const { return directed_; }
  const ColumnStore& agents() const { return agents_; }
  ColumnStore& edits() { return edits_; }

  /// First gives newborns their vertices, takes those of the dead away with their links, and finds
  /// everybody's row.
  LinkLists lists();
  /// The same for a pass that may reorder the agents. If nothing else does, they are put into the
  /// order of their vertices.
  LinkLists lists_for_pass(ColumnStore& agents);

  /// As of the last lists(). It spares a pass one random read for each link.
  bool rows_are_vertices() const { return rows_are_vertices_; }

  /// Carries out the edits in all rows that have an id, and empties the store.
  void apply_edits();
  void clear();

  Index field_words() const { return field_pattern_.size() / 2; }

  /// For a kernel that marks one or both halves of some links. It may revise those that it marks
  /// from one end only.
  View<LinkMark> open_marks();
  LinkRevisions open_revisions();
  void keep_marks(const View<LinkMark>& marks);

  /// Calls find(new_links), twice if they had no room, and adds them.
  void add_all(const std::string& pass, const std::function<void(const NewLinks&)>& find);

  /// For one thread that changes links as it goes, in so many turns with so many births at most.
  LinkOverlay open_overlay(Index turns, Index births);
  /// Does all that can fail, for the overlay after `born` births.
  void plan_overlay(const LinkOverlay& overlay, Index born);
  void keep_overlay(Index born, Id first_id);

  /// All that is state.
  Array<Id>& ids() { return ids_; }
  Array<Index>& starts() { return starts_; }
  Array<HalfLink>& links() { return links_; }
  Array<std::uint32_t>& fields() { return fields_; }

  /// For the measures of a network.
  mutable std::shared_ptr<SearchMemory> search_memory;

  // All inline, since UBSan asks for this type's RTTI even in programs that link no networks.
  void note_sender(const std::string& pass) override { sender_ = &pass; }
  void discard_opened() override { edits_.resize(0); }
  Opening open(const ColumnStore& senders) override {
    const Index first = edits_.size();
    edits_.resize(std::int64_t{first} + senders.size());
    return {first, 0};
  }
  void keep() override { apply_edits(); }

 private:
  Index sides() const { return directed_ ? 2 : 1; }
  LinkLists lists_as_they_are() const {
    return {ids_.view(), rows_.view(), starts_.view(), links_.view()};
  }
  void renumber();
  /// Writes what `source` gives for each of so many lists into the spare arrays.
  template <class Source>
  void write_spares(Index lists, const Source& source, const Array<std::uint32_t>& fields);
  void take_spares();
  void resize_fields(Array<std::uint32_t>& fields, std::int64_t halves) const;

  const ColumnStore& agents_;
  ColumnStore& edits_;
  bool directed_, rows_are_vertices_ = true;
  /// The passes since the agents last changed their rows.
  int settled_passes_ = 0;
  const std::string* sender_ = nullptr;
  Array<Id> ids_;
  Array<Index> rows_, starts_, spare_starts_, old_vertices_, new_vertices_, edit_rows_;
  Array<HalfLink> links_, spare_links_, weighed_;
  Array<std::uint32_t> fields_, spare_fields_, revised_fields_, field_pattern_;
  Array<ListEdit> list_edits_;
  Array<Index> added_heads_;
  Array<AddedHalf> added_;
  Zeros<LinkMark> marks_;
  Array<std::uint64_t> new_links_;
  KeyIndex sorter_;
  Selection selection_;
};

}  // namespace throng::detail
