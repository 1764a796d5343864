#include <throng/io/graph_file.hpp>

#include "distributed/files/tables.hpp"
#include "io/graphs/edge_columns.hpp"

namespace throng {

GraphFile read_graph(const std::string& path, const detail::PopulationCore& agents) {
  const detail::ColumnStore& store = agents.store();
  const detail::Ranks& ranks = store.executor().ranks();
  GraphFile graph{std::vector<Id>(store.size()), {}};
  store.read(store.columns()[0], graph.ids.data());
  if (ranks.several()) graph.ids = ranks.concatenate(graph.ids);
  std::sort(graph.ids.begin(), graph.ids.end());
  const auto place_of = [&](Id id, const auto& where) {
    if (id < graph.ids.size() && graph.ids[id] == id) return static_cast<Index>(id);
    const auto found = std::lower_bound(graph.ids.begin(), graph.ids.end(), id);
    if (found != graph.ids.end() && *found == id)
      return static_cast<Index>(found - graph.ids.begin());
    throw InputError(
        fmt::format("{}: a link ends at {}, and no {} has that id", where(), id, store.name()));
  };

  if (ranks.several()) {
    const Table share =
        detail::parse_csv(path, detail::read_csv_share(path, ranks),
                          {required_column<Id>("source"), required_column<Id>("target")},
                          ranks.is_first(), nullptr)
            .table;
    const std::vector<Id>&sources = share.get<Id>("source"), &targets = share.get<Id>("target");
    for (std::size_t row = 0; row < share.rows(); ++row) {
      const auto where = [&] { return share.where(row); };
      graph.links.push_back({place_of(sources[row], where), place_of(targets[row], where)});
    }
    return graph;
  }
  GraphFile whole;
  try {
    whole = read_graph(path);
  } catch (const detail::NoEdges&) {
    return graph;
  }
  if (!whole.names.empty())
    throw InputError(
        fmt::format("{}: its vertices have names, and links among agents go by their ids", path));
  graph.links = std::move(whole.links);
  for (Link& link : graph.links) {
    for (Index* end : {&link.from, &link.to})
      *end = place_of(whole.ids[*end], [&] { return path; });
  }
  return graph;
}

}  // namespace throng
