#include <throng/core/key_index.hpp>

#include <bit>

namespace throng::detail {

/// The kernel of find_starts().
struct FindBucketStarts {
  View<const std::uint32_t> keys;
  View<Index> starts;
  int shift;

  THRONG_FUNCTION Index start_of(Index bucket, Index from) const {
    const auto size = static_cast<Index>(keys.size());
    if (bucket + 1 == static_cast<Index>(starts.size())) return size;
    return lower_bound(keys, from, size, static_cast<std::uint32_t>(bucket) << shift);
  }

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk buckets) const {
    const Index first = start_of(buckets.begin, 0);
    for (Index bucket = buckets.begin; bucket < buckets.end; ++bucket) starts(bucket) = first;
    if (buckets.end - buckets.begin == 1) return;
    for (Index i = first, end = start_of(buckets.end - 1, first); i < end; ++i)
      starts((keys(i) >> shift) + 1) = i + 1;
    for (Index bucket = buckets.begin, start = first; bucket < buckets.end; ++bucket)
      starts(bucket) = start = max(start, starts(bucket));
  }
};

void find_starts(const char* label, const View<const std::uint32_t>& keys, int shift,
                 Array<Index>& starts) {
  for_each_chunk(starts.executor(), label, chunks_of(starts.executor(), starts.size()),
                 FindBucketStarts{keys, starts.view(), shift});
}

KeyIndex::KeyIndex(const Executor& executor)
    : keys_(executor, "throng::key_index::keys"),
      rows_(executor, "throng::key_index::rows"),
      starts_(executor, "throng::key_index::starts"),
      sort_(executor) {}

void KeyIndex::sort_written(BitsInUse used, bool are_in_order) {
  bits_ = static_cast<int>(std::bit_width(used.value));
  if (!are_in_order) sort_.sort(keys_, rows_, bits_);
}

void KeyIndex::index(bool fine) {
  // Two to four keys a bucket, if they are spread evenly.
  const auto wanted = static_cast<int>(std::bit_width(static_cast<std::uint32_t>(keys_.size())));
  const int bucket_bits = min(bits_, max(1, fine ? min(wanted + 2, 30) : wanted - 2));
  shift_ = bits_ - bucket_bits;
  starts_.resize((1 << bucket_bits) + 1);
  find_starts("throng::key_index::index", keys(), shift_, starts_);
}

}  // namespace throng::detail
