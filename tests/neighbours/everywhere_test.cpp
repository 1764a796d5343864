// One rule with every reduction, over every kind of neighbourhood, against a loop over all pairs.
#include <throng/throng.hpp>

#include "support/support.hpp"

#include <map>
#include <set>

namespace throng::test {
namespace everywhere {

template <class V>
struct Dweller {
  V pos, offsets;
  float wealth = 0, total = 0, most = 0;
  Index count = 0;
  Id picked = no_id, nearest = no_id;
  THRONG_AGENT(pos, offsets, wealth, total, most, count, picked, nearest)
};
using Tenant = Dweller<Vec2i>;
using Villager = Dweller<Vec2f>;

template <class V>
THRONG_FUNCTION void settle(Dweller<V>& me, Step& step) {
  me.pos = make_vec<2>([&](int axis) -> detail::ScalarOf<V> { return step.below(9 + 22 * axis); });
  me.wealth = step.uniform(-1.F, 1.F) * math::exp(step.uniform(-20.F, 20.F));
}

template <class A, class B>
THRONG_FUNCTION auto weigh(const A& /*me*/, const B& other) {
  return terms(true, other.wealth, other.wealth, other.wealth > 0);
}

template <class A, class B>
THRONG_FUNCTION void note(A& me, Index count, float total, float most, Neighbour<B> picked) {
  me.count = count;
  me.total = total;
  me.most = most;
  me.picked = picked.found ? picked.id : no_id;
}

template <class A, class B = A>
auto survey() {
  return rule<weigh<A, B>>()
      .into(Count{}, Sum<float>{}, Max<float>{}, PickOne{})
      .template then<note<A, B>>();
}

/// `sees(me, other)` says who is a neighbour.
template <class Seers, class Seen, class Sees>
void expect_survey(const Seers& seers, const Seen& seen, const Sees& sees) {
  for (const auto& me : seers) {
    Index count = 0;
    long double total = 0, largest = 0;
    float most = -INFINITY;
    std::set<Id> rich;
    for (const auto& other : seen) {
      if (!sees(me, other)) continue;
      ++count;
      total += other.wealth;
      largest = std::max<long double>(largest, std::abs(other.wealth));
      most = std::max(most, other.wealth);
      if (other.wealth > 0) rich.insert(other.id);
    }
    ASSERT_EQ(std::pair(me.count, me.most), std::pair(count, most)) << me.id;
    ASSERT_LE(std::abs(me.total - total), std::abs(total) * 0x1p-23 + count * largest * 0x1p-44);
    ASSERT_TRUE(rich.empty() ? me.picked == no_id : rich.count(me.picked) > 0) << me.id;
  }
}

THRONG_FUNCTION auto locate(const Tenant& /*me*/, const Tenant& /*other*/, Vec2i offset) {
  return terms(true, offset.x >= 0);
}

THRONG_FUNCTION void orient(Tenant& me, Vec2i offsets, const Neighbour<Tenant>& nearest) {
  me.offsets = offsets;
  me.nearest = nearest.found ? nearest.id : no_id;
}

template <class Shape>
void expect_all_pairs_on_a_lattice(bool wraps, Shape shape) {
  const Lattice lattice = wraps ? Lattice::periodic(9, 31) : Lattice::bounded(9, 31);
  const Executor alone = quickest_executor();
  const auto surveyed = [&](const Executor& executor) {
    Simulation simulation(3, executor);
    Population<Tenant> people(simulation);
    people.spawn(500, rule<settle<Vec2i>>());
    const Lattice own = lattice.split(simulation, shape.reach);
    simulation.begin_step();
    see(people, own, shape, survey<Tenant>());
    see(people, own, shape, rule<locate>().into(OffsetSum{}, Nearest{}).then<orient>());
    const auto hash = people.state_hash();
    return std::pair(&executor == &alone ? people.to_host() : std::vector<Agent<Tenant>>(), hash);
  };
  const auto gap = [&](const Tenant& me, const Tenant& other) {
    return make_vec<2>([&](int axis) {
      const Index side = 9 + 22 * axis, apart = other.pos[axis] - me.pos[axis];
      return wraps ? (apart + side + side / 2) % side - side / 2 : apart;
    });
  };
  const auto sees = [&](const Agent<Tenant>& me, const Agent<Tenant>& other) {
    const Index x = std::abs(gap(me, other).x), y = std::abs(gap(me, other).y);
    return me.id != other.id && (std::is_same_v<Shape, Moore> ? max(x, y) : x + y) <= shape.reach;
  };
  const auto [all, hash] = surveyed(alone);
  expect_survey(all, all, sees);
  for (const auto& me : all) {
    Vec2i offsets;
    std::pair nearest(max_index, no_id);
    for (const auto& other : all) {
      if (!sees(me, other)) continue;
      const Vec2i offset = gap(me, other);
      offsets += offset;
      if (offset.x >= 0) nearest = std::min(nearest, {dot(offset, offset), other.id});
    }
    ASSERT_TRUE(me.offsets == offsets && me.nearest == nearest.second) << me.id;
  }
  EXPECT_EQ(surveyed(cluster().split(quickest_executor())).second, hash);
  for (const Executor& executor : executors(16))
    EXPECT_EQ(surveyed(executor).second, hash) << describe(executor);
}

TEST(OnRanks, SeeOnALatticeIsALoopOverAllPairs) {
  for (const bool wraps : {false, true}) {
    for (const Index reach : {0, 2}) {
      expect_all_pairs_on_a_lattice(wraps, Moore{reach});
      expect_all_pairs_on_a_lattice(wraps, VonNeumann{reach});
    }
  }
}

THRONG_FUNCTION void perish(const Agent<Villager>& me, Life<>& life) {
  if (me.id % 7 == 0) life.die();
}

/// 300 villagers, less those who have died, in rows that a neighbour pass has reordered.
struct Village {
  explicit Village(const Executor& executor) : simulation(5, executor) {
    people.spawn(300, rule<settle<Vec2f>>());
    simulation.begin_step();
    act(people, rule<perish>());
    Space<Vec2f> space(simulation, {}, Structure::grid);
    see(people, space, Sphere{2.5F}, survey<Villager>());
  }

