// Carries out what a pass has marked on the halves of links.
#include <throng/networks/detail/link_store.hpp>

namespace throng::detail {

/// What the marks of all halves ask for.
struct MarkCounts {
  Index any = 0, dropped = 0;

  THRONG_FUNCTION void join(const MarkCounts& other) {
    any |= other.any;
    dropped |= other.dropped;
  }
};

/// Finds out whether there are marks, and whether any drops a link.
struct SurveyMarks {
  View<const LinkMark> marks;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk, MarkCounts& counts) const {
    std::uint8_t all = 0;
    for (Index i = chunk.begin; i < chunk.end; ++i) all |= static_cast<std::uint8_t>(marks(i));
    counts.join({all, all & static_cast<Index>(LinkMark::dropped)});
  }
};

/// Selects the halves that have a mark.
struct IsMarked {
  View<const LinkMark> marks;
  THRONG_FUNCTION bool operator()(Index place) const { return marks(place) != LinkMark::kept; }
};

/// Gives both halves of a marked link their new values, or marks the second as dropped too.
struct FollowMarks {
  LinkLists lists;
  bool directed;
  View<const Index> places;
  View<LinkMark> marks;
  View<HalfLink> links;
  View<std::uint32_t> fields;
  View<const std::uint32_t> field_pattern;
  LinkRevisions revisions;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    const auto words = static_cast<Index>(field_pattern.size() / 2);
    const Index vertices = lists.vertices();
    for (Index i = chunk.begin, list = lists.list_of(places(i)); i < chunk.end; ++i) {
      const Index place = places(i);
      while (lists.starts(list + 1) <= place) ++list;
      const bool comes_in = list >= vertices;
      const Index twin = lists.find(links(place).other + (directed && !comes_in ? vertices : 0),
                                    comes_in ? list - vertices : list);
      const LinkMark mark = marks(place);
      if (mark == LinkMark::dropped) {
        marks(twin) = mark;
        continue;
      }
      links(place).weight = links(twin).weight = revisions.links(place).weight;
      // Padding is cleared, since the hash covers it.
      for (Index word = 0; mark == LinkMark::refilled && word < words; ++word)
        fields(place * words + word) = fields(twin * words + word) =
            revisions.fields(place * words + word) & field_pattern(words + word);
      marks(place) = LinkMark::kept;
    }
  }
};

/// Clears the mark of a dropped half.
struct ClearMark {
  View<const Index> places;
  View<LinkMark> marks;
  THRONG_FUNCTION void operator()(Index i) const { marks(places(i)) = LinkMark::kept; }
};

/// The dropped places below one.
THRONG_FUNCTION Index dropped_below(const View<const Index>& dropped, Index place) {
  const View<const std::uint32_t> keys(reinterpret_cast<const std::uint32_t*>(dropped.data()),
                                       dropped.size());
  return lower_bound(keys, 0, static_cast<Index>(dropped.size()), place);
}

/// Moves the start of each list down by the halves that were dropped before it.
struct ShiftStarts {
  View<const Index> dropped;
  View<Index> starts;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    const auto count = static_cast<Index>(dropped.size());
    for (Index list = chunk.begin, gone = dropped_below(dropped, starts(list)); list < chunk.end;
         ++list) {
      while (gone < count && dropped(gone) < starts(list)) ++gone;
      starts(list) -= gone;
    }
  }
};

/// Copies the runs between the dropped halves, which have so many words each.
struct CopyUndropped {
  View<const Index> dropped;
  const std::uint32_t* from;
  std::uint32_t* to;
  std::int64_t words;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    const auto count = static_cast<Index>(dropped.size());
    for (Index begin = chunk.begin, gone = dropped_below(dropped, begin); begin < chunk.end;
         ++gone) {
      const Index end = gone < count ? min(dropped(gone), chunk.end) : chunk.end;
      THRONG_VECTORISE
      for (std::int64_t word = begin * words; word < end * words; ++word)
        to[word - gone * words] = from[word];
      begin = end + 1;
    }
  }
};

View<LinkMark> LinkStore::open_marks() { return marks_.lend(links_.size()); }

LinkRevisions LinkStore::open_revisions() {
  weighed_.resize_with_headroom(links_.size());
  resize_fields(revised_fields_, links_.size());
  return {weighed_.view(), fields_.view(), revised_fields_.view()};
}

void LinkStore::keep_marks(const View<LinkMark>& marks) {
  const Executor& executor = agents_.executor();
  const Index halves = links_.size();
  const auto found = reduce_chunks<MarkCounts>(executor, "throng::links::marks",
                                               chunks_of(executor, halves), SurveyMarks{marks});
  if (found.any == 0) return marks_.give_back();
  const auto list_marked = [&] {
    edit_rows_.resize_with_headroom(
        selection_.count("throng::links::count_marks", halves, IsMarked{marks}));
    selection_.for_each("throng::links::list_marks", IsMarked{marks},
                        ListIndices{edit_rows_.view()});
    return View<const Index>(edit_rows_.view());
  };
  const View<const Index> places = list_marked();
  // All memory first, so that running out of it changes nothing.
  if (found.dropped != 0) {
    edit_rows_.reserve(
        static_cast<Index>(min<std::int64_t>(2 * std::int64_t{edit_rows_.size()}, halves)));
    spare_links_.resize_with_headroom(halves);
    resize_fields(spare_fields_, halves);
  }
  for_each_chunk(executor, "throng::links::follow_marks",
                 chunks_of(executor, static_cast<Index>(places.size())),
                 FollowMarks{lists_as_they_are(),
                             directed_,
                             edit_rows_.view(),
                             marks,
                             links_.view(),
                             fields_.view(),
                             field_pattern_.view(),
                             {weighed_.view(), {}, revised_fields_.view()}});
  if (found.dropped != 0) {
    const View<const Index> dropped = list_marked();
    const auto close_gaps = [&](auto& array, auto& spare, Index words) {
      for_each_chunk(
          executor, "throng::links::close_gaps", chunks_of(executor, words > 0 ? halves : 0),
          CopyUndropped{dropped, reinterpret_cast<const std::uint32_t*>(array.view().data()),
                        reinterpret_cast<std::uint32_t*>(spare.view().data()), words});
      std::swap(array, spare);
    };
    close_gaps(links_, spare_links_, sizeof(HalfLink) / sizeof(std::uint32_t));
    close_gaps(fields_, spare_fields_, field_words());
    links_.resize(halves - edit_rows_.size());
    fields_.resize(links_.size() * field_words());
    for_each_chunk(executor, "throng::links::shift", chunks_of(executor, starts_.size()),
                   ShiftStarts{dropped, starts_.view()});
    for_each(executor, "throng::links::clear_marks", edit_rows_.size(), ClearMark{dropped, marks});
  }
  marks_.give_back();
}

}  // namespace throng::detail
