// The order of turns on a CPU. Keys are uniform, so their top bits deal the turns into groups that
// fit the cache, two radix passes over the next bits sort each nearly, and insertion does the rest.
#include "blocks.hpp"

#include <throng/core/scan.hpp>

#include <algorithm>
#include <numeric>

namespace throng::detail {

/// Counts the turns of each group in a chunk of slots or, if `Places`, puts them there.
template <bool Places>
struct DealTurns {
  View<const SlotPlace> places;
  IdShuffle shuffle;
  /// Empty if the shuffle gives the keys.
  View<const std::uint32_t> keys;
  BandCut cut;
  Index chunks;
  /// Group by group, so that one scan places them all.
  View<Index> counts;
  View<QueuedTurn> turns;

  void operator()(CpuTraits /*traits*/, Chunk chunk) const {
    constexpr int batch = CpuTraits::batch;
    Index next[BandCut::most_groups];
    for (Index group = 0; group < cut.groups(); ++group)
      next[group] = Places && cut.groups() > 1 ? counts(group * chunks + chunk.index) : 0;
    for (Index first = chunk.begin; first < chunk.end; first += batch) {
      const int size = min(batch, chunk.end - first);
      const SlotPlace* const some = &places(first);
      std::uint32_t own[batch];
      Index groups[batch];
      THRONG_VECTORISE
      for (int i = 0; i < size; ++i) own[i] = ~shuffle(some[i].id);
      for (int i = 0; i < size && keys.size() > 0; ++i) own[i] = keys(first + i);
      THRONG_VECTORISE
      for (int i = 0; i < size; ++i) groups[i] = static_cast<Index>(own[i] >> 1 >> (31 - cut.bits));
      if (cut.bands > 1) {
        THRONG_VECTORISE
        for (int i = 0; i < size; ++i)
          groups[i] += cut.band_of(cut.blocks.of(some[i].cell).y) << cut.bits;
      }
      for (int i = 0; i < size; ++i) {
        const Index place = cut.groups() > 1 ? next[groups[i]]++ : first + i;
        if constexpr (Places) turns(place) = {first + i, own[i], some[i].cell, some[i].id};
      }
    }
    for (Index group = 0; group < cut.groups() && !Places; ++group)
      counts(group * chunks + chunk.index) = next[group];
  }
};

/// Sorts one group by the bits of its keys below the top `known`.
struct SortGroup {
  GroupedTurns groups;
  View<QueuedTurn> spare;
  int known, digit;

  void operator()(CpuTraits /*traits*/, Chunk one) const {
    const TurnRun run = groups.of(one.index, one.index + 1);
    const Index size = run.end - run.begin;
    if (size < 2) return;
    QueuedTurn at_hand[4096];
    QueuedTurn* const turns = &groups.turns(run.begin);
    QueuedTurn* const other = size <= std::ssize(at_hand) ? at_hand : &spare(run.begin);
    const int high = 32 - known - digit, low = max(0, high - digit);
    const std::uint32_t values = 1U << digit, mask = values - 1;
    Index lows[1 << CpuTraits::radix_bits], highs[1 << CpuTraits::radix_bits];
    std::fill_n(lows, values, 0);
    std::fill_n(highs, values, 0);
    for (Index i = 0; i < size; ++i) {
      ++lows[turns[i].key >> low & mask];
      ++highs[turns[i].key >> high & mask];
    }
    std::exclusive_scan(lows, lows + values, lows, 0);
    std::exclusive_scan(highs, highs + values, highs, 0);
    for (Index i = 0; i < size; ++i) other[lows[turns[i].key >> low & mask]++] = turns[i];
    for (Index i = 0; i < size; ++i) turns[highs[other[i].key >> high & mask]++] = other[i];
    for (Index i = 1; i < size; ++i) {
      for (Index j = i; j > 0 && turns[j - 1].key > turns[j].key; --j)
        std::swap(turns[j - 1], turns[j]);
    }
  }
};

/// Gives each slot a key that rises with its rank, and that is spread as a shuffle's is.
struct KeyOfRank {
  View<const Index> slots;
  View<std::uint32_t> keys;
  std::uint32_t spacing;
  THRONG_FUNCTION void operator()(Index rank) const { keys(slots(rank)) = rank * spacing; }
};

GroupedTurns TurnOrder::sort_in_groups(const Ranking& ranking, const BandCut& cut) {
  const Executor& executor = turns_.executor();
  const Index size = ranking.lists.first_born;
  keys_.resize(0);
  if (ranking.priorities.size() > 0) {
    rank(ranking);
    for_each(executor, "throng::sequential::keys", size,
             KeyOfRank{slots_.view(), keys_.view(), UINT32_MAX / size});
  }
  const Chunks chunks{size, CpuTraits::radix_chunk};
  turns_.resize_with_headroom(size);
  spare_.resize_with_headroom(size);
  counts_.resize_with_headroom(cut.groups() * chunks.count());
  const auto deal = [&]<bool Places>(const char* label, std::bool_constant<Places> /*places*/) {
    launch_on_cpu(executor, label, chunks,
                  DealTurns<Places>{ranking.lists.places, ranking.shuffle, keys_.view(), cut,
                                    chunks.count(), counts_.view(), turns_.view()});
  };
  if (cut.groups() > 1) {
    deal("throng::sequential::count", std::false_type{});
    start_exclusive_scan("throng::sequential::scan", counts_);
  }
  deal("throng::sequential::deal", std::true_type{});
  GroupedTurns groups{turns_.view(), counts_.view(), chunks.count()};
  const auto bits = static_cast<int>(std::bit_width(static_cast<std::uint32_t>(size >> cut.bits)));
  launch_on_cpu(executor, "throng::sequential::sort", {cut.groups(), 1},
                SortGroup{groups, spare_.view(), cut.bits,
                          min((bits + (cut.bands > 1 ? 3 : 5)) / 2, CpuTraits::radix_bits)});
  return groups;
}

}  // namespace throng::detail