  Simulation simulation;
  Population<Villager> people{simulation};
};

TEST(Everywhere, TheVerticesOfAGraphAreIds) {
  const std::vector<Link> links = erdos_renyi(300, 6, RandomStream(1));
  std::set<std::pair<Id, Id>> linked;
  for (const Link link : links) {
    linked.emplace(link.from, link.to);
    linked.emplace(link.to, link.from);
  }
  for (const Executor& executor : executors(16)) {
    Village village(executor);
    see(village.people, Graph(village.simulation, 300, links), survey<Villager>());
    const auto all = village.people.to_host();
    expect_survey(all, all, [&](const auto& me, const auto& other) {
      return linked.count({me.id, other.id}) > 0;
    });
    const Graph too_small(village.simulation, 200, std::vector<Link>{});
    EXPECT_TRUE(contains(message_of([&] { see(village.people, too_small, survey<Villager>()); }),
                         {"agent 200", "200 vertices"}));
  }
}

struct Gift {
  Id to = 0;
  float wealth = 0;
  THRONG_AGENT(to, wealth)
};

THRONG_FUNCTION void give(const Villager& me, Life<Gift>& life, Index gifts) {
  for (Index gift = 0; gift < gifts; ++gift)
    life.send(Gift{static_cast<Id>(life.below(300)), me.wealth * static_cast<float>(gift + 1)});
}

TEST(Everywhere, AnAgentSendsSeveralMessagesInEachOfSeveralRounds) {
  std::set<std::uint64_t> hashes;
  for (const Executor& executor : executors(16)) {
    Village village(executor);
    Messages<Gift> gifts(village.simulation);
    for (const Index each : {3, 1, 20}) {
      gifts.clear();
      if (each == 20) {
        EXPECT_TRUE(contains(
            message_of<Error>([&] { act(village.people, rule<give>(each), gifts); }), {"reserve"}));
        gifts.reserve(6000);
      }
      act(village.people, rule<give>(each), gifts);
      ASSERT_EQ(gifts.size(), each * village.people.size());
      see(village.people, gifts, survey<Villager, Gift>());
      expect_survey(village.people.to_host(), gifts.all().to_host(),
                    [](const auto& me, const Gift& gift) { return gift.to == me.id; });
    }
    hashes.insert(village.people.state_hash());
  }
  EXPECT_EQ(hashes.size(), 1U);
}

THRONG_FUNCTION void ask_around(Agent<Villager>& me, Step& step, const ById<Villager>& others) {
  me.picked = others.pick(step).id;
  me.total = others.has(me.id + 1) ? others[me.id + 1].wealth : -1;
  me.nearest = others[me.id + 1].id;
}

TEST(Everywhere, AnyRuleReadsAPopulationByIdAndPicksFromItEvenly) {
  std::set<std::uint64_t> hashes;
  for (const Executor& executor : executors(16)) {
    Village village(executor);
    Population<Villager> visitors(village.simulation);
    visitors.add(std::vector<Villager>(5000));
    act(visitors, rule<ask_around>(village.people));
    std::map<Id, std::int64_t> picks;
    std::map<Id, float> wealth;
    for (const auto& each : village.people.to_host()) wealth[each.id] = each.wealth;
    for (const auto& me : visitors.to_host()) {
      ++picks[me.picked];
      const bool lives = wealth.count(me.id + 1) > 0;
      ASSERT_EQ(std::pair(me.nearest, me.total),
                lives ? std::pair(me.id + 1, wealth[me.id + 1]) : std::pair(no_id, -1.F));
    }
    std::vector<std::int64_t> counts;
    counts.reserve(wealth.size());
    for (const auto& each : wealth) counts.push_back(picks[each.first]);
    EXPECT_EQ(picks.size(), wealth.size());
    EXPECT_TRUE(evenly_spread(counts));
    hashes.insert(visitors.state_hash());
  }
  EXPECT_EQ(hashes.size(), 1U);
}

THRONG_FUNCTION void sprinkle(float& cell, CellStep& step) {
  cell = step.uniform() + static_cast<float>(step.site().x);
}

THRONG_FUNCTION auto compare_cells(float /*me*/, float other, Vec2i offset, CellStep& step,
                                   const View<const float>& height) {
  return terms(other * height(step.other()), other, offset.y > 0);
}

THRONG_FUNCTION float combine(float /*me*/, float total, float least, Neighbour<float> below,
                              CellStep& step, const View<const float>& height) {
  return total + least + (below.found ? below.value : 0) + height(step.cell());
}

TEST(Everywhere, ACellSeesWithEveryReductionAndReadsOtherFields) {
  const Lattice lattice = Lattice::bounded(37, 5);
  std::set<std::uint64_t> hashes;
  for (const Executor& executor : executors(16)) {
    Simulation simulation(1, executor);
    Field<float> water(simulation, "water", lattice), height(simulation, "height", lattice);
    act(water, rule<sprinkle>());
    act(height, rule<sprinkle>());
    const auto before = water.to_host(), heights = height.to_host();
    EXPECT_NE(before, heights);
    const auto look = rule<compare_cells>(height).into(Sum<float>{}, Min<float>{}, Nearest{});
    see(water, VonNeumann{1}, look.then<combine>(height));
    const auto after = water.to_host();
    for (Index cell = 0; cell < lattice.cells(); ++cell) {
      ASSERT_NEAR(before[cell], cell % 37 + 0.5, 0.5001);
      double total = 0, least = INFINITY;
      for (const Vec2i offset : {Vec2i{1, 0}, Vec2i{-1, 0}, Vec2i{0, 1}, Vec2i{0, -1}}) {
        const Index other = lattice.neighbour(lattice.site(cell), offset);
        if (other == none) continue;
        total += before[other] * heights[other] + (offset.y > 0 ? before[other] : 0);
        least = std::min<double>(least, before[other]);
      }
      ASSERT_NEAR(after[cell], total + least + heights[cell], 1e-6 * after[cell]) << cell;
    }
    hashes.insert(water.state_hash());
  }
  EXPECT_EQ(hashes.size(), 1U);
}

THRONG_FUNCTION Index catches(Index /*me*/, Index /*other*/, CellStep& step) {
  return step.chance(0.25F) ? 1 : 0;
}

THRONG_FUNCTION void tally(Index& me, Index sparks) { me = sparks; }

TEST(Everywhere, EachPairOfCellsHasItsOwnRandomNumbers) {
  Simulation simulation(1, quickest_executor());
  Field<Index> sparks(simulation, "sparks", Lattice::periodic(200, 200));
  see(sparks, VonNeumann{1}, rule<catches>().then<tally>());
  const double binomial[] = {81, 108, 54, 12, 1};
  for (Index k = 0; k <= 4; ++k) {
    const double expected = 40000 * binomial[k] / 256;
    EXPECT_NEAR(static_cast<double>(count(sparks, k)), expected, 4.5 * std::sqrt(expected));
  }
}

THRONG_FUNCTION Id wish(const Agent<Tenant>& me) { return me.id % 40; }
THRONG_FUNCTION void score(Tenant& me, bool won) { me.offsets.x += won ? 1 : 0; }

THRONG_FUNCTION void swap_wealth(Tenant& me, LatticeTurn<Tenant>& turn) {
  if (Tenant* other = turn.pick(Moore{1})) me.wealth = other->wealth - (other->total = me.wealth);
}

TEST(Everywhere, AMachineRunsPassesOfEveryKindAsTheyRunAlone) {
  const auto hashes_after = [](bool by_machine) {
    Simulation simulation(1, quickest_executor());
    Population<Tenant> people(simulation);
    people.spawn(300, rule<settle<Vec2i>>());
    const Lattice lattice = Lattice::periodic(9, 31);
    Field<Index> sparks(simulation, "sparks", lattice);
    const Graph graph(simulation, 300, erdos_renyi(300, 6, RandomStream(1)));
    Resolver resolver(simulation);
    SequentialPass turns(simulation);
    const LatticeReach reach{lattice, 1};
    const auto spark = rule<catches>().then<tally>();
    const auto bid = rule<wish>().then<score>();
    Machine machine(simulation);
    const auto function = [&](const char* name) { return agent_function(name, people); };
    machine.add_layer({function("near").see(lattice, Moore{1}, survey<Tenant>())});
    machine.add_layer({function("bid").compete(resolver, bid)});
    machine.add_layer({function("swap").run(turns, reach, rule<swap_wealth>())});
    machine.add_layer({function("linked").see(graph, survey<Tenant>())});
    machine.add_layer({agent_function("spark", sparks).see(Moore{1}, spark)});
    if (by_machine) machine.run(2);
    for (int step = 0; step < 2 && !by_machine; ++step) {
      simulation.begin_step();
      see(people, lattice, Moore{1}, survey<Tenant>());
      compete(people, resolver, bid);
      turns.run(people, reach, rule<swap_wealth>());
      see(people, graph, survey<Tenant>());
      see(sparks, Moore{1}, spark);
    }
    return std::pair(people.state_hash(), sparks.state_hash());
  };
  EXPECT_EQ(hashes_after(true), hashes_after(false));
}

}  // namespace everywhere
}  // namespace throng::test
