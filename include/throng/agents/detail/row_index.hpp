#pragma once

#include <throng/agents/detail/column_store.hpp>
#include <throng/agents/detail/order_statistics.hpp>
#include <throng/core/key_index.hpp>
#include <throng/distributed/seam/copies.hpp>

namespace throng::detail {

struct LinkScratch;

/// The key in a 32-bit column of each row. The first column has the ids.
struct KeyColumn {
  ColumnBlock block;
  int offset = 0;
  THRONG_FUNCTION std::uint32_t operator()(Index row) const {
    return block.at<std::uint32_t>(offset, row);
  }
};

/// The memory in which a population's agents are found by id, by cell or by value.
struct RowIndex {
  explicit RowIndex(const ColumnStore& agents);

  /// Fills `in_id_order` with the agents of all ranks.
  Lookup copy_by_id(ColumnStore& agents);
  /// Puts the agents themselves into that order.
  void sort_by_id(ColumnStore& agents);

  ColumnStore in_id_order;
  KeyIndex ids, cells;
  Copies copies;
  KeyFinder quantiles;
  std::shared_ptr<LinkScratch> link_scratch;
};

}  // namespace throng::detail
