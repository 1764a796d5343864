#include <throng/throng.hpp>

#include "support/support.hpp"

#include <numeric>

namespace throng::test {

struct Weighted {
  Index weight;
  THRONG_AGENT(weight)
};

std::vector<std::set<Index>> neighbour_sets(Index vertices, const std::vector<Link>& links) {
  std::vector<std::set<Index>> sets(vertices);
  for (const auto& [from, to] : links) {
    if (from == to) continue;
    sets[from].insert(to);
    sets[to].insert(from);
  }
  return sets;
}

std::vector<Link> random_links(Index vertices, int count) {
  Dice dice(count);
  std::vector<Link> links(count);
  for (Link& link : links) link = {dice.between(0, vertices - 1), dice.between(0, vertices - 1)};
  return links;
}

struct ReadSum {
  View<const Index> sums;
  THRONG_FUNCTION Index operator()(Index vertex) const { return sums(vertex); }
};

TEST(Graph, SumsCountEachNeighbourOnce) {
  for (const Executor& executor : executors()) {
    // With few terms that are not 0, the sums are made another way.
    for (const auto& [count, every] : std::vector{std::pair{0, 1}, {150, 1}, {9000, 1}, {900, 7}}) {
      const auto links = random_links(200, count);
      const auto sets = neighbour_sets(200, links);
      Simulation simulation(1, executor);
      Graph graph(executor, 200, links);
      Population<Weighted> agents(simulation);
      std::vector<Weighted> weights(200);
      for (Index i = 0; i < 200; ++i) weights[i].weight = i % every == 0 ? i - 50 : 0;
      agents.add(weights);
      Array<Index> sums(executor, "sums", 200);
      sums.generate(ReadSum{graph.sum_neighbours(agents, &Weighted::weight)});
      const auto found = sums.to_host();
      for (Index i = 0; i < 200; ++i) {
        Index expected = 0;
        for (const Index other : sets[i]) expected += weights[other].weight;
        ASSERT_EQ(found[i], expected);
      }
    }
  }
}

TEST(Graph, IsColouredGreedilyByFallingDegree) {
  // A ring that one of Kokkos Kernels' algorithms gets wrong, and a graph that hangs another.
  for (const auto& [vertices, links] : std::vector{std::pair{500, random_links(500, 3000)},
                                                   {3, {}},
                                                   {10001, small_world(10001, 2, 0, {})},
                                                   {90, random_links(90, 40000)}}) {
    const auto sets = neighbour_sets(vertices, links);
    const std::vector<Index> colours = Graph(Executor(), vertices, links).colours();
    for (Index vertex = 0; vertex < vertices; ++vertex) {
      std::set<Index> taken;
      for (const Index other : sets[vertex]) {
        if (std::pair(sets[other].size(), other) > std::pair(sets[vertex].size(), vertex))
          taken.insert(colours[other]);
      }
      Index lowest = 0;
      while (taken.count(lowest) != 0) ++lowest;
      ASSERT_EQ(colours[vertex], lowest) << vertex << " of " << vertices;
    }
  }
}

TEST(Graph, RefusesWhatItCannotHold) {
  Simulation simulation;
  EXPECT_TRUE(contains(message_of([] {
                         Graph(Executor(), 2, std::vector<Link>{{0, 2}}).links();
                       }),
                       {"0 to 2"}));
  Graph graph(simulation.executor(), 3, std::vector<Link>{{0, 1}, {0, 2}});
  Population<Weighted> agents(simulation);
  const auto add_up = [&] { graph.sum_neighbours(agents, &Weighted::weight); };
  agents.add(std::vector<Weighted>(3, {max_index}));
  EXPECT_TRUE(contains(message_of<Error>(add_up), {"too large"}));
  agents.add(std::vector<Weighted>(1));
  EXPECT_TRUE(contains(message_of(add_up), {"agent 3", "3 vertices"}));
}

}  // namespace throng::test
