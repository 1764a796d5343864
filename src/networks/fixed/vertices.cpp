#include <throng/networks/graph.hpp>

namespace throng::detail {

/// Counts the rows that do not hold the agent of the vertex with their number.
struct CountOffOwnVertex {
  View<const Id> ids;
  VertexIds vertices;
  THRONG_FUNCTION void operator()(Index row, Tally<Index>& count) const {
    count.value += ids(row) != vertices.id_of(row) ? 1 : 0;
  }
};

/// Writes each agent's row at its vertex.
struct NoteRowAtVertex {
  View<const Id> ids;
  VertexIds vertices;
  View<Index> rows;
  /// Where that of the first row probably is.
  Index first = 0;

  THRONG_FUNCTION void operator()(Index row, Culprit& stray) const {
    const Index vertex = vertices.vertex_of(ids(row), first + row);
    stray.blame_if(vertex == none, ids(row));
    if (vertex != none) rows(vertex) = row;
  }
};

GraphCore::GraphCore(const Executor& executor, Index vertices)
    : vertices_(vertices),
      all_vertices_(vertices),
      starts_(executor, "throng::graph::starts"),
      neighbours_(executor, "throng::graph::neighbours"),
      first_ids_(executor, "throng::graph::first_ids"),
      ids_(executor, "throng::graph::ids"),
      rows_(executor, "throng::graph::rows"),
      seen_rows_(executor, "throng::graph::seen_rows") {}

void GraphCore::require_whole() const {
  executor().ranks().require_one("a model that uses a Graph for more than see()");
}

void GraphCore::bring_home(PopulationCore& agents) const {
  if (!executor().ranks().several()) return;
  if (agents.sits_on_split_lattice())
    executor().ranks().require_one("a model whose agents are on both a split lattice and a Graph");
  share_.bring_home(agents.store(), part());
}

SeatedAgents GraphCore::seat_for_pass(PopulationCore& agents,
                                      const View<const std::uint8_t>& are_seen) const {
  ColumnStore& store = agents.store();
  const View<const Index> rows = rows_of(store);
  if (!executor().ranks().several()) return {rows, rows, store.front()};
  const ColumnStore& copies = share_.neighbours_of(store, part(), are_seen);
  seen_rows_.resize(vertices_);
  seen_rows_.fill(none);
  reduce<Culprit>(executor(), "throng::graph::rows", copies.size(),
                  NoteRowAtVertex{copies.ids(copies.front()), vertex_ids(), seen_rows_.view()});
  return {rows, seen_rows_.view(), copies.front()};
}

std::pair<std::vector<Id>, std::vector<Id>> GraphCore::ends_of_links() const {
  require_whole();
  const std::vector<Index> starts = starts_.to_host(), others = neighbours_.to_host();
  const std::vector<Id> ids = ids_.to_host();
  const auto id_of = [&](Index vertex) {
    return ids.empty() ? static_cast<Id>(vertex) : ids[vertex];
  };
  std::pair<std::vector<Id>, std::vector<Id>> ends;
  for (Index vertex = 0; vertex < vertices_; ++vertex) {
    for (Index place = starts[vertex]; place < starts[vertex + 1]; ++place) {
      if (others[place] < vertex) continue;
      ends.first.push_back(id_of(vertex));
      ends.second.push_back(id_of(others[place]));
    }
  }
  return ends;
}

void GraphCore::refuse(const ColumnStore& agents, Id stray) const {
  throw InputError(fmt::format(
      "agent {} of {} is on none of the graph's {} vertices. Give the graph the agents' ids, or if "
      "agents are born, take a DynamicGraph",
      stray, agents.name(), all_vertices_));
}

Culprit GraphCore::write_rows(const ColumnStore& agents) const {
  const View<const Id> ids = agents.ids(agents.front());
  rows_.resize(0);
  if (agents.size() == vertices_ && !executor().ranks().several() &&
      reduce<Tally<Index>>(agents.executor(), "throng::graph::check", vertices_,
                           CountOffOwnVertex{ids, vertex_ids()})
              .value == 0)
    return {};
  rows_.resize(vertices_);
  rows_.fill(none);
  return reduce<Culprit>(agents.executor(), "throng::graph::rows", agents.size(),
                         NoteRowAtVertex{ids, vertex_ids(), rows_.view(), first_own_});
}

View<const Index> GraphCore::rows_of(const ColumnStore& agents) const {
  // Ids that were taken from the agents would not outlast a checkpoint.
  if (!has_given_ids_) ids_.resize(0);
  if (const Culprit stray = write_rows(agents)) refuse(agents, stray.value);
  seated_ = &agents;
  return rows_.view();
}

void GraphCore::check_agents(const ColumnStore& agents) const {
  require_whole();
  if (agents.size() != vertices_)
    throw InputError(
        fmt::format("a graph of {} vertices cannot hold {} agents", vertices_, agents.size()));
  seat(agents);
}

View<const Index> GraphCore::seat(const ColumnStore& agents) const {
  const bool may_adopt = !has_given_ids_ && agents.size() == vertices_ && seated_ != &agents;
  if (!has_given_ids_ && (seated_ != &agents || agents.size() != vertices_)) ids_.resize(0);
  if (const Culprit stray = write_rows(agents)) {
    if (!may_adopt) refuse(agents, stray.value);
    std::vector<Id> ids(agents.size());
    agents.read(agents.columns()[0], ids.data());
    std::sort(ids.begin(), ids.end());
    ids_.assign(ids);
    write_rows(agents);
  }
  seated_ = &agents;
  return rows_.view();
}

}  // namespace throng::detail
