#pragma once

#include <throng/networks/graph.hpp>

namespace throng {

/// A graph as read_graph() finds it in a file.
struct GraphFile {
  /// What the file calls each vertex, in rising order.
  std::vector<Id> ids;
  /// Between places in `ids`.
  std::vector<Link> links;
  /// If the file names its vertices: their names, by id. They are numbered from 0 as they first
  /// appear.
  std::vector<std::string> names = {};
};

/// Reads an edge list, a Matrix Market matrix or a METIS graph, gzipped or not; it tells them apart
/// by their content. Directions and weights are dropped. Throws InputError, naming the line.
GraphFile read_graph(const std::string& path);

/// The same, where `columns` are the two of an edge list that hold its vertices: by their headings,
/// or counted from 1. Without any, the header decides.
GraphFile read_graph(const std::string& path, const std::vector<std::string>& columns);

/// The same for links among some agents, whose ids the file names. The result has the ids of all
/// of them, also of those without links. Under MPI the file is a table with the columns source and
/// target, and each rank gets only a part of the links, as a Graph takes them.
GraphFile read_graph(const std::string& path, const detail::PopulationCore& agents);

}  // namespace throng
