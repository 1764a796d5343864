#pragma once

#include <throng/core/detail/bit_lists.hpp>
#include <throng/core/lanes.hpp>
#include <throng/core/scan.hpp>

namespace throng::detail {

/// Writes the i in [begin, end) for which keep(i) holds to `kept`, in order, and returns how many.
/// It has no branch on `keep`, which in a simulation is as good as random.
template <int Size, class Keep>
THRONG_FUNCTION int pick(Index begin, Index end, const Keep& keep, Index (&kept)[Size]) {
  const int size = end - begin;
  std::int32_t flags[Size];
  THRONG_VECTORISE
  for (int i = 0; i < size; ++i) flags[i] = keep(begin + i) ? -1 : 0;
  int count = 0;
  int i = 0;
  for (; has_vector_lists && Size >= 16 && i + 16 <= size; i += 16)
    count += list_bits(sign_bits(flags + i), begin + i, kept + count);
  for (; i < size; ++i) {
    kept[count] = begin + i;
    count -= flags[i];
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
  bool in_batches;

  template <class Lanes>
  THRONG_FUNCTION Index operator()(const Lanes& lanes, Chunk chunk, NoScratch /*scratch*/) const {
    const Index rank = sum_before(lanes, chunk, counts);
    if constexpr (Lanes::width == 1) {
      if (in_batches) {
        for_each_picked<CpuTraits>(chunk, rank, keep, [&](CpuTraits /*traits*/, Batch batch) {
          THRONG_VECTORISE
          for (int i = 0; i < batch.size; ++i) emit(batch.items[i], batch.rank + i);
        });
        return 0;
      }
    }
    if (counts(chunk.index) > 0) {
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
    for_each_by_lanes(
        counts_.executor(), label, chunks_,
        VisitSelected<Keep, Emit>{keep, emit, counts_.view(),
                                  takes(counts_.executor().launcher().forms.batches)});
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
