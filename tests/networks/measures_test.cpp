// Against matrices: Floyd and Warshall's distances, and a count of all triples.
#include <throng/throng.hpp>

#include "support/support.hpp"

namespace throng::test {
namespace measuring {

struct Stop {
  Id next = no_id;
  THRONG_AGENT(next)
};

using Matrix = std::vector<std::vector<double>>;

Matrix shortest_ways(Matrix lengths) {
  for (std::size_t via = 0; via < lengths.size(); ++via) lengths[via][via] = 0;
  for (std::size_t via = 0; via < lengths.size(); ++via) {
    for (auto& row : lengths) {
      for (std::size_t to = 0; to < row.size(); ++to)
        row[to] = std::min(row[to], row[via] + lengths[via][to]);
    }
  }
  return lengths;
}

THRONG_FUNCTION bool is_skipped(const Agent<Stop>& me) { return me.id % 2 == 1; }
THRONG_FUNCTION Id id_of(const Agent<Stop>& me) { return me.id; }
THRONG_FUNCTION void find_way(Agent<Stop>& me, const LinksView& links,
                              const View<const float>& lengths) {
  me.next = links.towards(me.id, lengths);
}

/// A random graph among the even ids, in the library and as matrices.
struct Scene {
  Scene(const Executor& executor, Index vertices, double degree, bool directed)
      : simulation(1, executor),
        size(vertices),
        graph(stops, directed ? LinkKind::directed : LinkKind::undirected) {
    stops.add(std::vector<Stop>(2 * std::size_t{1} * size));
    stops.remove_if(rule<is_skipped>());
    Dice dice(size);
    std::vector<WeightedLink> links;
    for (Id from = 0; from < steps.size(); ++from) {
      for (Id to = directed ? 0 : from; to < steps.size(); ++to) {
        // Vertex 5 is a hub.
        if (from == to || !dice.chance(from == 5 && degree > 2 ? 0.9 : degree / size)) continue;
        links.push_back({2 * from, 2 * to, static_cast<float>(dice.between(1, 64)) / 8});
        steps[from][to] = either_way[from][to] = either_way[to][from] = 1;
        weights[from][to] = links.back().weight;
        if (!directed)
          std::tie(steps[to][from], weights[to][from]) = std::pair(1, links.back().weight);
      }
    }
    graph.assign(links);
  }

