#include <throng/schemes/access_graph.hpp>

#include <throng/core/error.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>
#include <span>

namespace throng {
namespace {

using Edges = std::vector<AccessGraph::Edge>;

Edges distinct(Edges edges) {
  std::sort(edges.begin(), edges.end());
  edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
  return edges;
}

Edges reversed(Edges edges) {
  for (auto& [from, to] : edges) std::swap(from, to);
  return distinct(std::move(edges));
}

std::span<const AccessGraph::Edge> edges_from(const Edges& sorted, Index from) {
  return {std::lower_bound(sorted.begin(), sorted.end(), AccessGraph::Edge{from, 0}),
          std::lower_bound(sorted.begin(), sorted.end(), AccessGraph::Edge{from + 1, 0})};
}

Index existing(Index number, Index count, const char* kind) {
  if (number >= 0 && number < count) return number;
  throw InputError(
      fmt::format("the access graph has {} {}s, and no {} {}", count, kind, kind, number));
}

std::string dot_agents(const AccessGraph& graph) {
  std::string text;
  for (Index agent = 0; agent < graph.agents(); ++agent) {
    text += fmt::format("  a{} [label=\"", agent);
    for (const char letter : graph.name(agent)) {
      if (letter == '"' || letter == '\\') text += '\\';
      text += static_cast<unsigned char>(letter) < ' ' ? ' ' : letter;
    }
    text += "\"];\n";
  }
  return text;
}

std::string dot_edges(const Edges& edges, char from_kind, char to_kind, const char* style) {
  std::string text;
  for (const auto& [from, to] : distinct(edges))
    text += fmt::format("  {}{} -> {}{} [style={}];\n", from_kind, from, to_kind, to, style);
  return text;
}

}  // namespace

AccessGraph::AccessGraph(Index agents, Index resources)
    : agents_(agents),
      resources_(resources),
      name_([](Index agent) { return fmt::format("agent {}", agent); }) {
  if (min(agents, resources) < 0)
    throw InputError("an access graph cannot have fewer than 0 agents or resources");
}

void AccessGraph::senses_agent(Index agent, Index other) {
  agent_reads_.emplace_back(existing(other, agents_, "agent"), existing(agent, agents_, "agent"));
}

void AccessGraph::senses_resource(Index agent, Index resource) {
  resource_reads_.emplace_back(existing(resource, resources_, "resource"),
                               existing(agent, agents_, "agent"));
}

void AccessGraph::updates_resource(Index agent, Index resource) {
  resource_writes_.emplace_back(existing(agent, agents_, "agent"),
                                existing(resource, resources_, "resource"));
}

Edges AccessGraph::dependencies() const {
  Edges edges = agent_reads_;
  const Edges readers = distinct(resource_reads_);
  for (const auto& [writer, resource] : distinct(resource_writes_)) {
    for (const Edge& read : edges_from(readers, resource)) edges.emplace_back(writer, read.second);
  }
  std::erase_if(edges, [](const Edge& edge) { return edge.first == edge.second; });
  return distinct(std::move(edges));
}

std::vector<Index> AccessGraph::peel(const Edges& edges) const {
  const Edges sources = reversed(edges);
  std::vector<Index> dependents(agents_), levels(agents_, none), ready;
  for (const Edge& edge : edges) ++dependents[edge.first];
  for (Index agent = 0; agent < agents_; ++agent) {
    if (dependents[agent] > 0) continue;
    levels[agent] = 0;
    ready.push_back(agent);
  }
  for (std::size_t turn = 0; turn < ready.size(); ++turn) {
    for (const auto& [agent, sensed] : edges_from(sources, ready[turn])) {
      if (--dependents[sensed] > 0) continue;
      levels[sensed] = levels[agent] + 1;
      ready.push_back(sensed);
    }
  }
  return levels;
}

std::vector<Index> AccessGraph::cycle() const {
  const Edges edges = dependencies();
  const std::vector<Index> levels = peel(edges);
  auto agent = static_cast<Index>(std::find(levels.begin(), levels.end(), none) - levels.begin());
  if (agent == agents_) return {};
  // Whoever is left has a dependent that is left, so following those comes round.
  std::vector<Index> path;
  for (std::vector<bool> passed(agents_); !passed[agent];) {
    passed[agent] = true;
    path.push_back(agent);
    const auto onward = edges_from(edges, agent);
    agent = std::find_if(onward.begin(), onward.end(), [&](const Edge& edge) {
              return levels[edge.second] == none;
            })->second;
  }
  path.erase(path.begin(), std::find(path.begin(), path.end(), agent));
  std::reverse(path.begin() + 1, path.end());
  return path;
}

Dependence AccessGraph::classify() const {
  if (dependencies().empty()) return Dependence::independent;
  return cycle().empty() ? Dependence::acyclic : Dependence::cyclic;
}

std::vector<Index> AccessGraph::levels() const {
  std::vector<Index> levels = peel(dependencies());
  if (std::find(levels.begin(), levels.end(), none) != levels.end()) require(Scheme::ordered);
  return levels;
}

std::vector<AccessGraph::Conflict> AccessGraph::conflicts() const {
  const Edges writers = reversed(resource_writes_);
  std::vector<Conflict> found;
  for (std::size_t i = 1; i < writers.size(); ++i) {
    const auto [resource, agent] = writers[i];
    if (resource == writers[i - 1].first && (found.empty() || found.back().resource != resource))
      found.push_back({resource, writers[i - 1].second, agent});
  }
  return found;
}

std::vector<Scheme> AccessGraph::valid_schemes() const {
  std::vector<Scheme> valid = {Scheme::independent, Scheme::ordered, Scheme::two_state,
                               Scheme::temporary};
  valid.erase(valid.begin(), valid.begin() + static_cast<int>(classify()));
  return valid;
}

void AccessGraph::require(Scheme scheme) const {
  if (scheme == Scheme::two_state || scheme == Scheme::temporary) return;
  if (scheme == Scheme::coloured)
    throw InputError("the scheme 'coloured' is asynchronous, and needs a graph to colour");
  const std::vector<Scheme> valid = valid_schemes();
  if (std::find(valid.begin(), valid.end(), scheme) != valid.end()) return;
  std::string witness;
  if (const std::vector<Index> round = cycle(); round.empty()) {
    const auto [sensed, agent] = dependencies().front();
    witness = fmt::format("{} depends on {}", name(agent), name(sensed));
  } else {
    constexpr std::size_t shown = 24;
    witness = fmt::format("there is a cycle of {} dependencies: ", round.size());
    for (std::size_t i = 0; i < min(round.size(), shown); ++i) witness += name(round[i]) + " -> ";
    witness += (round.size() > shown ? "... -> " : "") + name(round[0]);
  }
  std::vector<std::string_view> names(valid.size());
  std::transform(valid.begin(), valid.end(), names.begin(),
                 [](Scheme each) { return name_of(each); });
  throw InputError(fmt::format("the scheme '{}' would break causality, since {}; valid here: {}",
                               name_of(scheme), witness, fmt::join(names, ", ")));
}

std::string AccessGraph::dot() const {
  std::string text = "digraph accesses {\n" + dot_agents(*this);
  for (Index resource = 0; resource < resources_; ++resource)
    text += fmt::format("  r{0} [label=\"resource {0}\", shape=box];\n", resource);
  return text + dot_edges(agent_reads_, 'a', 'a', "dashed") +
         dot_edges(resource_reads_, 'r', 'a', "dashed") +
         dot_edges(resource_writes_, 'a', 'r', "solid") + "}\n";
}

std::string AccessGraph::agent_graph_dot() const {
  return "digraph agents {\n" + dot_agents(*this) + dot_edges(dependencies(), 'a', 'a', "solid") +
         "}\n";
}

}  // namespace throng
