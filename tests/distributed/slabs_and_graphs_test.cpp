// As on_ranks_test.cpp: each rank also works out the whole answer by itself.
#include "support/tilings.hpp"

namespace throng::test::slabs {

using tilings::Walker;

template <int N>
THRONG_FUNCTION void stripe(Index& me, CellStepOf<N>& step) {
  me = step.below(100) + step.site()[N - 1];
}
THRONG_FUNCTION Index level_of(Index /*me*/, Index other) { return other; }
THRONG_FUNCTION Index mix(Index me, Index total) { return (me + total) % 1009; }

template <int N>
THRONG_FUNCTION Index shift(Index me, CellStepOf<N>& step, const View<const Index>& cells) {
  return me + step.value_at(cells, splat<N>(-1)) % 7;
}

template <int N>
THRONG_FUNCTION void arrive(Walker<N>& me) {
  me.reach = 2;
}
template <int N>
THRONG_FUNCTION Index value_of(const Walker<N>& /*me*/, const Walker<N>& other) {
  return other.value % 5 + 1;
}
template <int N>
THRONG_FUNCTION void take(Walker<N>& me, std::int64_t total) {
  me.value = static_cast<Index>(total);
}
THRONG_FUNCTION float appeal_of(Index cell, const View<const Index>& levels) {
  return static_cast<float>(levels(cell) % 9 - 1);
}

template <int N, class Shape>
std::uint64_t hash_on(const Executor& executor, const LatticeOf<N>& whole, Shape shape) {
  Simulation simulation(1, executor);
  const LatticeOf<N> lattice = whole.split(simulation, 2);
  Field<Index, N> levels(simulation, "levels", lattice);
  Field<float, N> appeal(simulation, "appeal", lattice);
  Population<Walker<N>> walkers(simulation);
  Lottery(executor).spawn(walkers, 80, Field<std::uint8_t, N>(simulation, "occupied", lattice),
                          rule<arrive<N>>());
  act(levels, rule<stripe<N>>());
  Sight sight(executor, lattice, Sight::Shape::square, 2);
  Resolver resolver(simulation);
  Cumulative<Index> ledger(simulation, "ledger", lattice);
  for (int step = 0; step < 3; ++step) {
    see(levels, shape, rule<level_of>().then<mix>());
    update(levels, rule<shift<N>>(levels));
    appeal.generate(rule<appeal_of>(levels));
    sight.move(walkers, &Walker<N>::reach, appeal, resolver);
    see(walkers, lattice, shape, rule<value_of<N>>().template then<take<N>>());
    deposit(walkers, &Walker<N>::value, levels, ledger);
  }
  return levels.state_hash() + 3 * walkers.state_hash();
}

TEST(OnRanks, SlabsOfCubesEqualTheWhole) {
  for (const Lattice3& lattice : {Lattice3::periodic(19, 4, 13), Lattice3::bounded(6, 7, 3)})
    EXPECT_EQ(hash_on(cluster().split(Executor()), lattice, Moore{1}),
              hash_on(Executor(), lattice, Moore{1}));
}

TEST(OnRanks, BandsOfHexagonsEqualTheWhole) {
  const Lattice lattice = Lattice::periodic(9, 22).hexagonal();
  EXPECT_EQ(hash_on(cluster().split(Executor()), lattice, Hexagon{2}),
            hash_on(Executor(), lattice, Hexagon{2}));
}

struct Gossip {
  Vec2f pos;
  Index news = 0;
  Id teller = no_id;
  THRONG_AGENT(pos, news, teller)
};

THRONG_FUNCTION void settle(Gossip& me, Step& step) {
  me = {{step.uniform(), step.uniform()}, step.below(20)};
}
THRONG_FUNCTION bool is_talker(const Gossip& other) { return other.news % 4 == 0; }
THRONG_FUNCTION auto overhear(const Gossip& /*me*/, const Gossip& other, Step& step) {
  return terms(other.news % 13, step.chance(0.5F));
}
THRONG_FUNCTION void retell(Gossip& me, std::int64_t total, const Neighbour<Gossip>& teller,
                            Life<>& life) {
  me.news += static_cast<Index>(total) + (teller.found ? teller.news % 3 : 0);
  me.teller = teller.found ? teller.id : no_id;
  if (life.chance(0.02F)) life.die();
}

/// make_graph(executor) has 600 vertices.
template <class MakeGraph>
std::array<std::uint64_t, 3> gossip_on(const Executor& executor, const MakeGraph& make_graph) {
  Simulation simulation(1, executor);
  Population<Gossip> people(simulation);
  people.spawn(600, rule<settle>());
  const Graph graph = make_graph(executor);
  Space<Vec2f> space(simulation);
  const auto talk = rule<overhear>().into(Sum<Index>{}, PickOne{}).then<retell>();
  for (int step = 0; step < 3; ++step) {
    see(people, graph, talk);
    see(people, graph, talk.only<is_talker>());
    // This one takes the agents to other ranks.
    see(people, space, Sphere{0.05F}, talk);
  }
  return {people.state_hash(), graph.hash(), static_cast<std::uint64_t>(graph.links())};
}

TEST(OnRanks, AGraphIsTheSameHoweverItsLinksAreDealtOut) {
  const std::vector<Link> links = barabasi_albert(600, 3, RandomStream(1));
  const auto whole = [&](const Executor& executor) { return Graph(executor, 600, links); };
  const auto dealt = [&](const Executor& executor) {
    std::vector<Link> own;
    for (std::size_t i = executor.ranks().rank; i < links.size(); i += executor.ranks().count)
      own.push_back(links[i]);
    return Graph(executor, 600, own);
  };
  const auto generated = [&](const Executor& executor) {
    return Graph(executor, 600, [&](Index vertex, std::vector<Index>& others) {
      for (const auto& [from, to] : links) {
        if (from == vertex) others.push_back(to);
      }
    });
  };
  const auto expected = gossip_on(Executor(), whole);
  const Executor split = cluster().split(Executor());
  EXPECT_EQ(gossip_on(split, whole), expected);
  EXPECT_EQ(gossip_on(split, dealt), expected);
  EXPECT_EQ(gossip_on(split, generated), expected);
}

TEST(OnRanks, NoRankHoldsTheWholeGraph) {
  const Executor split = cluster().split(Executor());
  constexpr Index count = 12000;
  Index asked = 0;
  const Graph ring(split, count, [&](Index vertex, std::vector<Index>& others) {
    others.push_back((vertex + 1) % count);
    ++asked;
  });
  const Index share = count / split.ranks().count;
  EXPECT_EQ(ring.links(), count);
  EXPECT_LE(asked, 2 * share);
  EXPECT_LE(ring.held_links().neighbours.size(), 2 * share + 2);
  EXPECT_LE(ring.held_links().starts.size(), share + 3);
}

TEST(OnRanks, WhatNeedsAWholeGraphOrWholeLinesSaysSo) {
  Simulation simulation(1, cluster().split(Executor()));
  const Graph pair(simulation, 2, std::vector{Link{0, 1}});
  const bool is_split = simulation.executor().ranks().several();
  EXPECT_TRUE(contains(message_of([&] { pair.adjacency(); }),
                       {is_split ? "more than see()" : "nothing was thrown"}));
  EXPECT_TRUE(contains(
      message_of([&] { Substance<Vec2f>(simulation, "salt", Lattice::bounded(4, 4), {}); }),
      {is_split ? "each line of cells" : "nothing was thrown"}));
}

}  // namespace throng::test::slabs
