#pragma once

#include <throng/core/compact.hpp>
#include <throng/core/key_index.hpp>
#include <throng/schemes/access_graph.hpp>
#include <throng/schemes/sensed.hpp>

#include <functional>

namespace throng::detail {

/// What a dry run of a rule found, by row.
struct Recording {
  std::vector<StateAccess> accesses;
  std::vector<Index> next_rows;
  std::vector<Id> ids;
  Index resources;

  /// Calls run(log, next_rows) to fill those.
  Recording(const ColumnStore& agents, Index resource_count,
            const std::function<void(const AccessLog&, const View<Index>&)>& run);

  AccessGraph graph() const;
};

/// The order of an update in place: rows in levels, of which each may run in parallel.
class Schedule {
 public:
  explicit Schedule(const Executor& executor);

  /// The level of each agent, or of each group.
  void set_levels(const std::vector<Index>& levels);
  View<const Index> levels() const { return levels_.view(); }

  /// Each agent has its own level. Sorts only once for each set_levels().
  void use_all_rows(const ColumnStore& agents);

  /// Takes the rows that start a group. make_level_of(rows) gives the level of the i-th of them.
  template <class Starts, class MakeLevelOf>
  void use_groups(Index agents, const Starts& starts, const MakeLevelOf& make_level_of) {
    rows_.resize_with_headroom(selection_.count("throng::update::count_groups", agents, starts));
    selection_.for_each("throng::update::list_groups", starts, ListIndices{rows_.view()});
    by_level_.sort(rows_.size(), make_level_of(rows_.view()));
    arrange_groups();
  }

  View<const Index> rows() const { return sorted_.view(); }
  /// Where each level that has rows ends among them.
  const std::vector<Index>& ends() const { return ends_; }

  /// The reads, as (reader's row, row read), of agents that this order has already updated, or may
  /// be updating.
  std::vector<AccessGraph::Edge> violations(const Recording& recording) const;
  /// Likewise, of agents in the reader's own level. For a schedule of all rows.
  std::vector<AccessGraph::Edge> races(const Recording& recording) const;

 private:
  void arrange_groups();
  void find_ends();

  Array<Index> levels_, rows_, sorted_;
  Selection selection_;
  KeyIndex by_level_;
  std::vector<Index> ends_;
  bool all_rows_sorted_ = false;
};

}  // namespace throng::detail
