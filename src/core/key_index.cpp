#include <throng/core/key_index.hpp>

#include <bit>

namespace throng::detail {

/// Finds where each bucket begins among the sorted keys.
struct FindBucketStarts {
  View<const std::uint32_t> keys;
  View<Index> starts;
  int shift;

  THRONG_FUNCTION void operator()(Index bucket) const {
    const auto size = static_cast<Index>(keys.size());
    const bool last = bucket + 1 == static_cast<Index>(starts.size());
    starts(bucket) =
        last ? size : lower_bound(keys, 0, size, static_cast<std::uint32_t>(bucket) << shift);
  }
};

KeyIndex::KeyIndex(const Executor& executor)
    : keys_(executor, "throng::key_index::keys"),
      rows_(executor, "throng::key_index::rows"),
      starts_(executor, "throng::key_index::starts"),
      sort_(executor) {}

void KeyIndex::sort_written(BitsInUse used) {
  bits_ = static_cast<int>(std::bit_width(used.value));
  sort_.sort(keys_, rows_, bits_);
}

void KeyIndex::index() {
  // Two to four keys a bucket, if they are spread evenly.
  const auto wanted = static_cast<int>(std::bit_width(static_cast<std::uint32_t>(keys_.size())));
  const int bucket_bits = min(bits_, max(1, wanted - 2));
  shift_ = bits_ - bucket_bits;
  starts_.resize((1 << bucket_bits) + 1);
  for_each(keys_.executor(), "throng::key_index::index", starts_.size(),
           FindBucketStarts{keys(), starts_.view(), shift_});
}

}  // namespace throng::detail
