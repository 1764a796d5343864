// The lists are always written anew, which streams through memory, and leaves them whole if that
// fails.
#pragma once

#include <throng/agents/detail/columns.hpp>
#include <throng/networks/detail/link_store.hpp>
#include <throng/networks/link_edit.hpp>

namespace throng::detail {

/// Counts the vertices whose agent is no longer in the row that it had.
template <class RowOf>
struct CountMoved {
  View<const Id> of_vertices, of_rows;
  RowOf rows;

  THRONG_FUNCTION void operator()(Index vertex, Tally<Index>& moved) const {
    moved.value += of_rows(rows(vertex)) != of_vertices(vertex) ? 1 : 0;
  }
};

/// For agents that are in the order of their vertices.
struct OwnRow {
  THRONG_FUNCTION Index operator()(Index vertex) const { return vertex; }
};

/// Finds a vertex whose row has another number.
struct FindOutOfOrder {
  View<const Index> rows;

  THRONG_FUNCTION void operator()(Index vertex, Culprit& culprit) const {
    culprit.blame_if(rows(vertex) != vertex, vertex);
  }
};

/// The elements of another array.
template <class T>
struct ElementOf {
  View<const T> values;

  THRONG_FUNCTION T operator()(Index i) const { return values(i); }
};

/// The vertex that has, among `lists`, the id of each of some others.
struct SameVertex {
  LinkLists lists;
  View<const Id> ids;

  THRONG_FUNCTION Index operator()(Index vertex) const { return lists.vertex_of(ids(vertex)); }
};

// A source has for_each(list, cursor, take), which calls take(link, origin) for each link of a new
// list. `origin` is the place of its fields, or `none` for a new link's. The lists of a chunk come
// in turn, from cursor_at(first).

/// The lists of those who are alive, under their new numbers.
struct Survivors {
  LinkLists old;
  View<const Index> old_vertices, new_vertices;

  THRONG_FUNCTION static Index cursor_at(Index /*list*/) { return 0; }

  template <class Take>
  THRONG_FUNCTION void for_each(Index list, Index& /*cursor*/, const Take& take) const {
    const auto vertices = static_cast<Index>(old_vertices.size());
    const Index side = list >= vertices ? 1 : 0, before = old_vertices(list - side * vertices);
    if (before == none) return;
    for (Index i = old.starts(side * old.vertices() + before);
         i < old.starts(side * old.vertices() + before + 1); ++i) {
      if (const Index other = new_vertices(old.links(i).other); other != none)
        take(HalfLink{other, old.links(i).weight}, i);
    }
  }
};

/// The four changes to lists that each LinkEdit may make: at both ends of a drop and of an add.
struct HalfEdits {
  Columns<LinkEdit> edits;
  View<const Index> rows;
  LinkLists lists;
  bool directed;

  /// Returns its list, or one past the last if it changes nothing.
  THRONG_FUNCTION std::uint32_t find(Index half, ListEdit& found) const {
    const LinkEdit edit = edits.load(rows(half / 4));
    const bool adds = half % 4 >= 2, backwards = half % 2 == 1;
    const Id from_id = adds ? edit.added_from : edit.dropped_from,
             to_id = adds ? edit.added_to : edit.dropped_to;
    const Index from = from_id == no_id ? none : lists.vertex_of(from_id),
                to = from == none ? none : lists.vertex_of(to_id);
    // Adding zero makes -0 into +0.
    found = {backwards ? from : to, adds ? to_ordered(edit.weight + 0.F) : 0};
    if (to == none || from == to) return static_cast<std::uint32_t>(lists.starts.size()) - 1;
    return backwards ? to + (directed ? lists.vertices() : 0) : from;
  }

  THRONG_FUNCTION std::uint32_t operator()(Index half) const {
    ListEdit unused{};
    return find(half, unused);
  }
};

/// Finds the lowest vertex from which a link with a weight that is not finite is to start.
struct FindBadWeight {
  Columns<LinkEdit> edits;
  View<const Index> rows;

  THRONG_FUNCTION void operator()(Index i, Culprit& culprit) const {
    const LinkEdit edit = edits.load(rows(i));
    culprit.blame_if(!math::is_finite(edit.weight), edit.added_from);
  }
};

/// Writes the edits of each list in their order.
struct OrderEdits {
  HalfEdits halves;
  Lookup lists;
  View<const Index> sorted;
  View<ListEdit> edits;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    for (Index first = chunk.begin;
         first < chunk.end && lists.keys(first) + 1 < halves.lists.starts.size(); ++first) {
      if (first > 0 && lists.keys(first - 1) == lists.keys(first)) continue;
      Index end = first;
      for (; end < lists.size() && lists.keys(end) == lists.keys(first); ++end)
        halves.find(sorted(end), edits(end));
      heap_sort(&edits(first), end - first, [](ListEdit a, ListEdit b) {
        return a.other != b.other ? a.other < b.other : a.weight < b.weight;
      });
    }
  }
};

