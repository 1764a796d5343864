#pragma once

#include <throng/agents/detail/column_store.hpp>

namespace throng::detail {

/// One column of any type.
struct AnyNumber {
  ColumnBlock block;
  int offset = 0, bytes = 0;
  NumberKind kind = NumberKind::real;

  AnyNumber() = default;
  AnyNumber(const ColumnStore& store, const Column& column)
      : block(store.front()), offset(column.offset), bytes(column.bytes), kind(column.kind) {}

  /// The elements of an array from `first` on.
  AnyNumber(const UntypedArray& array, Index first)
      : block{View<char>(static_cast<char*>(array.data()) + first * array.type().bytes,
                         (array.size() - first) * array.type().bytes),
              array.size() - first},
        bytes(static_cast<int>(array.type().bytes)),
        kind(array.type().kind) {}

  template <class Signed, class Unsigned>
  THRONG_FUNCTION double whole(Index row) const {
    return kind == NumberKind::signed_integer
               ? static_cast<double>(block.at<Signed>(offset, row))
               : static_cast<double>(block.at<Unsigned>(offset, row));
  }

  THRONG_FUNCTION double operator()(Index row) const {
    if (bytes == 0) return 0;
    if (kind == NumberKind::real)
      return bytes == 4 ? block.at<float>(offset, row) : block.at<double>(offset, row);
    switch (bytes) {
      case 1: return whole<std::int8_t, std::uint8_t>(row);
      case 2: return whole<std::int16_t, std::uint16_t>(row);
      case 4: return whole<std::int32_t, std::uint32_t>(row);
      default: return whole<std::int64_t, std::uint64_t>(row);
    }
  }
};

}  // namespace throng::detail
