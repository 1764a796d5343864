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

}  // namespace throng
