// The links of a DynamicGraph to and from tables, with the columns source, target and weight.
#pragma once

#include <throng/io/table.hpp>
#include <throng/networks/dynamic_graph.hpp>

namespace throng {

/// A row for each link, in the order of DynamicGraph::to_host().
Table to_table(const DynamicGraph& graph);

/// What to read for assign(). The weight is optional.
std::vector<WantedColumn> wanted_columns(const DynamicGraph& graph);

/// Replaces all links. Throws InputError, and changes nothing, if one names an id that nobody has.
void assign(DynamicGraph& graph, const Table& table);

}  // namespace throng
