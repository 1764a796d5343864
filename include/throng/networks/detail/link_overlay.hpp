// The links of a DynamicGraph while one thread changes them. Those that were there stay in their
// compressed rows, and new ones are on a linked list beside each row.
#pragma once

#include <throng/networks/detail/link_lists.hpp>

namespace throng::detail {

/// One end of a new link. The two of a link lie side by side.
struct AddedHalf : HalfLink {
  Index next;
};

/// In a kernel. A half is known by its place among the old ones, which the new ones follow. One
/// that has been dropped has the weight NaN. Vertices from old.vertices() on are the newborn.
struct LinkOverlay {
  LinkLists old;
  /// A copy of the old links, for changing.
  View<HalfLink> halves;
  View<AddedHalf> added;
  /// The first new half of each list, for `room` vertices on each side. Their number comes last.
  View<Index> heads;
  Index room;
  bool directed;
  /// Of each link, only those of the half that main_half() gives are up to date.
  View<std::uint32_t> fields;
  View<const std::uint32_t> field_pattern;

  THRONG_FUNCTION Index old_size() const { return static_cast<Index>(halves.size()); }
  THRONG_FUNCTION Index& added_size() const { return heads(heads.size() - 1); }
  THRONG_FUNCTION HalfLink& half(Index place) const {
    return place < old_size() ? halves(place) : added(place - old_size());
  }
  THRONG_FUNCTION bool holds(Index place) const {
    return place != none && !is_nan(half(place).weight);
  }

  /// The side on which a link's far end lists it.
  THRONG_FUNCTION Index back() const { return directed ? 1 : 0; }

  /// The place of `other` in a vertex's list on one side, even if it has been dropped; or `none`.
  THRONG_FUNCTION Index find(Index side, Index vertex, Index other) const {
    if (max(vertex, other) < old.vertices()) {
      if (const Index place = old.find(side * old.vertices() + vertex, other); place != none)
        return place;
    }
    Index next = heads(side * room + vertex);
    while (next != none && added(next).other < other) next = added(next).next;
    return next != none && added(next).other == other ? old_size() + next : none;
  }

  /// The half of the same link at the other end, for one in the list of `vertex`.
  THRONG_FUNCTION Index twin(Index side, Index vertex, Index place) const {
    if (place >= old_size()) return old_size() + ((place - old_size()) ^ 1);
    return old.find((back() - side) * old.vertices() + halves(place).other, vertex);
  }

  /// The vertex in whose list a half is.
  THRONG_FUNCTION Index owner_of(Index place) const {
    return place < old_size() ? old.list_of(place) % old.vertices()
                              : added((place - old_size()) ^ 1).other;
  }

  THRONG_FUNCTION Index main_half(Index side, Index vertex, Index place) const {
    return (directed ? side == 0 : vertex < half(place).other) ? place : twin(side, vertex, place);
  }

  /// Calls visit(place) for the links in a list, by rising `other`. `visit` may change links.
  template <class Visit>
  THRONG_FUNCTION void for_each(Index side, Index vertex, const Visit& visit) const {
    const bool is_old = vertex < old.vertices();
    Index i = is_old ? old.starts(side * old.vertices() + vertex) : 0;
    const Index end = is_old ? old.starts(side * old.vertices() + vertex + 1) : 0;
    // What is added meanwhile is left out, or a rule that rewires might never end.
    const Index known = added_size();
    for (Index next = heads(side * room + vertex); i < end || next != none;) {
      Index place = i;
      if (next == none || (i < end && halves(i).other < added(next).other)) {
        ++i;
      } else {
        place = next < known ? old_size() + next : none;
        next = added(next).next;
      }
      if (holds(place)) visit(place);
    }
  }

  /// Adds a link or changes its weight. Returns false if there is no room.
  THRONG_FUNCTION bool add(Index from, Index to, float weight) const {
    Index place = find(0, from, to);
    const bool is_new = !holds(place);
    if (place == none) {
      if (added_size() == static_cast<Index>(added.size())) return false;
      place = old_size() + added_size();
      insert(from, to);
      insert(back() * room + to, from);
    }
    weigh(from, place, weight);
    const auto words = static_cast<Index>(field_pattern.size() / 2);
    for (Index word = 0, first = words > 0 && is_new ? main_half(0, from, place) * words : 0;
         is_new && word < words; ++word)
      fields(first + word) = field_pattern(word);
    return true;
  }

  THRONG_FUNCTION void drop(Index from, Index to) const {
    if (const Index place = find(0, from, to); place != none)
      weigh(from, place, bit_cast<float>(UINT32_MAX));
  }

 private:
  THRONG_FUNCTION void weigh(Index from, Index place, float weight) const {
    half(place).weight = half(twin(0, from, place)).weight = weight;
  }

  THRONG_FUNCTION void insert(Index list, Index other) const {
    Index* next = &heads(list);
    while (*next != none && added(*next).other < other) next = &added(*next).next;
    added(added_size()) = {{other, 0}, *next};
    *next = added_size()++;
  }
};

}  // namespace throng::detail
