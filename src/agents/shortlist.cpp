// Finds the last value that gets on the list, and among its ties the last random priority. Only
// the chosen are then sorted.
#include <throng/agents/shortlist.hpp>

namespace throng::detail {

/// Writes the random priorities of the candidates that have one key.
struct WriteTies {
  View<const std::uint64_t> keys;
  View<const Index> is_candidate;
  View<const Id> ids;
  IdShuffle shuffle;
  std::uint64_t tied;
  View<std::uint64_t> ties;

  THRONG_FUNCTION void operator()(Index row, KeySpan& span) const {
    const bool is_tied = keys(row) == tied, counts = (is_candidate(row) != 0) & is_tied;
    const std::uint64_t luck = shuffle(ids(row));
    ties(row) = counts ? luck : UINT64_MAX;
    span.note_if(counts, luck);
  }
};

/// Selects the candidates up to a key and a priority, and copies their ids and keys.
struct ChooseCandidates {
  View<const std::uint64_t> keys;
  View<const Index> is_candidate;
  View<const Id> ids;
  IdShuffle shuffle;
  std::uint64_t last_key;
  std::uint32_t last_luck;
  ColumnBlock chosen = {};

  THRONG_FUNCTION bool operator()(Index row) const {
    const std::uint64_t key = keys(row);
    const bool may = is_candidate(row) != 0, is_lucky = shuffle(ids(row)) <= last_luck;
    return may & ((key < last_key) | ((key == last_key) & is_lucky));
  }
  THRONG_FUNCTION void operator()(Index row, Index place) const {
    chosen.at<Id>(0, place) = ids(row);
    chosen.at<std::uint64_t>(sizeof(Id), place) = keys(row);
  }
};

/// Writes one of the three words by which the chosen are sorted, the least significant being 0.
struct WriteRankingDigits {
  ColumnBlock chosen;
  View<const Index> places;
  IdShuffle shuffle;
  int word;
  View<std::uint32_t> digits;

  THRONG_FUNCTION std::uint32_t at(Index place) const {
    return word == 0 ? shuffle(chosen.at<Id>(0, place))
                     : static_cast<std::uint32_t>(chosen.at<std::uint64_t>(sizeof(Id), place) >>
                                                  32 * (word - 1));
  }
  THRONG_FUNCTION void operator()(Index i, BitsInUse& differing) const {
    differing.value |= (digits(i) = at(places(i))) ^ at(0);
  }
};

/// The inverse of the places by rank.
struct NoteRanks {
  View<const Index> places;
  View<Index> ranks;
  THRONG_FUNCTION void operator()(Index rank) const { ranks(places(rank)) = rank; }
};

ShortlistCore::ShortlistCore(Simulation& simulation)
    : simulation_(&simulation),
      values_(simulation),
      is_candidate_(simulation, "throng::shortlist::candidates"),
      ties_(simulation),
      selection_(simulation),
      chosen_(simulation, "throng::shortlist",
              {{"id", "id", NumberKind::unsigned_integer, sizeof(Id), 0, 0},
               {"key", "key", NumberKind::unsigned_integer, 8, sizeof(Id), 0}}),
      by_id_(chosen_),
      digits_(simulation, "throng::shortlist::digits"),
      places_(simulation, "throng::shortlist::places"),
      ranks_(simulation, "throng::shortlist::ranks"),
      sort_(simulation) {}

void ShortlistCore::open(const ColumnStore& agents, Index most) {
  if (most < 0) throw InputError(fmt::format("a Shortlist cannot have {} agents", most));
  is_candidate_.resize_with_headroom(agents.size());
}

void ShortlistCore::choose(const ColumnStore& agents, Index most, const Candidates& found) {
  if (found.without_value)
    throw Error(fmt::format("agent {} of {} cannot be ranked, since its value is NaN",
                            found.without_value.value, agents.name()));
  const Executor& executor = agents.executor();
  const IdShuffle shuffle(simulation_->next_stream());
  ChooseCandidates keep{values_.keys(), is_candidate_.view(), agents.ids(agents.front()),
                        shuffle,        UINT64_MAX,           UINT32_MAX};
  if (most > 0 && most < found.span.count) {
    const FoundKey last = values_.find(most - 1, found.span);
    keep.last_key = last.key;
    if (last.below + last.equal > most) {
      const auto ties =
          reduce_over_ranks<KeySpan>(executor, "throng::shortlist::ties", agents.size(),
                                     WriteTies{keep.keys, keep.is_candidate, keep.ids, shuffle,
                                               last.key, ties_.open(agents.size())});
      keep.last_luck = static_cast<std::uint32_t>(ties_.find(most - 1 - last.below, ties).key);
    }
  }
  epoch_ = none;
  const Index count =
      selection_.count("throng::shortlist::count", most > 0 ? agents.size() : 0, keep);
  chosen_.resize(0);
  if (count > chosen_.capacity()) chosen_.reserve(ColumnStore::with_headroom(count));
  chosen_.resize(count);
  keep.chosen = chosen_.front();
  selection_.for_each("throng::shortlist::copy", keep, keep);
  by_id_.copy_by_id(chosen_);
  put_in_order(shuffle);
  epoch_ = simulation_->epoch();
}

void ShortlistCore::put_in_order(IdShuffle shuffle) {
  const ColumnStore& all = by_id_.in_id_order;
  digits_.resize_with_headroom(all.size());
  places_.resize_with_headroom(all.size());
  ranks_.resize_with_headroom(all.size());
  places_.generate(OwnIndex{});
  for (int word = 0; word < 3; ++word) {
    const auto differing = reduce<BitsInUse>(
        all.executor(), "throng::shortlist::digits", all.size(),
        WriteRankingDigits{all.front(), places_.view(), shuffle, word, digits_.view()});
    if (differing.value != 0)
      sort_.sort(digits_, places_, static_cast<int>(std::bit_width(differing.value)));
  }
  for_each(all.executor(), "throng::shortlist::ranks", all.size(),
           NoteRanks{places_.view(), ranks_.view()});
}

ShortlistView ShortlistCore::current() const {
  if (epoch_ != simulation_->epoch())
    throw Error(
        "a Shortlist lasts for the step in which it is made, since checkpoints do not hold "
        "it; make it again, or note the ranks in a field of the agents");
  return {by_id_.ids.lookup(), ranks_.view(), places_.view()};
}

}  // namespace throng::detail
