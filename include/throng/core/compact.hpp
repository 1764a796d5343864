#pragma once

#include <throng/core/lanes.hpp>
#include <throng/core/scan.hpp>

#if defined(__AVX512F__) && !defined(THRONG_DETAIL_DEVICE_PASS)
#define THRONG_DETAIL_AVX512
#include <immintrin.h>
#endif

namespace throng::detail {

/// The position of the lowest bit that is set.
THRONG_FUNCTION int lowest_bit(std::uint32_t bits) {
#ifdef __CUDA_ARCH__
  return __ffs(static_cast<int>(bits)) - 1;
#else
  return __builtin_ctz(bits);
#endif
}

THRONG_FUNCTION int lowest_bit(std::uint64_t bits) {
#ifdef __CUDA_ARCH__
  return __ffsll(static_cast<long long>(bits)) - 1;
#else
  return __builtin_ctzll(bits);
#endif
}

/// The number of bits that are set. In plain arithmetic, since that vectorises everywhere.
THRONG_FUNCTION int count_bits(std::uint32_t bits) {
  bits -= bits >> 1 & 0x55555555U;
  bits = (bits & 0x33333333U) + (bits >> 2 & 0x33333333U);
  bits = (bits + (bits >> 4)) & 0x0F0F0F0FU;
  bits += bits >> 8;
  return static_cast<int>((bits + (bits >> 16)) & 0x3F);
}

/// A bit for each i below 16 for which test(i) holds.
template <class Test>
THRONG_FUNCTION std::uint32_t bits_where(const Test& test) {
#ifdef THRONG_DETAIL_AVX512
  alignas(64) std::int32_t flags[16];
  THRONG_VECTORISE
  for (int i = 0; i < 16; ++i) flags[i] = test(i) ? -1 : 0;
  const __m512i group = _mm512_load_si512(flags);
  return _mm512_test_epi32_mask(group, group);
#else
  std::uint32_t bits = 0;
  THRONG_VECTORISE
  for (int i = 0; i < 16; ++i) bits |= (test(i) ? 1U : 0U) << i;
  return bits;
#endif
}

/// Writes `first` + i for each of the 16 bits i that is set, and returns how many. It may write to
/// all 16 places.
THRONG_FUNCTION int list_bits(std::uint32_t bits, Index first, Index* list) {
#ifdef THRONG_DETAIL_AVX512
  // No compiler finds this instruction by itself.
  const __m512i lanes = _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const __m512i indices = _mm512_add_epi32(lanes, _mm512_set1_epi32(first));
  _mm512_storeu_si512(list,
                      _mm512_mask_compress_epi32(indices, static_cast<__mmask16>(bits), indices));
  return __builtin_popcount(bits);
#else
  int count = 0;
  for (; bits != 0; bits &= bits - 1) list[count++] = first + lowest_bit(bits);
  return count;
#endif
}

/// Writes those of 16 values whose bit is set. It may write to all 16 places.
template <class T>
THRONG_FUNCTION void list_values(std::uint32_t bits, const T* values, T* list) {
#ifdef THRONG_DETAIL_AVX512
  if constexpr (sizeof(T) == 4) {
    const __m512i all = _mm512_loadu_si512(values);
    _mm512_storeu_si512(list, _mm512_mask_compress_epi32(all, static_cast<__mmask16>(bits), all));
    return;
  }
#endif
  for (; bits != 0; bits &= bits - 1) *list++ = values[lowest_bit(bits)];
}

/// Writes the i in [begin, end) for which keep(i) holds to `kept`, in order, and returns how many.
/// It has no branch on `keep`, which in a simulation is as good as random.
template <int Size, class Keep>
THRONG_FUNCTION int pick(Index begin, Index end, const Keep& keep, Index (&kept)[Size]) {
  const int size = end - begin;
  std::int32_t flags[Size];
  THRONG_VECTORISE
  for (int i = 0; i < size; ++i) flags[i] = keep(begin + i) ? 1 : 0;
  int count = 0;
  int i = 0;
#ifdef THRONG_DETAIL_AVX512
  for (; Size >= 16 && i + 16 <= size; i += 16) {
    const __m512i group = _mm512_loadu_si512(flags + i);
    count += list_bits(_mm512_test_epi32_mask(group, group), begin + i, kept + count);
  }
#endif
  for (; i < size; ++i) {
    kept[count] = begin + i;
    count += flags[i];
  }
  return count;
}

/// Some selected elements, in order. `rank` elements were selected before them.
struct Batch {
  const Index* items;
  int size;
  Index rank;
};

/// Calls body(traits, batch) for the elements of `chunk` that `keep` selects.
template <class Traits, class Keep, class Body>
THRONG_FUNCTION void for_each_picked(Chunk chunk, Index rank, const Keep& keep, const Body& body) {
  for (Index begin = chunk.begin, end = 0; begin < chunk.end; begin = end) {
    end = begin + min(Traits::batch, chunk.end - begin);
    Index items[Traits::batch];
    const int size = pick(begin, end, keep, items);
    body(Traits{}, Batch{items, size, rank});
    rank += size;
  }
}

/// 1 for each selected element, else 0.
template <class Keep>
struct OneIfSelected {
  Keep keep;
  THRONG_FUNCTION Index operator()(Index i) const { return keep(i) ? 1 : 0; }
};

/// Calls emit(i, rank) for the selected elements of each chunk.
template <class Keep, class Emit>
struct VisitSelected {
  Keep keep;
  Emit emit;
  View<const Index> counts;

