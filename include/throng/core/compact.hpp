#pragma once

#include <throng/core/scan.hpp>

#if defined(__AVX512F__) && !defined(__CUDACC__) && !defined(THRONG_DETAIL_DEVICE_PASS)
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

/// Counts the selected elements of each chunk.
template <class Keep>
struct CountSelected {
  Keep keep;
  View<Index> counts;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    Index count = 0;
    THRONG_VECTORISE
    for (Index i = chunk.begin; i < chunk.end; ++i) count += keep(i) ? 1 : 0;
    counts(chunk.index) = count;
  }
};

/// Hands the selected elements of each chunk to a body, batch by batch.
template <class Keep, class Body>
struct VisitSelected {
  Keep keep;
  Body body;
  View<const Index> ranks;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    for_each_picked<Traits>(chunk, ranks(chunk.index), keep, body);
  }
};

/// Calls emit(i, rank) for each element of a batch.
template <class Emit>
struct EachOfBatch {
  Emit emit;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Batch batch) const {
    THRONG_VECTORISE
    for (int i = 0; i < batch.size; ++i) emit(batch.items[i], batch.rank + i);
  }
};

/// Stream compaction in two steps, so that the caller can size its output between them.
class Selection {
 public:
  explicit Selection(const Executor& executor) : ranks_(executor, "throng::select::ranks") {}

  void reserve(Index size) { ranks_.reserve(chunks_of(ranks_.executor(), size).count()); }

  /// How many of the i below `size` satisfy keep(i).
  template <class Keep>
  Index count(const char* label, Index size, const Keep& keep) {
    chunks_ = chunks_of(ranks_.executor(), size);
    ranks_.resize(chunks_.count());
    for_each_chunk(ranks_.executor(), label, chunks_, CountSelected<Keep>{keep, ranks_.view()});
    return exclusive_scan("throng::select::scan", ranks_);
  }

  /// Calls body(traits, batch) for the elements just counted. `keep` must answer as it did then.
  template <class Keep, class Body>
  void for_each_batch(const char* label, const Keep& keep, const Body& body) const {
    for_each_chunk(ranks_.executor(), label, chunks_,
                   VisitSelected<Keep, Body>{keep, body, ranks_.view()});
  }

  /// Calls emit(i, rank) likewise.
  template <class Keep, class Emit>
  void for_each(const char* label, const Keep& keep, const Emit& emit) const {
    for_each_batch(label, keep, EachOfBatch<Emit>{emit});
  }

 private:
  Array<Index> ranks_;
  Chunks chunks_;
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
