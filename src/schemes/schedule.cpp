#include <throng/schemes/detail/schedule.hpp>

#include <throng/core/error.hpp>

#include <fmt/format.h>

namespace throng::detail {

/// Each row's level, as a sort key.
struct LevelOfRow {
  View<const Index> levels;
  THRONG_FUNCTION std::uint32_t operator()(Index row) const { return levels(row); }
};

/// Lists rows in the order of their levels.
struct PickRows {
  View<const Index> order, rows;
  View<Index> picked;
  THRONG_FUNCTION void operator()(Index i) const {
    picked(i) = rows.data() == nullptr ? order(i) : rows(order(i));
  }
};

/// Finds where the level that starts at `begin` ends.
struct FindEndOfLevel {
  View<const std::uint32_t> levels;
  Index begin;

  THRONG_FUNCTION void operator()(Index /*only item*/, Tally<Index>& end) const {
    const std::uint32_t level = levels(begin);
    end.value += level > max_index
                     ? none
                     : lower_bound(levels, begin, static_cast<Index>(levels.size()), level + 1);
  }
};

Recording::Recording(const ColumnStore& agents, Index resource_count,
                     const std::function<void(const AccessLog&, const View<Index>&)>& run)
    : ids(agents.size()), resources(resource_count) {
  Array<StateAccess> entries(agents.executor(), "throng::update::accesses");
  Array<std::uint64_t> count(agents.executor(), "throng::update::access_count", 1);
  Array<Index> next(agents.executor(), "throng::update::next_rows", agents.size());
  // The first run only counts.
  for (int round = 0; round < 2; ++round) {
    count.fill(0);
    run({entries.view(), count.view()}, next.view());
    if (count.get(0) > max_index)
      throw Error(fmt::format("{} make too many accesses to record: the limit is {}", agents.name(),
                              max_index));
    entries.resize(static_cast<Index>(count.get(0)));
  }
  accesses = entries.to_host();
  next_rows = next.to_host();
  agents.read(agents.columns()[0], ids.data());
}

AccessGraph Recording::graph() const {
  AccessGraph graph(static_cast<Index>(ids.size()), resources);
  graph.name_agents([ids = ids](Index row) { return fmt::format("agent {}", ids[row]); });
  for (const auto& [kind, agent, target] : accesses) {
    switch (kind) {
      case StateAccess::senses_agent: graph.senses_agent(agent, target); break;
      case StateAccess::senses_resource: graph.senses_resource(agent, target); break;
      case StateAccess::updates_resource: graph.updates_resource(agent, target);
    }
  }
  return graph;
}

Schedule::Schedule(const Executor& executor)
    : levels_(executor, "throng::update::levels"),
      rows_(executor, "throng::update::group_starts"),
      sorted_(executor, "throng::update::rows"),
      selection_(executor),
      by_level_(executor) {}

void Schedule::set_levels(const std::vector<Index>& levels) {
  levels_.assign(levels);
  all_rows_sorted_ = false;
}

void Schedule::use_all_rows(const ColumnStore& agents) {
  if (agents.size() != levels_.size()) {
    throw Error(fmt::format("{} has {} agents, but the graph that orders them has {}",
                            agents.name(), agents.size(), levels_.size()));
  }
  if (all_rows_sorted_) return;
  by_level_.sort(levels_.size(), LevelOfRow{levels()});
  sorted_.resize(levels_.size());
  for_each(sorted_.executor(), "throng::update::rows", sorted_.size(),
           PickRows{by_level_.rows(), {}, sorted_.view()});
  find_ends();
  all_rows_sorted_ = true;
}

void Schedule::arrange_groups() {
  all_rows_sorted_ = false;
  sorted_.resize_with_headroom(rows_.size());
  for_each(sorted_.executor(), "throng::update::rows", sorted_.size(),
           PickRows{by_level_.rows(), rows_.view(), sorted_.view()});
  find_ends();
}

void Schedule::find_ends() {
  ends_.clear();
  for (Index end = 0; end < sorted_.size(); ends_.push_back(end)) {
    end = reduce<Tally<Index>>(sorted_.executor(), "throng::update::level_end", 1,
                               FindEndOfLevel{by_level_.keys(), end})
              .value;
    if (end == none) throw Error("an agent's group() is not in the access graph that was declared");
  }
}

std::vector<AccessGraph::Edge> Schedule::violations(const Recording& recording) const {
  struct Seat {
    Index level = max_index, group = none, place = 0;
  };
  std::vector<Seat> slots(recording.ids.size());
  const std::vector<Index> starts = sorted_.to_host();
  for (Index level = 0, group = 0; level < std::ssize(ends_); ++level) {
    for (; group < ends_[level]; ++group) {
      for (Index row = starts[group], place = 0; row != none; row = recording.next_rows.at(row)) {
        if (slots.at(row).group != none)
          throw Error(fmt::format("next_in_group() leads to agent {} twice", recording.ids[row]));
        slots[row] = {level, group, place++};
      }
    }
  }
  std::vector<AccessGraph::Edge> found;
  for (const auto& [kind, reader, read] : recording.accesses) {
    if (kind != StateAccess::senses_agent || reader == read) continue;
    const Seat &mine = slots[reader], &theirs = slots.at(read);
    const bool in_time =
        mine.level < theirs.level || (mine.group == theirs.group && mine.place < theirs.place);
    if (!in_time) found.emplace_back(reader, read);
  }
  return found;
}

std::vector<AccessGraph::Edge> Schedule::races(const Recording& recording) const {
  const std::vector<Index> levels = levels_.to_host();
  std::vector<AccessGraph::Edge> found;
  for (const auto& [kind, reader, read] : recording.accesses) {
    if (kind == StateAccess::senses_agent && reader != read && levels[reader] == levels.at(read))
      found.emplace_back(reader, read);
  }
  return found;
}

}  // namespace throng::detail
