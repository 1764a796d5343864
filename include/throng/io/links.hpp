// The links of a graph to and from tables, with the columns source, target and weight.
#pragma once

#include <throng/io/population.hpp>
#include <throng/networks/graph_with.hpp>

namespace throng {

/// A row for each link, in the order of DynamicGraph::to_host().
Table to_table(const DynamicGraph& graph);

/// The same for a fixed graph, without weights.
inline Table to_table(const Graph& graph) {
  auto [sources, targets] = graph.ends_of_links();
  Table links;
  links.add("source", std::move(sources));
  links.add("target", std::move(targets));
  return links;
}

/// What to read for assign(). The weight is optional.
std::vector<WantedColumn> wanted_columns(const DynamicGraph& graph);

/// Replaces all links. Throws InputError, and changes nothing, if one names an id that nobody has.
void assign(DynamicGraph& graph, const Table& table);

namespace detail {

std::vector<WeightedLink> links_in(const Table& table);
/// Calls assign(), and names the table's file in an InputError.
void assign_from(const Table& table, const std::function<void()>& assign);
/// These three treat the fields of links as a population's, without its ids.
Table with_link_fields(Table links, Table fields);
std::vector<WantedColumn> with_link_fields(std::vector<WantedColumn> links,
                                           const ColumnStore& fields);
void read_link_fields(ColumnStore& fields, const Table& table);

/// A population that is no part of the run.
template <class L>
struct LinkFieldRows {
  explicit LinkFieldRows(const DynamicGraph& graph)
      : simulation(0, graph.simulation().executor()) {}
  Simulation simulation;
  Population<L> rows{simulation};
};

}  // namespace detail

/// With a further column for each number of an L, named as an agent's would be.
template <class L>
Table to_table(const GraphWith<L>& graph) {
  detail::LinkFieldRows<L> fields(graph);
  fields.rows.add(graph.fields_to_host());
  return detail::with_link_fields(to_table(static_cast<const DynamicGraph&>(graph)),
                                  to_table(fields.rows));
}

/// Those columns are optional.
template <class L>
std::vector<WantedColumn> wanted_columns(const GraphWith<L>& graph) {
  const detail::LinkFieldRows<L> fields(graph);
  return detail::with_link_fields(wanted_columns(static_cast<const DynamicGraph&>(graph)),
                                  fields.rows.store());
}

/// Fields without a column take the struct's defaults.
template <class L>
void assign(GraphWith<L>& graph, const Table& table) {
  detail::LinkFieldRows<L> fields(graph);
  detail::read_link_fields(fields.rows.store(), table);
  const std::vector<Agent<L>> rows = fields.rows.to_host();
  detail::assign_from(table, [&] {
    graph.assign(detail::links_in(table), std::vector<L>(rows.begin(), rows.end()));
  });
}

}  // namespace throng
