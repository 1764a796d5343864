#include <throng/io/links.hpp>

namespace throng {

Table to_table(const DynamicGraph& graph) {
  const std::vector<WeightedLink> links = graph.to_host();
  const auto column = [&]<class T>(T WeightedLink::*field) {
    std::vector<T> values(links.size());
    std::transform(links.begin(), links.end(), values.begin(), std::mem_fn(field));
    return values;
  };
  Table table;
  table.add("source", column(&WeightedLink::from));
  table.add("target", column(&WeightedLink::to));
  table.add("weight", column(&WeightedLink::weight));
  return table;
}

std::vector<WantedColumn> wanted_columns(const DynamicGraph& /*graph*/) {
  return {required_column<Id>("source"), required_column<Id>("target"),
          optional_column<float>("weight")};
}

void assign(DynamicGraph& graph, const Table& table) {
  const std::vector<Id>&from = table.get<Id>("source"), &to = table.get<Id>("target");
  const std::vector<float> weights =
      table.has("weight") ? table.get<float>("weight") : std::vector<float>(table.rows(), 1);
  std::vector<WeightedLink> links(table.rows());
  for (std::size_t row = 0; row < links.size(); ++row)
    links[row] = {from[row], to[row], weights[row]};
  try {
    graph.assign(links);
  } catch (const InputError& error) {
    throw InputError(table.file().empty() ? error.what() : table.file() + ": " + error.what());
  }
}

}  // namespace throng
