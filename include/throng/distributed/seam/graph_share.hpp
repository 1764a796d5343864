// What a pass over a fixed graph needs when each rank holds the links of a block of vertices.
#pragma once

#include <throng/core/executor.hpp>

#include <memory>

namespace throng::detail {

class ColumnStore;

/// In a kernel: one rank's part of a graph. Its vertices are its own and their neighbours.
struct GraphPart {
  View<const Index> starts, neighbours;
  /// The id of each vertex, rising.
  View<const Id> ids;
  /// For each rank but the first: the lowest id that it owns.
  View<const Id> first_ids;
  Index first_own;
};

/// Moves agents and their copies between the ranks of a graph.
class GraphShare {
 public:
  /// Moves the agents to the ranks that own their ids.
  void bring_home(ColumnStore& agents, const GraphPart& part);

  /// Copies of the agents that this rank's seers may see, its own among them. Unless `are_seen` is
  /// empty, only those for whose row it is not 0. Valid until the next call.
  ColumnStore& neighbours_of(ColumnStore& agents, const GraphPart& part,
                             const View<const std::uint8_t>& are_seen);

 private:
  struct Buffers;

  Buffers& buffers_for(const ColumnStore& agents);

  std::shared_ptr<Buffers> buffers_;
};

}  // namespace throng::detail
