#include "row_copies.hpp"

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
      for (Index i = row; i < row + line; ++i) to.at<T>(offset, i) = from.at<T>(offset, order(i));
    }
    for (; row < chunk.end; ++row) to.at<T>(offset, row) = from.at<T>(offset, source(row));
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