  Simulation simulation;
  Index size;
  Population<Stop> stops{simulation};
  DynamicGraph graph;
  Matrix steps = Matrix(size, std::vector<double>(size, INFINITY)), weights = steps,
         either_way = steps;
};

void check_components(const Scene& scene) {
  const Matrix ways = shortest_ways(scene.either_way);
  std::vector<Index> expected, sizes(scene.size);
  for (const auto& row : ways) {
    expected.push_back(static_cast<Index>(
        std::find_if(row.begin(), row.end(), [](double way) { return way < INFINITY; }) -
        row.begin()));
    ++sizes[expected.back()];
  }
  Array<Index> labels(scene.simulation, "labels");
  const ComponentCounts found = connected_components(scene.graph, labels);
  EXPECT_EQ(labels.to_host(), expected);
  EXPECT_EQ(found.count, scene.size - std::count(sizes.begin(), sizes.end(), 0));
  EXPECT_EQ(found.giant, std::max_element(sizes.begin(), sizes.end()) - sizes.begin());
  EXPECT_EQ(found.largest, sizes[found.giant]);
}

void check_paths(Scene& scene) {
  const Matrix fewest = shortest_ways(scene.steps), shortest = shortest_ways(scene.weights);
  Array<Index> hops(scene.simulation, "hops");
  Array<float> lengths(scene.simulation, "lengths");
  Shortlist first_two(scene.simulation);
  fill_distances(hops, scene.graph, {0, 2, 0});
  fill_distances(lengths, scene.graph, first_two.bottom(scene.stops, rule<id_of>(), 2));
  act(scene.stops, rule<find_way>(scene.graph, lengths));
  const std::vector<Index> found_hops = hops.to_host();
  const std::vector<float> found_lengths = lengths.to_host();
  const auto stops = scene.stops.to_host();
  double pairs = 0, total = 0;
  for (Index vertex = 0; vertex < scene.size; ++vertex) {
    const double least = std::min(fewest[vertex][0], fewest[vertex][1]);
    ASSERT_EQ(found_hops[vertex], least < INFINITY ? least : none);
    ASSERT_EQ(found_lengths[vertex], std::min(shortest[vertex][0], shortest[vertex][1]));
    const auto next = static_cast<Index>(stops[vertex].next / 2);
    ASSERT_EQ(next == vertex, found_hops[vertex] <= 0);
    ASSERT_TRUE(next == vertex ||
                found_lengths[next] + scene.weights[vertex][next] == found_lengths[vertex]);
    for (const double way : fewest[vertex]) {
      pairs += way > 0 && way < INFINITY ? 1 : 0;
      total += way < INFINITY ? way : 0;
    }
  }
  EXPECT_EQ(mean_path_length(scene.graph), total / pairs);
}

void check_clustering(const Scene& scene) {
  Array<double> shares(scene.simulation, "shares");
  const double found = mean_clustering(scene.graph, shares);
  const std::vector<double> each = shares.to_host();
  double total = 0;
  for (Index vertex = 0; vertex < scene.size; ++vertex) {
    double pairs = 0, linked = 0;
    for (Index a = 0; a < scene.size; ++a) {
      for (Index b = 0; b < scene.size && scene.steps[vertex][a] == 1; ++b) {
        pairs += a != b && scene.steps[vertex][b] == 1 ? 1 : 0;
        linked += scene.steps[vertex][b] == 1 && scene.steps[a][b] == 1 ? 1 : 0;
      }
    }
    ASSERT_EQ(each[vertex], pairs > 0 ? linked / pairs : 0);
    total += each[vertex];
  }
  EXPECT_NEAR(found, total / scene.size, 1e-12);
}

TEST(NetworkMeasures, AreThoseOfTheMatrices) {
  for (const Executor& executor : executors(8)) {
    for (const auto& [size, degree] :
         {std::pair{9, 2.0}, std::pair{100, 1.3}, std::pair{130, 4.0}}) {
      for (const bool directed : {false, true}) {
        SCOPED_TRACE(
            fmt::format("{}, {} vertices, directed: {}", describe(executor), size, directed));
        Scene scene(executor, size, degree, directed);
        check_components(scene);
        check_paths(scene);
        check_clustering(scene);
      }
    }
  }
}

THRONG_FUNCTION void step_on(Agent<Stop>& me, const Adjacency& links,
                             const View<const Index>& hops) {
  me.next = links.towards(static_cast<Index>(me.id), hops);
}

TEST(NetworkMeasures, OfARingAreWattsAndStrogatzs) {
  Simulation simulation;
  const Graph ring(simulation, 61, small_world(61, 6, 0, RandomStream(1)));
  Array<Index> hops(simulation, "hops");
  const auto measure = [&] {
    // 3 (k - 2) / (4 (k - 1)), and six vertices at each distance from 1 to 10.
    EXPECT_NEAR(mean_clustering(ring), 0.6, 1e-12);
    EXPECT_EQ(mean_path_length(ring), 5.5);
    EXPECT_EQ(mean_path_length(ring, 7), 5.5);
    EXPECT_EQ(connected_components(ring).largest, 61);
    fill_distances(hops, ring, {0});
  };
  measure();
  EXPECT_EQ(traffic_of(measure).allocations, 0);
  Population<Stop> stops(simulation);
  stops.spawn(61, rule<step_on>(ring.adjacency(), hops));
  const auto found = stops.to_host();
  EXPECT_EQ((std::vector{found[0].next, found[2].next, found[7].next, found[55].next}),
            (std::vector<Id>{0, 0, 4, 58}));
}

THRONG_FUNCTION void step_by_length(Agent<Stop>& me, const LinksView& links,
                                    const View<const float>& lengths) {
  me.next = links.towards(me.id, lengths);
}

TEST(NetworkMeasures, LeadToTheGoalOverLinksThatRoundingWouldSwallow) {
  Simulation simulation;
  Population<Stop> stops(simulation);
  stops.add(std::vector<Stop>(4));
  DynamicGraph graph(stops);
  graph.assign(std::vector<WeightedLink>{{0, 1, 1}, {1, 2, 1}, {2, 3, 1e9F}});
  Array<float> lengths(simulation, "lengths");
  fill_distances(lengths, graph, {3});
  act(stops, rule<step_by_length>(graph, lengths));
  for (const Agent<Stop>& stop : stops.to_host()) EXPECT_EQ(stop.next, min(stop.id + 1, Id{3}));
}

TEST(NetworkMeasures, SayWhatHasNoAnswer) {
  Simulation simulation;
  Population<Stop> stops(simulation);
  DynamicGraph graph(stops);
  EXPECT_EQ(connected_components(graph).giant, none);
  EXPECT_TRUE(std::isnan(mean_clustering(graph)));
  stops.add(std::vector<Stop>(3));
  EXPECT_TRUE(std::isnan(mean_path_length(graph)));
  EXPECT_THROW(mean_path_length(graph, 0), InputError);
  graph.assign(std::vector<WeightedLink>{{0, 1, 1}, {1, 2, -1}});
  Array<float> lengths(simulation, "lengths");
  EXPECT_TRUE(contains(message_of([&] { fill_distances(lengths, graph, {3}); }), {"goal 3"}));
  EXPECT_TRUE(contains(message_of([&] { fill_distances(lengths, graph, {0}); }), {"not above 0"}));
}

}  // namespace measuring
}  // namespace throng::test
