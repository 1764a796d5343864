#include <throng/core/scan.hpp>

#include <throng/core/lanes.hpp>

namespace throng::detail {

/// The body of Kokkos's parallel_scan, in place.
struct ExclusiveScan {
  View<Index> counts;

  KOKKOS_INLINE_FUNCTION void operator()(Index i, Index& before, bool final) const {
    const Index count = counts(i);
    if (final) counts(i) = before;
    before += count;
  }
};

/// The elements of an array, as terms of a sum.
struct Elements {
  View<const Index> values;
  THRONG_FUNCTION Index operator()(Index i) const { return values(i); }
};

/// Scans one chunk in a warp, from the total of those before it.
struct ScanChunk {
  View<Index> counts;
  View<const Index> totals;

  template <class Lanes>
  THRONG_FUNCTION Index operator()([[maybe_unused]] const Lanes& lanes,
                                   [[maybe_unused]] Chunk chunk, NoScratch /*scratch*/) const {
    if constexpr (Lanes::width > 1) {
      const Index first = sum_before(lanes, chunk, totals);
      // A lane also reads its neighbour's count, but all have done so before any writes.
      lanes.scan(
          chunk, [&](Index i) { return counts(i); },
          [&](Index i, Index before, Index /*own*/) { counts(i) = first + before; });
    }
    return 0;
  }
};

/// Kokkos's own scan takes a GPU several times the instructions, and always waits for its sum.
static Index scan_in_warps(const char* label, Array<Index>& counts, bool wants_sum) {
  const Executor& executor = counts.executor();
  const Chunks chunks = few_chunks_of(executor, counts.size());
  const View<Index> totals = executor.launcher().results->chunk_totals(chunks.count());
  Index sum = 0;
  if (chunks.count() > 1 || wants_sum)
    sum = for_each_by_lanes(executor, label, chunks, SumChunks<Elements>{{counts.view()}, totals},
                            wants_sum);
  for_each_by_lanes(executor, label, chunks, ScanChunk{counts.view(), totals});
  return sum;
}

template <class Space>
static Index scan_on(const Space& space, const std::string& label, Array<Index>& counts) {
  Index total = 0;
  Kokkos::parallel_scan(
      label, Kokkos::RangePolicy<Space, Kokkos::IndexType<Index>>(space, 0, counts.size()),
      ExclusiveScan{counts.view()}, total);
  return total;
}

Index exclusive_scan(const char* label, Array<Index>& counts) {
  const Executor& executor = counts.executor();
  if (counts.size() == 0) return 0;
  if (has_gpu && executor.launcher().gpu) return scan_in_warps(label, counts, true);
  thread_local std::string name;
  name = label;
  const MemoryAccess access(executor);

#ifdef KOKKOS_ENABLE_SERIAL
  // A parallel scan reads everything twice, and runs on Kokkos's whole pool or not at all.
  const Kokkos::DefaultHostExecutionSpace pool;
  if (executor.threads() < max(3, pool.concurrency()) ||
      !pool_is_worthwhile(executor, counts.size())) {
    return scan_on(Kokkos::Serial(), name, counts);
  }
#endif
  return scan_on(Kokkos::DefaultHostExecutionSpace(), name, counts);
}

void start_exclusive_scan(const char* label, Array<Index>& counts) {
  if (has_gpu && counts.executor().launcher().gpu) {
    scan_in_warps(label, counts, false);
  } else {
    exclusive_scan(label, counts);
  }
}

}  // namespace throng::detail