  template <class Lanes>
  THRONG_FUNCTION Index operator()(const Lanes& lanes, Chunk chunk, NoScratch /*scratch*/) const {
    const Index rank = sum_before(lanes, chunk, counts);
    if constexpr (Lanes::width == 1) {
      for_each_picked<CpuTraits>(chunk, rank, keep, [&](CpuTraits /*traits*/, Batch batch) {
        THRONG_VECTORISE
        for (int i = 0; i < batch.size; ++i) emit(batch.items[i], batch.rank + i);
      });
    } else if (counts(chunk.index) > 0) {
      lanes.scan(chunk, OneIfSelected<const Keep&>{keep},
                 [&](Index i, Index before, Index selected) {
                   if (selected != 0) emit(i, rank + before);
                 });
    }
    return 0;
  }
};

/// Stream compaction in two steps, so that the caller can size its output between them.
class Selection {
 public:
  explicit Selection(const Executor& executor) : counts_(executor, "throng::select::counts") {}

  void reserve(Index size) {
    // Chunks grow in steps, so a smaller size can have somewhat more of them.
    counts_.reserve(2 * few_chunks_of(counts_.executor(), size).count());
  }

  /// How many of the i below `size` satisfy keep(i).
  template <class Keep>
  Index count(const char* label, Index size, const Keep& keep) {
    return selected_ = count_chunks(label, size, keep, true);
  }

  /// The same where the caller knows the answer, so that the host need not wait for a GPU.
  template <class Keep>
  void count_known(const char* label, Index size, const Keep& keep, Index selected) {
    count_chunks(label, size, keep, false);
    selected_ = selected;
  }

  /// Calls emit(i, rank) for the elements just counted. `keep` must answer as it did then.
  template <class Keep, class Emit>
  void for_each(const char* label, const Keep& keep, const Emit& emit) const {
    if (selected_ == 0) return;
    for_each_by_lanes(counts_.executor(), label, chunks_,
                      VisitSelected<Keep, Emit>{keep, emit, counts_.view()});
  }

 private:
  template <class Keep>
  Index count_chunks(const char* label, Index size, const Keep& keep, bool wants_sum) {
    chunks_ = few_chunks_of(counts_.executor(), size);
    counts_.resize(chunks_.count());
    return for_each_by_lanes(counts_.executor(), label, chunks_,
                             SumChunks<OneIfSelected<Keep>>{{keep}, counts_.view()}, wants_sum);
  }

  /// The selected elements of each chunk.
  Array<Index> counts_;
  Chunks chunks_;
  Index selected_ = 0;
};

/// Selects the elements that are not 0.
template <class T>
struct IsNonZero {
  View<const T> values;
  THRONG_FUNCTION bool operator()(Index i) const { return values(i) != 0; }
};

/// Writes each selected index at its rank.
struct ListIndices {
  View<Index> list;
  THRONG_FUNCTION void operator()(Index i, Index rank) const { list(rank) = i; }
};

}  // namespace throng::detail
