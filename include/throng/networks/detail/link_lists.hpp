// The links of a DynamicGraph, as compressed rows. Vertices are numbered by rising id.
#pragma once

#include <throng/agents/detail/column_store.hpp>
#include <throng/core/compact.hpp>
#include <throng/core/key_index.hpp>
#include <throng/passes/detail/message_sink.hpp>

namespace throng::detail {

/// One end of a link, as the vertex at the other end lists it.
struct HalfLink {
  Index other;
  float weight;
};

/// In a kernel: a list for each vertex, by rising `other`. With directions, those of the links that
/// come in follow those of the links that go out.
struct LinkLists {
  View<const Id> ids;
  View<const Index> rows, starts;
  View<const HalfLink> links;

  THRONG_FUNCTION Index vertices() const { return static_cast<Index>(ids.size()); }

  /// `none` if no agent has the id.
  THRONG_FUNCTION Index vertex_of(Id id) const {
    // It is at most the id, and is that until somebody dies.
    const Index end = id < ids.size() ? static_cast<Index>(id) + 1 : vertices();
    if (end > 0 && ids(end - 1) == id) return end - 1;
    const Index at = lower_bound(ids, 0, end, id);
    return at < end && ids(at) == id ? at : none;
  }

  /// The list that has the link at this place.
  THRONG_FUNCTION Index list_of(Index place) const {
    const View<const std::uint32_t> firsts(reinterpret_cast<const std::uint32_t*>(starts.data()),
                                           starts.size());
    return lower_bound(firsts, 0, static_cast<Index>(starts.size()), place + 1) - 1;
  }

  /// The place of `other` in a list, or `none`.
  THRONG_FUNCTION Index find(Index list, Index other) const {
    Index begin = starts(list);
    for (Index end = starts(list + 1); begin < end;) {
      const Index middle = begin + (end - begin) / 2;
      const bool below = links(middle).other < other;
      begin = below ? middle + 1 : begin;
      end = below ? end : middle;
    }
    return begin < starts(list + 1) && links(begin).other == other ? begin : none;
  }
};

/// A change to one list. A drop comes before any add to the same vertex, and those by rising
/// weight.
struct ListEdit {
  Index other;
  /// 0 for a drop, else the weight as an ordered integer.
  std::uint32_t weight;
};

/// All of a DynamicGraph that does not depend on the type of its agents.
class LinkStore final : public MessageSink {
 public:
  /// `edits` has the fields of a LinkEdit.
  LinkStore(const ColumnStore& agents, ColumnStore& edits, bool directed);

  bool is_directed() const { return directed_; }
  const ColumnStore& agents() const { return agents_; }
  ColumnStore& edits() { return edits_; }

  /// First gives newborns their vertices, takes those of the dead away with their links, and finds
  /// everybody's row.
  LinkLists lists();

  /// As of the last lists(). It spares a pass one random read for each link.
  bool rows_are_vertices() const { return rows_are_vertices_; }

  /// Carries out the edits in all rows that have an id, and empties the store.
  void apply_edits();
  void clear();

  /// For a kernel that gives each half of a link its new weight, or NaN to drop it.
  View<HalfLink> open_weights();
  void keep_weights();

  /// All that is state.
  Array<Id>& ids() { return ids_; }
  Array<Index>& starts() { return starts_; }
  Array<HalfLink>& links() { return links_; }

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
  /// Replaces the lists by what `source` gives for each of so many.
  template <class Source>
  void rebuild(Index lists, const Source& source);

  const ColumnStore& agents_;
  ColumnStore& edits_;
  bool directed_, rows_are_vertices_ = true;
  const std::string* sender_ = nullptr;
  Array<Id> ids_;
  Array<Index> rows_, starts_, spare_starts_, old_vertices_, new_vertices_, edit_rows_;
  Array<HalfLink> links_, spare_links_, weighed_;
  Array<ListEdit> list_edits_;
  KeyIndex sorter_;
  Selection selection_;
};

}  // namespace throng::detail
