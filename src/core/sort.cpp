#include <throng/core/sort.hpp>

#include <throng/core/lanes.hpp>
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

/// A counter for each value of a digit, and the digit of the key that each lane has.
template <class Lanes>
struct DigitCounters {
  Index counters[1 << Lanes::Traits::radix_bits];
  Index digits[Lanes::width];
};

/// Counts each value of a digit in a chunk of keys.
struct CountDigits {
  template <class Lanes>
  using Scratch = DigitCounters<Lanes>;

  RadixDigit digit;

  template <class Lanes>
  THRONG_FUNCTION Index operator()(const Lanes& lanes, Chunk chunk, Scratch<Lanes>& scratch) const {
    Index* counts = scratch.counters;
    lanes.each(digit.values(), [&](Index d) { counts[d] = 0; });
    lanes.each(chunk.end - chunk.begin,
               [&](Index i) { lanes.increment(counts[digit.of(chunk.begin + i)]); });
    lanes.each(digit.values(),
               [&](Index d) { digit.counts(d * digit.chunks + chunk.index) = counts[d]; });
    return 0;
  }
};

/// Moves a chunk's keys and values to their places by one digit.
struct ScatterByDigit {
  template <class Lanes>
  using Scratch = DigitCounters<Lanes>;

  RadixDigit digit;
  View<const Index> values;
  View<std::uint32_t> sorted_keys;
  View<Index> sorted_values;

  template <class Lanes>
  THRONG_FUNCTION Index operator()(const Lanes& lanes, Chunk chunk, Scratch<Lanes>& scratch) const {
    Index* next = scratch.counters;
    Index* digits = scratch.digits;
    lanes.each(digit.values(),
               [&](Index d) { next[d] = digit.counts(d * digit.chunks + chunk.index); });
    for (Index first = chunk.begin; first < chunk.end; first += Lanes::width) {
      const Index keys = Lanes::width == 1 ? 1 : min(Lanes::width, chunk.end - first);
      lanes.each(keys, [&](Index lane) { digits[lane] = digit.of(first + lane); });
      lanes.each(keys, [&](Index lane) {
        // Lanes with the same digit keep their order.
        Index to = next[digits[lane]];
        for (int other = 0; other < Lanes::width - 1; ++other)
          to += (other < lane) & (digits[other] == digits[lane]);
        sorted_keys(to) = digit.keys(first + lane);
        sorted_values(to) = values(first + lane);
      });
      lanes.each(keys, [&](Index lane) { lanes.increment(next[digits[lane]]); });
    }
    return 0;
  }
};

/// Moves one key and its value to their place, which is the number of keys that come before.
struct PlaceByRank {
  View<const std::uint32_t> keys;
  View<const Index> values;
  View<std::uint32_t> sorted_keys;
  View<Index> sorted_values;
  std::uint32_t mask;

  template <class Lanes>
  THRONG_FUNCTION Index operator()(const Lanes& lanes, Chunk one, NoScratch /*scratch*/) const {
    const auto order_of = [&](Index i) { return std::uint64_t{keys(i) & mask} << 32 | i; };
    const std::uint64_t own = order_of(one.index);
    const Index rank = lanes.sum(0, static_cast<Index>(keys.size()),
                                 [&](Index i) { return order_of(i) < own ? 1 : 0; });
    lanes.each(1, [&](Index /*only*/) {
      sorted_keys(rank) = keys(one.index);
      sorted_values(rank) = values(one.index);
    });
    return 0;
  }
};

RadixSort::RadixSort(const Executor& executor)
    : spare_keys_(executor, "throng::sort::keys"),
      spare_values_(executor, "throng::sort::values"),
      counts_(executor, "throng::sort::counts") {}

void RadixSort::sort(Array<std::uint32_t>& keys, Array<Index>& values, int bits) {
  if (keys.size() < 2 || bits == 0) return;
  const Executor& executor = keys.executor();
  const bool gpu = executor.launcher().gpu.has_value();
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
  if (ranks_directly(keys)) {
    // Made now, so that a steady run does not allocate when its keys first are more.
    counts_.reserve(2 * (GpuTraits::few_keys / GpuTraits::radix_chunk) << GpuTraits::radix_bits);
    for_each_by_lanes(executor, "throng::sort::rank", Chunks{keys.size(), 1},
                      PlaceByRank{keys.view(), values.view(), spare_keys_.view(),
                                  spare_values_.view(), ~0U >> (32 - bits)});
    std::swap(keys, spare_keys_);
    std::swap(values, spare_values_);
    return;
  }
  for (int pass = 0, shift = 0; pass < passes; ++pass) {
    const int width = divide_up(bits - shift, passes - pass);
    counts_.resize_with_headroom(chunks.count() << width);
    const RadixDigit digit{keys.view(), counts_.view(), chunks.count(), shift, width};
    for_each_by_lanes(executor, "throng::sort::count", chunks, CountDigits{digit});
    start_exclusive_scan("throng::sort::scan", counts_);
    for_each_by_lanes(
        executor, "throng::sort::scatter", chunks,
        ScatterByDigit{digit, values.view(), spare_keys_.view(), spare_values_.view()});
    std::swap(keys, spare_keys_);
    std::swap(values, spare_values_);
    shift += width;
  }
}

}  // namespace throng::detail
