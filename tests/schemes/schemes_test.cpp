#include <throng/throng.hpp>

#include "support/support.hpp"

#include <numeric>

namespace throng::test {

using SchemeList = std::vector<Scheme>;

TEST(AccessGraph, FigureTwoOfThePaperIsAcyclic) {
  AccessGraph graph(2, 2);
  graph.senses_resource(0, 0);
  graph.updates_resource(0, 0);
  graph.senses_resource(1, 0);
  graph.updates_resource(1, 1);
  EXPECT_EQ(graph.dependencies(), (std::vector<AccessGraph::Edge>{{0, 1}}));
  EXPECT_EQ(graph.classify(), Dependence::acyclic);
  EXPECT_EQ(graph.levels(), (std::vector<Index>{1, 0}));
  EXPECT_EQ(graph.valid_schemes(),
            (SchemeList{Scheme::ordered, Scheme::two_state, Scheme::temporary}));
  EXPECT_TRUE(contains(message_of([&] { graph.require(Scheme::independent); }),
                       {"agent 1 depends on agent 0"}));
  EXPECT_TRUE(contains(graph.dot(), {"r0 -> a1 [style=dashed]", "a1 -> r1 [style=solid]"}));
}

TEST(AccessGraph, FigureThreeOfThePaperIsCyclic) {
  AccessGraph graph(2, 2);
  for (const Index agent : {0, 1}) {
    graph.senses_resource(agent, 0);
    graph.senses_resource(agent, 1);
    graph.updates_resource(agent, agent);
  }
  graph.name_agents([](Index agent) { return agent == 0 ? "a" : "\"b\""; });
  EXPECT_EQ(graph.classify(), Dependence::cyclic);
  EXPECT_EQ(graph.valid_schemes(), (SchemeList{Scheme::two_state, Scheme::temporary}));
  EXPECT_TRUE(graph.conflicts().empty());
  EXPECT_TRUE(contains(message_of([&] { graph.require(Scheme::ordered); }),
                       {"a -> \"b\" -> a", "two-state, temporary"}));
  EXPECT_TRUE(contains(graph.agent_graph_dot(), {"a0 -> a1", "a1 -> a0", R"(label="\"b\"")"}));
}

TEST(AccessGraph, SelfAndLocalDependenciesLeaveAgentsIndependent) {
  AccessGraph graph(2, 3);
  for (const Index agent : {0, 1}) {
    graph.senses_agent(agent, agent);
    graph.senses_resource(agent, agent);
    graph.updates_resource(agent, agent);
    graph.senses_resource(agent, 2);
  }
  EXPECT_EQ(graph.classify(), Dependence::independent);
  EXPECT_TRUE(contains(message_of([&] { graph.senses_agent(0, 2); }), {"no agent 2"}));
}

TEST(AccessGraph, ARandomGraphHasLevelsOrACycleThatProvesIt) {
  Dice dice(4);
  int cyclic = 0;
  for (int trial = 0; trial < 300; ++trial) {
    AccessGraph graph(12);
    for (int i = 0; i < 11; ++i) graph.senses_agent(dice.between(0, 11), dice.between(0, 11));
    const auto edges = graph.dependencies();
    const auto cycle = graph.cycle();
    for (std::size_t i = 0; i < cycle.size(); ++i) {
      ASSERT_TRUE(std::binary_search(edges.begin(), edges.end(),
                                     std::pair(cycle[(i + 1) % cycle.size()], cycle[i])));
    }
    cyclic += cycle.empty() ? 0 : 1;
    if (!cycle.empty()) continue;
    const auto levels = graph.levels();
    for (const auto& [sensed, agent] : edges) ASSERT_LT(levels[agent], levels[sensed]);
  }
  EXPECT_NEAR(cyclic, 150, 100);
}

struct Copycat {
  Index idol = 0;
  std::uint32_t value = 0;
  THRONG_AGENT(idol, value)
};

struct Imitate {
  THRONG_FUNCTION static std::uint32_t sense(const Copycat& me, const Sensed<Copycat>& world) {
    return world[me.idol].value;
  }
  THRONG_FUNCTION static std::uint32_t think(const Copycat& me, std::uint32_t seen, Step& step) {
    return 3 * me.value + seen + step.draw().low;
  }
  THRONG_FUNCTION static void apply(Copycat& me, std::uint32_t value) { me.value = value; }
};

struct ImitateOrDie : Imitate {
  THRONG_FUNCTION static void apply(Copycat& me, std::uint32_t value, Life<>& life) {
    me.value = value;
    if (value % 2 == 0) life.die();
  }
};

static_assert(std::is_same_v<decltype(std::declval<Sensed<Copycat>>()[0]), Agent<Copycat>>,
              "what is sensed is a copy, so that writing to it changes nothing");

struct Clique {
  template <class Idol>
  Clique(Scheme scheme, const Idol& idol, const Executor& executor = {})
      : simulation(9, executor), cats(simulation), updater(simulation, scheme) {
    for (Index i = 0; i < 300; ++i) start.push_back({idol(i), static_cast<std::uint32_t>(i)});
    cats.add(start);
  }

  Simulation simulation;
  Population<Copycat> cats;
  Updater updater;
  std::vector<Copycat> start;
};

TEST(Schemes, AllThatAreValidEqualTheSynchronousOracle) {
  const std::function<Index(Index)> idols[] = {[](Index i) { return i; },
                                               [](Index i) { return i / 3; },
                                               [](Index i) { return (i + 7) % 300; }};
  for (int shape = 0; shape < 3; ++shape) {
    for (int scheme = shape; scheme < 4; ++scheme) {
      for (const Executor& executor : executors(16)) {
        Clique clique(static_cast<Scheme>(scheme), idols[shape], executor);
        clique.updater.set_checking(true);
        std::vector<Copycat> now = clique.start;
        for (int step = 1; step <= 4; ++step) {
          clique.simulation.begin_step();
          if (step == 3) {
            const AccessGraph graph = clique.updater.record(clique.cats, Imitate{});
            ASSERT_EQ(graph.classify(), static_cast<Dependence>(shape));
            clique.updater.declare(graph);
          }
          clique.updater.update(clique.cats, Imitate{});
          const std::vector<Copycat> before = now;
          for (Id i = 0; i < 300; ++i)
            now[i].value = 3 * before[i].value + before[before[i].idol].value +
                           RandomStream(9).split(step).split(0).draw(i).low;
        }
        for (const auto& cat : clique.cats.to_host())
          ASSERT_EQ(cat.value, now[cat.id].value) << shape << ", " << scheme;
      }
    }
  }
}

TEST(Schemes, AgentsMayDieUnderAny) {
  std::set<std::uint64_t> hashes;
  for (const Scheme scheme : {Scheme::ordered, Scheme::two_state, Scheme::temporary}) {
    Clique clique(scheme, [](Index i) { return i / 3; });
    clique.updater.update(clique.cats, ImitateOrDie{});
    EXPECT_NEAR(clique.cats.size(), 150, 50);
    hashes.insert(clique.cats.state_hash());
  }
  EXPECT_EQ(hashes.size(), 1U);
}

TEST(Schemes, AnInvalidOneIsRefusedAndAFalseDeclarationIsCaught) {
  for (const Scheme scheme : {Scheme::independent, Scheme::ordered}) {
    Clique clique(scheme, [](Index i) { return i < 3 ? (i + 1) % 3 : i; });
    const auto update = [&] { clique.updater.update(clique.cats, Imitate{}); };
    const std::uint64_t before = clique.cats.state_hash();
    EXPECT_TRUE(contains(message_of(update), {"agent 0 -> agent 1 -> agent 2 -> agent 0"}));
    clique.updater.declare(AccessGraph(300));
    clique.updater.set_checking(true);
    EXPECT_TRUE(contains(message_of<Error>(update),
                         {"Imitate", "causality violations: 3", "agent 0 sensing agent 1"}));
    EXPECT_EQ(clique.cats.state_hash(), before);
  }
}

/// Each adds its id to the jar of its idol, and remembers what was in it.
struct FillJar {
  struct Gift {
    Index jar, amount, seen;
  };

  THRONG_FUNCTION static Gift sense(const Agent<Copycat>& me, const Sensed<Copycat, Index>& world) {
    return {me.idol, static_cast<Index>(me.id), world.resource(me.idol)};
  }
  THRONG_FUNCTION static void apply(Copycat& me, const Gift& gift) { me.value = gift.seen; }
  THRONG_FUNCTION static Index target(const Gift& gift) { return gift.jar; }
  THRONG_FUNCTION static Index amount(const Gift& gift) { return gift.amount; }
  THRONG_FUNCTION static void apply_to(Index& jar, const Gift& gift) { jar += gift.amount; }
  THRONG_FUNCTION static void apply_to(Index& jar, std::int64_t total) {
    jar += static_cast<Index>(total);
  }
};

TEST(Schemes, InfluencesOnAResourceAreMergedOrResolvedOrReported) {
  for (const Scheme scheme : {Scheme::two_state, Scheme::temporary}) {
    Clique clique(scheme, [](Index i) { return i / 3; });
    clique.updater.set_checking(true);
    Array<Index> jars(clique.simulation.executor(), "jars", 100);
    jars.fill(0);
    EXPECT_TRUE(contains(
        message_of<Error>([&] { clique.updater.update(clique.cats, Resources{jars}, FillJar{}); }),
        {"unresolved conflicts: 100", "agent 0 and agent 1", "resource 0"}));

    Cumulative<Index> ledger(clique.simulation.executor(), "jars", 100);
    clique.updater.update(clique.cats, Resources{jars, &ledger}, FillJar{});
    EXPECT_EQ(jars.get(50), 150 + 151 + 152);
    Resolver resolver(clique.simulation);
    clique.updater.update(clique.cats, Resources{jars, &resolver}, FillJar{});
    EXPECT_NEAR(jars.get(50), 453 + 151, 1);
    EXPECT_EQ(clique.cats.to_host()[151].value, 453U);
  }
  Clique alone(Scheme::independent, [](Index i) { return i; });
  Array<Index> jars(alone.simulation.executor(), "jars", 300);
  jars.fill(1);
  alone.updater.update(alone.cats, Resources{jars}, FillJar{});
  EXPECT_EQ(jars.get(299), 300);
}

}  // namespace throng::test