/// The lists merged with their edits, of which the last for each other vertex decides.
struct Edited {
  LinkLists old;
  Lookup lists;
  View<const ListEdit> edits;

  THRONG_FUNCTION Index cursor_at(Index list) const { return lists.first_from(list); }
  THRONG_FUNCTION bool changes(Index list, Index cursor) const {
    return cursor < lists.size() && lists.keys(cursor) == static_cast<std::uint32_t>(list);
  }

  template <class Take>
  THRONG_FUNCTION void for_each(Index list, Index& cursor, const Take& take) const {
    Index i = old.starts(list);
    const Index end = old.starts(list + 1);
    for (; changes(list, cursor); ++cursor) {
      const Index other = edits(cursor).other;
      const bool is_dropped = edits(cursor).weight == 0;
      while (changes(list, cursor + 1) && edits(cursor + 1).other == other) ++cursor;
      for (; i < end && old.links(i).other < other; ++i) take(old.links(i), i);
      const Index origin = i < end && old.links(i).other == other ? i++ : none;
      if (const std::uint32_t weight = edits(cursor).weight; weight != 0)
        take(HalfLink{other, from_ordered<float>(weight)}, is_dropped ? none : origin);
    }
    for (; i < end; ++i) take(old.links(i), i);
  }
};

/// The lists of an overlay, for so many vertices.
struct Overlaid {
  LinkOverlay overlay;
  Index vertices;

  THRONG_FUNCTION static Index cursor_at(Index /*list*/) { return 0; }

  template <class Take>
  THRONG_FUNCTION void for_each(Index list, Index& /*cursor*/, const Take& take) const {
    const Index side = list >= vertices ? 1 : 0, vertex = list - side * vertices;
    overlay.for_each(side, vertex, [&](Index place) {
      take(overlay.half(place),
           overlay.fields.size() > 0 ? overlay.main_half(side, vertex, place) : none);
    });
  }
};

/// Copies the start of one array to another.
template <class T>
struct CopyElement {
  View<const T> from;
  View<T> to;
  THRONG_FUNCTION void operator()(Index i) const { to(i) = from(i); }
};

/// Writes ids that follow each other.
struct NumberNewborns {
  View<Id> ids;
  Index first;
  Id first_id;
  THRONG_FUNCTION void operator()(Index i) const { ids(first + i) = first_id + i; }
};

/// Writes the length of each new list.
template <class Source>
struct MeasureLists {
  Source source;
  View<Index> lengths;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    const auto lists = static_cast<Index>(lengths.size()) - 1;
    for (Index list = chunk.begin, cursor = source.cursor_at(list); list < chunk.end; ++list) {
      Index length = 0;
      if (list < lists)
        source.for_each(list, cursor, [&](HalfLink /*link*/, Index /*origin*/) { ++length; });
      lengths(list) = length;
    }
  }
};

/// Writes the new lists.
template <class Source>
struct WriteLists {
  Source source;
  View<const Index> starts;
  View<HalfLink> links;
  View<const std::uint32_t> field_pattern, old_fields;
  View<std::uint32_t> fields;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    const auto words = static_cast<Index>(field_pattern.size() / 2);
    Index place = starts(chunk.begin);
    for (Index list = chunk.begin, cursor = source.cursor_at(list); list < chunk.end; ++list) {
      if constexpr (std::is_same_v<Source, Edited> && Traits::batch > 1) {
        // Most lists have no edit, and those up to the next one are copied in one piece.
        const Index next = cursor < source.lists.size()
                               ? min<Index>(chunk.end, source.lists.keys(cursor))
                               : chunk.end;
        const Index count = source.old.starts(next) - source.old.starts(list);
        if (count > 0)
          memcpy(&links(place), &source.old.links(source.old.starts(list)),
                 count * sizeof(HalfLink));
        if (count > 0 && words > 0)
          memcpy(&fields(place * words), &old_fields(source.old.starts(list) * words),
                 sizeof(std::uint32_t) * count * words);
        place += count;
        if ((list = next) == chunk.end) break;
      }
      // Links without fields are spared the search for their origins.
      if (words == 0) {
        source.for_each(list, cursor,
                        [&](HalfLink link, Index /*origin*/) { links(place++) = link; });
        continue;
      }
      source.for_each(list, cursor, [&](HalfLink link, Index origin) {
        // Padding is cleared, since the hash covers it.
        for (Index word = 0; word < words; ++word)
          fields(place * words + word) =
              (origin == none ? field_pattern(word) : old_fields(origin * words + word)) &
              field_pattern(words + word);
        links(place++) = link;
      });
    }
  }
};

/// Selects the rows that hold an edit.
struct HoldsEdit {
  View<const Id> ids;

  THRONG_FUNCTION bool operator()(Index row) const { return ids(row) != no_id; }
};

}  // namespace throng::detail
