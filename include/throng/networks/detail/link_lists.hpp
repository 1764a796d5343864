// The links of a DynamicGraph, as compressed rows. Vertices are numbered by rising id.
#pragma once

#include <throng/core/key_index.hpp>

namespace throng::detail {

/// One end of a link, as the vertex at the other end lists it.
struct HalfLink {
  Index other;
  float weight;
};

/// What a pass has decided about a link. With `refilled`, its fields have changed too.
enum class LinkMark : std::uint8_t { kept = 0, dropped = 1, weighed = 2, refilled = 4 };

/// In a kernel: where the new weights and fields of marked links go.
struct LinkRevisions {
  View<HalfLink> links;
  View<const std::uint32_t> old_fields;
  View<std::uint32_t> fields;
};

/// A distance and one more link. It always grows, even if rounding would swallow the weight, so
/// that a walk towards a goal cannot go in circles.
THRONG_FUNCTION float one_link_further(float distance, float weight) {
  return bit_cast<float>(max(bit_cast<std::uint32_t>(distance + max(weight, 0.F)),
                             bit_cast<std::uint32_t>(distance) + 1));
}
THRONG_FUNCTION Index one_link_further(Index hops, float /*weight*/) { return hops + 1; }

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

/// The words that hold one half of a link's fields. Both halves have a copy.
template <class L>
inline constexpr Index words_of_fields = (sizeof(L) + 3) / 4;

template <class L, class Word>
THRONG_FUNCTION auto& fields_at(const View<Word>& words, Index place) {
  using Fields = std::conditional_t<std::is_const_v<Word>, const L, L>;
  return *reinterpret_cast<Fields*>(&words(place * words_of_fields<L>));
}

}  // namespace throng::detail
