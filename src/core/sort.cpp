#include <throng/core/sort.hpp>

#include <throng/core/scan.hpp>

#include <bit>

namespace throng::detail {

/// One digit of the keys. Its counts are stored digit by digit, so that one scan places them all.
struct RadixDigit {
  View<const std::uint32_t> keys;
  View<Index> counts;
  Index chunks;
  int shift, bits;

  THRONG_FUNCTION Index values() const { return 1 << bits; }
  THRONG_FUNCTION Index of(Index i) const {
    return static_cast<Index>(keys(i) >> shift) & (values() - 1);
  }
};

/// Counts each value of a digit in a chunk of keys.
struct CountDigits {
  RadixDigit digit;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    Index counts[1 << Traits::radix_bits];
    for (Index d = 0; d < digit.values(); ++d) counts[d] = 0;
    for (Index i = chunk.begin; i < chunk.end; ++i) ++counts[digit.of(i)];
    for (Index d = 0; d < digit.values(); ++d)
      digit.counts(d * digit.chunks + chunk.index) = counts[d];
  }
};

/// Moves a chunk's keys and values to their places by one digit.
struct ScatterByDigit {
  RadixDigit digit;
  View<const Index> values;
  View<std::uint32_t> sorted_keys;
  View<Index> sorted_values;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    Index next[1 << Traits::radix_bits];
    for (Index d = 0; d < digit.values(); ++d)
      next[d] = digit.counts(d * digit.chunks + chunk.index);
    for (Index i = chunk.begin; i < chunk.end; ++i) {
      const Index to = next[digit.of(i)]++;
      sorted_keys(to) = digit.keys(i);
      sorted_values(to) = values(i);
    }
  }
};

RadixSort::RadixSort(const Executor& executor)
    : spare_keys_(executor, "throng::sort::keys"),
      spare_values_(executor, "throng::sort::values"),
      counts_(executor, "throng::sort::counts") {}

void RadixSort::sort(Array<std::uint32_t>& keys, Array<Index>& values, int bits) {
  if (keys.size() < 2 || bits == 0) return;
  const Executor& executor = keys.executor();
  const bool gpu = executor.place().gpu.has_value();
  const Chunks chunks{keys.size(), gpu ? GpuTraits::radix_chunk : CpuTraits::radix_chunk};
  // Few keys are sorted sooner in more passes with fewer counters.
  const int worthwhile =
      static_cast<int>(std::bit_width(static_cast<std::uint32_t>(keys.size()))) + 2;
  const int passes =
      divide_up(bits, min(worthwhile, gpu ? GpuTraits::radix_bits : CpuTraits::radix_bits));
  // The arrays trade places, so a spare that is smaller would soon have to grow.
  spare_keys_.reserve(keys.capacity());
  spare_values_.reserve(values.capacity());
  spare_keys_.resize(keys.size());
  spare_values_.resize(keys.size());
  for (int pass = 0, shift = 0; pass < passes; ++pass) {
    const int width = divide_up(bits - shift, passes - pass);
    counts_.resize_with_headroom(chunks.count() << width);
    const RadixDigit digit{keys.view(), counts_.view(), chunks.count(), shift, width};
    for_each_chunk(executor, "throng::sort::count", chunks, CountDigits{digit});
    exclusive_scan("throng::sort::scan", counts_);
    for_each_chunk(executor, "throng::sort::scatter", chunks,
                   ScatterByDigit{digit, values.view(), spare_keys_.view(), spare_values_.view()});
    std::swap(keys, spare_keys_);
    std::swap(values, spare_values_);
    shift += width;
  }
}

}  // namespace throng::detail
