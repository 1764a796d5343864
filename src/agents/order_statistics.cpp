#include <throng/agents/detail/order_statistics.hpp>

#include <throng/core/compact.hpp>
#include <throng/distributed/seam/ranks.hpp>

#include <bit>

namespace throng::detail {

/// The keys of a span, in as many equal bins as a GPU's result has room for.
struct KeyBins {
  static constexpr int bits = 5;
  KeySpan span;
  Index counts[1 << bits] = {};

  THRONG_FUNCTION void join(const KeyBins& other) {
    span.join(other.span);
    for (int bin = 0; bin < 1 << bits; ++bin) counts[bin] += other.counts[bin];
  }
};

/// Counts the keys from `low` to `high` in their bins.
struct CountKeysInBins {
  View<const std::uint64_t> keys;
  std::uint64_t low, high;
  int shift;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk, KeyBins& bins) const {
    for_each_picked<Traits>(
        chunk, 0, [&](Index i) { return keys(i) - low <= high - low; },
        [&](Traits /*traits*/, Batch batch) {
          KeySpan span;
          for (int i = 0; i < batch.size; ++i) {
            const std::uint64_t key = keys(batch.items[i]);
            span.note_if(true, key);
            ++bins.counts[(key - low) >> shift];
          }
          bins.span.join(span);
        });
  }
};

/// Finds the span of the keys above one.
struct SpanAbove {
  View<const std::uint64_t> keys;
  std::uint64_t floor;
  THRONG_FUNCTION void operator()(Index i, KeySpan& span) const {
    span.note_if(keys(i) > floor, keys(i));
  }
};

KeyFinder::KeyFinder(const Executor& executor) : keys_(executor, "throng::order::keys") {}

View<std::uint64_t> KeyFinder::open(Index rows) {
  keys_.resize_with_headroom(rows);
  return keys_.view();
}

FoundKey KeyFinder::find(Index place, KeySpan span) {
  const Executor& executor = keys_.executor();
  Index below = 0;
  while (span.low < span.high) {
    const int shift =
        max(0, static_cast<int>(std::bit_width(span.high - span.low)) - KeyBins::bits);
    const KeyBins bins = executor.ranks().join(
        reduce_chunks<KeyBins>(executor, "throng::order::bins", chunks_of(executor, keys_.size()),
                               CountKeysInBins{keys(), span.low, span.high, shift}));
    std::uint64_t bin = 0;
    while (below + bins.counts[bin] <= place) below += bins.counts[bin++];
    const std::uint64_t first = span.low + (bin << shift);
    span = {max(first, bins.span.low),
            first + min(bins.span.high - first, (std::uint64_t{1} << shift) - 1), bins.counts[bin]};
  }
  return {span.low, below, span.count};
}

std::uint64_t KeyFinder::next_after(std::uint64_t key) const {
  return reduce_over_ranks<KeySpan>(keys_.executor(), "throng::order::next", keys_.size(),
                                    SpanAbove{keys(), key})
      .low;
}

}  // namespace throng::detail
