#pragma once

#include <throng/space/graph.hpp>

namespace throng {

/// A graph as read_graph() finds it in a file.
struct GraphFile {
  /// What the file calls each vertex, in rising order.
  std::vector<Id> ids;
  /// Between places in `ids`.
  std::vector<Link> links;
};

/// Reads an edge list or a Matrix Market matrix, gzipped or not; it tells them apart by their
/// content. Directions and weights are dropped. Throws InputError, naming the line.
GraphFile read_graph(const std::string& path);

}  // namespace throng
