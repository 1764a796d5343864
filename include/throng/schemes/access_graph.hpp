#pragma once

#include <throng/core/types.hpp>
#include <throng/schemes/scheme.hpp>

#include <functional>
#include <string>
#include <vector>

namespace throng {

/// What the dependencies of an AccessGraph are like: there are none, they have no cycle, or they
/// have one.
enum class Dependence { independent, acyclic, cyclic };

/// The state access graph of Tan et al. (2021): who senses and updates what in one step. It lives
/// on the host. Its agents, numbered from 0, may also stand for groups of agents, such as roads.
class AccessGraph {
 public:
  /// An edge, from what is read or writes to what reads it or is written.
  using Edge = std::pair<Index, Index>;

  /// More than one agent updates this resource (definition 4.6).
  struct Conflict {
    /// The resource.
    Index resource;
    /// One agent that updates it.
    Index agent;
    /// Another.
    Index other_agent;
  };

  /// A graph without edges. Throws InputError on a negative count.
  explicit AccessGraph(Index agents, Index resources = 0);

  /// How many there are.
  Index agents() const { return agents_; }

  /// Adds that `agent` reads `other`. Like the next two, it throws InputError on an agent or
  /// resource that does not exist.
  void senses_agent(Index agent, Index other);
  /// Adds that `agent` reads a resource.
  void senses_resource(Index agent, Index resource);
  /// Adds that `agent` writes a resource.
  void updates_resource(Index agent, Index resource);

  /// What messages and DOT call an agent; by default "agent 7".
  void name_agents(std::function<std::string(Index)> name) { name_ = std::move(name); }
  /// What messages and DOT call this agent.
  std::string name(Index agent) const { return name_(agent); }

  /// The agent graph, sorted: (a, b) if b senses a, or a resource that a updates.
  std::vector<Edge> dependencies() const;
  /// Whether there are dependencies, and whether they have a cycle.
  Dependence classify() const;
  /// Agents of which each depends on the next, and the last on the first; empty if there are none.
  std::vector<Index> cycle() const;
  /// For each agent, a level above those of all that depend on it. Throws InputError on a cycle.
  std::vector<Index> levels() const;
  /// One conflict for each resource that has any.
  std::vector<Conflict> conflicts() const;

  /// The synchronous schemes that keep causality here.
  std::vector<Scheme> valid_schemes() const;
  /// Throws InputError, with a cycle or a dependency as the witness, if `scheme` is not valid.
  void require(Scheme scheme) const;

  /// For Graphviz: sensing is dashed and updating solid, as in the paper.
  std::string dot() const;
  /// The dependencies() for Graphviz.
  std::string agent_graph_dot() const;

 private:
  /// Those on or behind a cycle get `none`.
  std::vector<Index> peel(const std::vector<Edge>& edges) const;

  Index agents_, resources_;
  std::vector<Edge> agent_reads_, resource_reads_, resource_writes_;
  std::function<std::string(Index)> name_;
};

}  // namespace throng
