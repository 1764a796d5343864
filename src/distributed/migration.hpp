#pragma once

#include <throng/agents/detail/gaps.hpp>
#include <throng/distributed/detail/distributor.hpp>

namespace throng::detail {

/// Takes agents to other ranks. First plan their rows through distributor().
class Migration {
 public:
  explicit Migration(const Executor& executor) : distributor_(executor), gaps_(executor) {}

  Distributor& distributor() { return distributor_; }

  void move(ColumnStore& store);
  /// Appends the copies to `to`, which may be `from`.
  void copy(const ColumnStore& from, ColumnStore& to);
  /// Removes the rows that have no_id.
  void close_gaps(ColumnStore& store) { gaps_.remove_from(store); }

 private:
  void pack(const ColumnStore& from);
  void unpack(ColumnStore& to);

  Distributor distributor_;
  Gaps gaps_;
};

}  // namespace throng::detail
