// Pushing, meeting links once, dropping them and making them, against loops over a list of links.
#include <throng/throng.hpp>

#include "support/support.hpp"

#include <map>
#include <set>

namespace throng::test::link_passes {

using detail::Form;

struct Knot {
  Vec2f pos;
  Index level = 0, calls = 0;
  float heard = 0;
  Id caller = no_id;
  Vec2f force;
  THRONG_AGENT(pos, level, calls, heard, caller, force)
};

std::vector<Knot> knots_of(Index count) {
  Dice dice(7);
  std::vector<Knot> knots(count);
  for (Knot& each : knots)
    each = {{static_cast<float>(dice.real(0, 20)), static_cast<float>(dice.real(0, 20))},
            dice.between(0, 9)};
  return knots;
}

/// With a hub, and with vertices that have no links.
std::vector<WeightedLink> links_among(Index count) {
  Dice dice(8);
  std::vector<WeightedLink> links;
  links.reserve(5 * static_cast<std::size_t>(count));
  for (Index i = 0; i < 5 * count; ++i)
    links.push_back({static_cast<Id>(i % 7 == 0 ? 40 : dice.between(0, count - 20)),
                     static_cast<Id>(dice.between(0, count - 20)),
                     static_cast<float>(dice.between(1, 20))});
  return links;
}

THRONG_FUNCTION bool is_loud(const Knot& other) { return other.level == 0; }

THRONG_FUNCTION auto listen(const Knot& me, const Knot& other, float weight, Step& step) {
  const bool hears = step.chance(0.3F) && me.level < 8;
  return terms(hears, hears ? weight / (1 + other.pos.x) : 0.F, hears);
}

THRONG_FUNCTION auto listen_to_the_loud(const Knot& me, const Knot& other, float weight,
                                        Step& step) {
  return is_loud(other) ? listen(me, other, weight, step) : terms(false, 0.F, false);
}

THRONG_FUNCTION void answer(Knot& me, Index calls, float heard, const Neighbour<Knot>& caller,
                            Life<>& life) {
  me.calls = calls + 1;
  me.heard = heard;
  me.caller = caller.found ? caller.id + static_cast<Id>(caller.calls) : no_id;
  me.level = caller.found ? 0 : (me.level + 1) % 10;
  if (life.chance(0.01F)) life.die();
}

THRONG_FUNCTION bool nobody(const Knot& /*me*/, const Knot& /*other*/) { return false; }
THRONG_FUNCTION void stay(Knot& /*me*/, Index /*count*/) {}

TEST(LinkPasses, PushingGivesTheBitsOfPullingAndOfARuleThatTestsByItself) {
  constexpr Index count = 700;
  const std::vector<WeightedLink> links = links_among(count);
  std::vector<Link> plain;
  plain.reserve(links.size());
  for (const WeightedLink& link : links)
    plain.push_back({static_cast<Index>(link.from), static_cast<Index>(link.to)});
  std::set<std::uint64_t> hashes;
  for (const Executor& executor : executors(90)) {
    for (const int way : {0, 1, 2}) {
      executor.launcher().forms.push = way == 1 ? Form::never : Form::always;
      Simulation simulation(1, executor);
      std::uint64_t hash = 0;
      const auto run = [&](Population<Knot>& knots, const auto&... neighbourhood) {
        for (int step = 0; step < 3; ++step) {
          way == 2 ? see(knots, neighbourhood...,
                         rule<listen_to_the_loud>()
                             .into(Count{}, Sum<float>{}, PickOne{})
                             .then<answer>())
                   : see(knots, neighbourhood...,
                         rule<listen>()
                             .into(Count{}, Sum<float>{}, PickOne{})
                             .then<answer>()
                             .only<is_loud>());
          EXPECT_GT(maximum(knots, &Knot::calls), 1);
          hash = 31 * hash + knots.state_hash();
        }
      };
      for (const LinkSide side : {LinkSide::outgoing, LinkSide::incoming}) {
        Population<Knot> knots(simulation);
        knots.add(knots_of(count));
        DynamicGraph graph(knots, LinkKind::directed);
        graph.assign(links);
        run(knots, graph, side);
      }
      Population<Knot> knots(simulation);
      knots.add(knots_of(count));
      run(knots, Graph(executor, count, plain));
      hashes.insert(hash);
    }
  }
  EXPECT_EQ(hashes.size(), 1);
}

THRONG_FUNCTION bool anybody(const Knot& /*me*/, const Knot& /*other*/) { return true; }
THRONG_FUNCTION void note_calls(Knot& me, Index calls) { me.calls = calls; }

TEST(LinkPasses, OnlyLeavesOutTheOthersInASpaceToo) {
  const std::vector<Knot> start = knots_of(300);
  Simulation simulation;
  Population<Knot> knots(simulation);
  knots.add(start);
  Space<Vec2f> space(simulation);
  see(knots, space, Sphere{3.F}, rule<anybody>().then<note_calls>().only<is_loud>());
  for (const auto& me : knots.to_host()) {
    const auto is_heard = [&](const Knot& other) {
      return other.level == 0 && other.pos != me.pos && length(other.pos - me.pos) < 3;
    };
    ASSERT_EQ(me.calls, std::count_if(start.begin(), start.end(), is_heard));
  }
}

THRONG_FUNCTION auto tug(const Knot& /*me*/, const Knot& /*other*/, Vec2f offset, float rest,
                         LinkStep& link) {
  if (length(offset) > rest) link.drop();
  return terms(offset * (rest / 20), true);
}

THRONG_FUNCTION void give(Knot& me, Vec2f force, Index links) {
  me.force = force;
  me.calls = links;
}

Vec2f nearest_image(Vec2f offset) { return {std::remainder(offset.x, 20.F), offset.y}; }

TEST(LinkPasses, ForcesAndBreakingEqualALoopOverTheLinksInEveryForm) {
  constexpr Index count = 500;
  const std::vector<Knot> start = knots_of(count);
  std::set<std::uint64_t> hashes;
  for (const Executor& executor : executors(200)) {
    for (int way = 0; way < 8; ++way) {
      executor.launcher().forms.once = way % 2 == 0 ? Form::always : Form::never;
      executor.launcher().forms.link_lanes = way / 2 % 2 == 0 ? Form::always : Form::never;
      Simulation simulation(1, executor);
      Population<Knot> knots(simulation);
      knots.add(start);
      DynamicGraph graph(knots);
      graph.set_periods(Vec2f{20, 0});
      graph.assign(links_among(count));
      Space<Vec2f> space(simulation, {}, Structure::tree);
      if (way >= 4) see(knots, space, Sphere{1.F}, rule<nobody>().then<stay>());
      std::vector<Vec2f> forces(count);
      std::vector<Index> degrees(count);
      std::vector<WeightedLink> whole;
      for (const WeightedLink& link : graph.to_host()) {
        const Vec2f offset = nearest_image(start[link.to].pos - start[link.from].pos);
        forces[link.from] += offset * (link.weight / 20);
        forces[link.to] -= offset * (link.weight / 20);
        ++degrees[link.from];
        ++degrees[link.to];
        if (length(offset) <= link.weight) whole.push_back(link);
      }
      const auto pass = [&] {
        see(knots, graph,
            rule<tug>().into(Antisymmetric{Sum<Vec2f>{21}}, Symmetric{Count{}}).then<give>());
      };
      pass();
      for (const auto& me : knots.to_host()) {
        ASSERT_NEAR(length(me.force - forces[me.id]), 0, 2e-3);
        ASSERT_EQ(me.calls, degrees[me.id]);
      }
      EXPECT_EQ(graph.to_host(), whole);
      // So many passes put the agents back into the order of their ids.
      for (int more = 0; more < 10; ++more) pass();
      EXPECT_EQ(traffic_of(pass).allocations, 0);
      hashes.insert(knots.state_hash());
    }
  }
  EXPECT_EQ(hashes.size(), 1);
}

THRONG_FUNCTION float shun(const Knot& me, const Knot& other, float weight, LinkStep& link) {
  if (me.level == 0 && other.level > 4) link.drop();
  return weight;
}

THRONG_FUNCTION void hear(Knot& me, float heard) { me.heard = heard; }

TEST(LinkPasses, OneEndCanDropALinkAndAFailedPassDropsNone) {
  for (const Executor& executor : executors(64)) {
    for (const LinkKind kind : {LinkKind::undirected, LinkKind::directed}) {
      Simulation simulation(1, executor);
      Population<Knot> knots(simulation);
      const std::vector<Knot> start = knots_of(200);
      knots.add(start);
      DynamicGraph graph(knots, kind);
      graph.assign(links_among(200));
      std::vector<WeightedLink> links = graph.to_host();
      const auto pass = [&](float bound) {
        see(knots, graph, LinkSide::incoming, rule<shun>().into(Sum<float>{bound}).then<hear>());
      };
      EXPECT_TRUE(contains(message_of<Error>([&] { pass(10); }), {"bound"}));
      see(knots, graph, rule<nobody>().then<stay>());
      EXPECT_EQ(graph.to_host(), links);
      pass(20);
      const auto shuns = [&](Id me, Id other) {
        return start[me].level == 0 && start[other].level > 4;
      };
      EXPECT_GT(std::erase_if(links,
                              [&](WeightedLink link) {
                                return shuns(link.to, link.from) ||
                                       (kind == LinkKind::undirected && shuns(link.from, link.to));
                              }),
                0);
      EXPECT_EQ(graph.to_host(), links);
      // Both halves have gone.
      see(knots, graph, LinkSide::incoming, rule<anybody>().then<note_calls>());
      EXPECT_EQ(sum(knots, &Knot::calls), std::ssize(links) * (kind == LinkKind::directed ? 1 : 2));
    }
  }
}

THRONG_FUNCTION bool is_short(const Knot& /*from*/, const Knot& /*to*/, Vec2f offset,
                              float& /*weight*/, float most) {
  return length(offset) < most;
}

TEST(LinkPasses, ARevisionThatChangesNothingCopiesNothing) {
  Simulation simulation;
  Population<Knot> knots(simulation);
  knots.add(knots_of(200));
  DynamicGraph graph(knots);
  graph.assign(links_among(200));
  const auto place = [&] { return graph.store().links().view().data(); };
  const auto* const before = place();
  const Index links = graph.links();
  revise_links(knots, graph, rule<is_short>(100));
  EXPECT_EQ(place(), before);
  revise_links(knots, graph, rule<is_short>(10));
  EXPECT_NE(place(), before);
  EXPECT_LT(graph.links(), links);
}

THRONG_FUNCTION bool bind(const Knot& from, const Knot& to, Vec2f offset, float& weight,
                          Step& step) {
  weight = offset.x;
  return from.level <= to.level + 5 && step.chance(from.level == 9 ? 0.5F : 1.F);
}

TEST(LinkPasses, ANeighbourPassMakesAnyNumberOfLinks) {
  const std::vector<Knot> start = knots_of(300);
  for (const LinkKind kind : {LinkKind::undirected, LinkKind::directed}) {
    std::optional<std::pair<std::vector<WeightedLink>, std::uint64_t>> first;
    for (const Executor& executor : executors(64)) {
      Simulation simulation(1, executor);
      Population<Knot> knots(simulation);
      knots.add(start);
      DynamicGraph graph(knots, kind);
      Space<Vec2f> space(simulation, {20, 0});
      const auto link_up = [&] { add_links(knots, space, Sphere{4.F}, graph, rule<bind>()); };
      EXPECT_TRUE(contains(message_of(link_up), {"set_periods()"}));
      graph.set_periods(space.periods());
      // With room enough, the pass is not done twice.
      if (first) graph.store().edits().reserve(100000);
      link_up();
      const std::pair found(graph.to_host(), simulation.next_stream().draw(0).bits());
      EXPECT_EQ(found, first.value_or(found));
      first = found;
    }
    std::map<std::pair<Id, Id>, float> weights;
    for (const WeightedLink& link : first->first) weights[{link.from, link.to}] = link.weight;
    EXPECT_GT(weights.size(), 10 * start.size());
    for (Id from = 0; from < start.size(); ++from) {
      for (Id to = kind == LinkKind::directed ? 0 : from; to < start.size(); ++to) {
        const Vec2f offset = nearest_image(start[to].pos - start[from].pos);
        const bool may =
            from != to && length(offset) < 4 && start[from].level <= start[to].level + 5;
        const auto link = weights.find({from, to});
        ASSERT_TRUE(link == weights.end() ? !may || start[from].level == 9
                                          : may && std::abs(link->second - offset.x) < 1e-5);
      }
    }
  }
}

TEST(LinkPasses, AGraphFromAFunctionIsThatOfItsList) {
  const Executor executor;
  const std::vector<Link> links = erdos_renyi(3000, 6, RandomStream(1));
  std::vector<std::vector<Index>> lists(3000);
  for (const auto& [from, to] : links) lists[from].push_back(to);
  const Graph made(executor, 3000,
                   [&](Index vertex, std::vector<Index>& others) { others = lists[vertex]; });
  EXPECT_EQ(made.hash(), Graph(executor, 3000, links).hash());
  EXPECT_EQ(to_table(made).rows(), links.size());
  Index calls = 0;
  const auto fickle = [&](Index /*vertex*/, std::vector<Index>& others) {
    others.push_back(calls++ / 5);
  };
  EXPECT_TRUE(contains(message_of([&] { Graph(executor, 5, fickle); }), {"asked again"}));
}

}  // namespace throng::test::link_passes
