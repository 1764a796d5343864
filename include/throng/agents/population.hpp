#pragma once

#include <throng/agents/detail/columns.hpp>
#include <throng/agents/step.hpp>
#include <throng/core/type_name.hpp>

namespace throng {
namespace detail {

template <class A, class Rule>
struct Spawn {
  Columns<A> agents;
  Rule rule;
  PassClock clock;
  Index first_row;
  Id first_id;

  THRONG_FUNCTION void operator()(Index i) const {
    Agent<A> agent{};
    agent.id = first_id + i;
    Step step(clock, agent.id);
    call_with_step(rule, step, agent);
    agents.store(first_row + i, agent, first_id + i);
  }
};

template <class A>
struct CopyIn {
  View<const A> values;
  Id first_id;
  THRONG_FUNCTION void operator()(Agent<A>& agent) const {
    static_cast<A&>(agent) = values(agent.id - first_id);
  }
};

template <class A>
struct CopyOut {
  Columns<A> agents;
  View<const Index> rows;
  View<Agent<A>> values;
  THRONG_FUNCTION void operator()(Index i) const { values(i) = agents.load(rows(i)); }
};

}  // namespace detail

/// The agents of one type, stored as a structure of arrays. Each has an id for life; the order in
/// which they are stored is the library's, and no result depends on it.
template <AgentType A>
class Population {
 public:
  explicit Population(Simulation& simulation)
      : simulation_(&simulation),
        store_(simulation.executor(), detail::type_name<A>(), detail::describe_columns<A>()) {}

  Simulation& simulation() const { return *simulation_; }
  Index size() const { return store_.size(); }

  /// Adds `count` agents with the next ids, each set up in a kernel by rule(me) or rule(me, step).
  template <class Rule>
  void spawn(std::int64_t count, const Rule& rule) {
    const Index first_row = size();
    const Id first_id = store_.append(count);
    detail::for_each(store_.executor(), "throng::population::spawn", static_cast<Index>(count),
                     detail::Spawn<A, Rule>{columns(), rule, detail::PassClock(*simulation_),
                                            first_row, first_id});
  }

  /// Adds agents from the host, with the next ids.
  void add(std::span<const A> agents) {
    const Array<A> values(store_.executor(), "throng::population::added", agents);
    spawn(values.size(), detail::CopyIn<A>{values.view(), store_.next_id()});
  }

  /// All agents, by rising id.
  std::vector<Agent<A>> to_host() const {
    const Array<Index> rows(store_.executor(), "throng::population::rows", store_.rows_by_id());
    Array<Agent<A>> values(store_.executor(), "throng::population::copies", size());
    detail::for_each(store_.executor(), "throng::population::to_host", size(),
                     detail::CopyOut<A>{columns(), rows.view(), values.view()});
    return values.to_host();
  }

  /// Covers every agent's id and fields.
  std::uint64_t state_hash() const { return store_.state_hash(); }

  /// For the library's own use.
  detail::ColumnStore& store() { return store_; }
  const detail::ColumnStore& store() const { return store_; }
  detail::Columns<A> columns() const { return {store_.front()}; }

 private:
  Simulation* simulation_;
  detail::ColumnStore store_;
};

}  // namespace throng
