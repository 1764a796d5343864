#include <throng/core/scan.hpp>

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

template <class Space>
static Index scan_on(const Space& space, const std::string& label, Array<Index>& counts) {
  Index total = 0;
  Kokkos::parallel_scan(
      label, Kokkos::RangePolicy<Space, Kokkos::IndexType<Index>>(space, 0, counts.size()),
      ExclusiveScan{counts.view()}, total);
  return total;
}

Index exclusive_scan(const char* label, Array<Index>& counts) {
  const Place& place = counts.executor().place();
  if (counts.size() == 0) return 0;
  thread_local std::string name;
  name = label;
  const MemoryAccess access(place);
  if (place.gpu) return scan_on(*place.gpu, name, counts);
#ifdef KOKKOS_ENABLE_SERIAL
  // A parallel scan reads everything twice, and runs on Kokkos's whole pool or not at all.
  const Kokkos::DefaultHostExecutionSpace pool;
  if (place.threads < max(3, pool.concurrency()) || !pool_is_worthwhile(place, counts.size())) {
    return scan_on(Kokkos::Serial(), name, counts);
  }
#endif
  return scan_on(Kokkos::DefaultHostExecutionSpace(), name, counts);
}

}  // namespace throng::detail
