#pragma once

#include <throng/networks/measures.hpp>

namespace throng::detail {

/// What the measures of one graph work in, so that a steady step allocates nothing.
struct SearchMemory {
  explicit SearchMemory(const Executor& executor)
      : labels(executor, "throng::graph::labels"),
        marks(executor, "throng::graph::marks"),
        front(executor, "throng::graph::front"),
        next_front(executor, "throng::graph::front"),
        counter(executor, "throng::graph::counter", 1),
        goals(executor, "throng::graph::goals"),
        reached(executor, "throng::graph::reached"),
        next_reached(executor, "throng::graph::reached"),
        shares(executor, "throng::graph::shares") {}

  static SearchMemory& of(const AnyGraph& graph) {
    if (!graph.memory) graph.memory = std::make_shared<SearchMemory>(graph.executor);
    return *graph.memory;
  }

  Array<Index> labels, marks, front, next_front, counter;
  Array<Id> goals;
  Array<std::uint64_t> reached, next_reached;
  Array<double> shares;
};

}  // namespace throng::detail
