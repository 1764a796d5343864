// Agents as they were before a pass, read from a copy of their columns. A look at one field then
// touches only that column, which often fits the cache.
#pragma once

#include <throng/agents/detail/columns.hpp>
#include <throng/core/key_index.hpp>

namespace throng::py {

/// One such agent, or None. It is used as a pointer is.
template <class B>
struct Row {
  /// Those of the copy.
  const detail::Columns<B>* columns = nullptr;
  /// It is `none` for None.
  Index row = none;

  /// It lasts until the end of an expression.
  struct Loaded {
    /// The compiler drops the fields that go unused.
    Agent<B> agent;
    /// That agent.
    THRONG_FUNCTION const Agent<B>* operator->() const { return &agent; }
  };

  /// The agent.
  THRONG_FUNCTION Agent<B> operator*() const { return columns->load(row); }
  /// Its fields.
  THRONG_FUNCTION Loaded operator->() const { return {**this}; }
  /// Whether it is None.
  THRONG_FUNCTION bool operator==(std::nullptr_t) const { return row == none; }
  /// Whether both are the same agent.
  THRONG_FUNCTION bool operator==(const Row& other) const { return row == other.row; }
};

/// A copy of all B, by rising id.
template <class B>
struct Rows {
  /// Their fields.
  detail::Columns<B> columns;
  /// Their ids.
  detail::Lookup ids;

  /// The one with an id.
  THRONG_FUNCTION Row<B> find(Id id) const {
    const auto size = static_cast<Id>(ids.size());
    // Ids without gaps need not be read.
    if (size == 0 || ids.keys(size - 1) - ids.keys(0) != size - 1) return {&columns, ids.find(id)};
    const Id row = id - ids.keys(0);
    return {&columns, row < size ? static_cast<Index>(row) : none};
  }
};

}  // namespace throng::py
