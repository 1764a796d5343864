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

  THRONG_FUNCTION void operator()(Index row, Culprit& stray) const {
    const Index vertex = vertices.vertex_of(ids(row), row);
    stray.blame_if(vertex == none, ids(row));
    if (vertex != none) rows(vertex) = row;
  }
};

GraphCore::GraphCore(const Executor& executor, Index vertices)
    : vertices_(vertices),
      ids_(executor, "throng::graph::ids"),
      rows_(executor, "throng::graph::rows") {}

void GraphCore::refuse(const ColumnStore& agents, Id stray) const {
  throw InputError(fmt::format(
      "agent {} of {} is on none of the graph's {} vertices. Give the graph the agents' ids, or if "
      "agents are born, take a DynamicGraph",
      stray, agents.name(), vertices_));
}

Culprit GraphCore::write_rows(const ColumnStore& agents) const {
  const View<const Id> ids = agents.ids(agents.front());
  rows_.resize(0);
  if (agents.size() == vertices_ &&
      reduce<Tally<Index>>(agents.executor(), "throng::graph::check", vertices_,
                           CountOffOwnVertex{ids, vertex_ids()})
              .value == 0)
    return {};
  rows_.resize(vertices_);
  rows_.fill(none);
  return reduce<Culprit>(agents.executor(), "throng::graph::rows", agents.size(),
                         NoteRowAtVertex{ids, vertex_ids(), rows_.view()});
}

View<const Index> GraphCore::rows_of(const ColumnStore& agents) const {
  // Ids that were taken from the agents would not outlast a checkpoint.
  if (!has_given_ids_) ids_.resize(0);
  if (const Culprit stray = write_rows(agents)) refuse(agents, stray.value);
  seated_ = &agents;
  return rows_.view();
}

void GraphCore::check_agents(const ColumnStore& agents) const {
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
