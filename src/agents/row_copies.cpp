#include "row_copies.hpp"

#include <throng/core/compact.hpp>

namespace throng::detail {

/// Copies the rows that `order` lists, or all rows if it is empty. Column by column within a
/// chunk, so that few streams are open at a time.
struct CopyRows {
  ColumnBlock from, to;
  View<const int> widths;
  View<const Index> order;

  template <class T, class Traits>
  THRONG_FUNCTION void copy(Chunk chunk, int offset, int next_width) const {
    constexpr Index line = Traits::prefetch ? 16 : 1;
    const auto source = [&](Index row) { return order.data() == nullptr ? row : order(row); };
    const int next = offset + static_cast<int>(sizeof(T));
    Index row = chunk.begin;
    for (; order.data() != nullptr && line <= chunk.end - row; row += line) {
      // The hardware needs too long to pick up each column's stream by itself.
      if (Traits::prefetch) {
        prefetch(from.column<char>(next) + std::int64_t{order(row)} * next_width);
        prefetch(to.column<char>(next) + std::int64_t{row} * next_width);
      }
      if (Traits::prefetch && copy_nearby<T>(row, offset)) continue;
      for (Index i = row; i < row + line; ++i) to.at<T>(offset, i) = from.at<T>(offset, order(i));
    }
    for (; row < chunk.end; ++row) to.at<T>(offset, row) = from.at<T>(offset, source(row));
  }

  /// Agents barely move between steps, so most of 16 rows come from a window of 32, which one
  /// instruction permutes. Returns false if it has done nothing.
  template <class T>
  THRONG_FUNCTION bool copy_nearby([[maybe_unused]] Index row, [[maybe_unused]] int offset) const {
#ifdef THRONG_DETAIL_AVX512
    if constexpr (sizeof(T) == 4) {
      const Index first = order(row + 8) - 16;
      if (first < 0 || first > static_cast<Index>(order.size()) - 32) return false;
      const T* window = &from.at<T>(offset, first);
      const __m512i places =
          _mm512_sub_epi32(_mm512_loadu_si512(&order(row)), _mm512_set1_epi32(first));
      const __mmask16 strays = _mm512_cmpge_epu32_mask(places, _mm512_set1_epi32(32));
      __m512i values = _mm512_permutex2var_epi32(_mm512_loadu_si512(window), places,
                                                 _mm512_loadu_si512(window + 16));
      if (strays != 0) values = _mm512_mask_i32gather_epi32(values, strays, places, window, 4);
      _mm512_storeu_si512(&to.at<T>(offset, row), values);
      return true;
    }
#endif
    return false;
  }

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    for (int column = 0, offset = 0; column < static_cast<int>(widths.size());
         offset += widths(column++)) {
      const int next_width = column + 1 < static_cast<int>(widths.size()) ? widths(column + 1) : 0;
      switch (widths(column)) {
        case 1: copy<std::uint8_t, Traits>(chunk, offset, next_width); break;
        case 2: copy<std::uint16_t, Traits>(chunk, offset, next_width); break;
        case 4: copy<std::uint32_t, Traits>(chunk, offset, next_width); break;
        default: copy<std::uint64_t, Traits>(chunk, offset, next_width);
      }
    }
  }
};

/// Copies agents from some rows into others.
struct MoveRows {
  ColumnBlock from, to;
  View<const int> widths;
  RowList sources, targets;

  template <class T>
  THRONG_FUNCTION void copy(Chunk chunk, int offset) const {
    for (Index i = chunk.begin; i < chunk.end; ++i)
      to.at<T>(offset, targets[i]) = from.at<T>(offset, sources[i]);
  }

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    for_each_column(widths, [&](auto word, int offset) { copy<decltype(word)>(chunk, offset); });
  }
};

void move_rows(ColumnStore& store, Index count, const ColumnBlock& from, const RowList& sources,
               const RowList& targets) {
  for_each_chunk(store.executor(), "throng::population::move", chunks_of(store.executor(), count),
                 MoveRows{from, store.front(), store.widths(), sources, targets});
}

void gather_rows(const ColumnStore& store, Index count, const ColumnBlock& from,
                 const View<const Index>& order, const ColumnBlock& to) {
  for_each_chunk(store.executor(), "throng::population::reorder",
                 chunks_of(store.executor(), count), CopyRows{from, to, store.widths(), order});
}

}  // namespace throng::detail
