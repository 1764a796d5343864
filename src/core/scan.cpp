#include <throng/core/scan.hpp>

#include <throng/core/lanes.hpp>

namespace throng::detail {

/// The elements of an array, as terms of a sum.
struct Elements {
  View<const Index> values;
  THRONG_FUNCTION Index operator()(Index i) const { return values(i); }
};

/// Scans one chunk, from the total of those before it.
struct ScanChunk {
  View<Index> counts;
  View<const Index> totals;

  template <class Lanes>
  THRONG_FUNCTION Index operator()(const Lanes& lanes, Chunk chunk, NoScratch /*scratch*/) const {
    const Index first = sum_before(lanes, chunk, totals);
    // A lane also reads its neighbour's count, but all have done so before any writes.
    lanes.scan(
        chunk, [&](Index i) { return counts(i); },
        [&](Index i, Index before, Index /*own*/) { counts(i) = first + before; });
    return 0;
  }
};

/// Kokkos's own scan takes a GPU several times the instructions and always waits for its sum. On a
/// CPU it takes all threads or one.
static Index scan(const char* label, Array<Index>& counts, bool wants_sum) {
  const Executor& executor = counts.executor();
  constexpr Index most_on_cpu = 256;
  Index on_host[most_on_cpu];
  // Several chunks are read twice, which two threads do not make up for.
  const Index shares = executor.threads() < 3 ? 1 : min(most_on_cpu, 4 * executor.threads());
  Chunks chunks{counts.size(), max(executor.launcher().chunk, divide_up(counts.size(), shares))};
  View<Index> totals(on_host, most_on_cpu);
  if (executor.launcher().gpu) {
    chunks = few_chunks_of(executor, counts.size());
    totals = executor.launcher().results->chunk_totals(chunks.count());
  }
  Index sum = 0;
  if (chunks.count() > 1 || wants_sum)
    sum = for_each_by_lanes(executor, label, chunks, SumChunks<Elements>{{counts.view()}, totals},
                            wants_sum);
  for_each_by_lanes(executor, label, chunks, ScanChunk{counts.view(), totals});
  return sum;
}

Index exclusive_scan(const char* label, Array<Index>& counts) { return scan(label, counts, true); }

void start_exclusive_scan(const char* label, Array<Index>& counts) { scan(label, counts, false); }

}  // namespace throng::detail
