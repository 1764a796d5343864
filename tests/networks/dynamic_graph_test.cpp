#include <throng/throng.hpp>

#include "support/support.hpp"

#include <set>

namespace throng::test {
namespace linked {

struct Member {
  LinkEdit edit;
  Index degree = 0;
  float strength = 0;
  THRONG_AGENT(edit, degree, strength)
};

/// Few ids, so that edits meet, and name the dead.
struct Meddle {
  Index ids;
  THRONG_FUNCTION void operator()(Member& me, Life<LinkEdit>& life) const {
    const auto anybody = [&] { return static_cast<Id>(life.below(ids)); };
    me.edit = {anybody(), anybody(), anybody(), anybody(), static_cast<float>(life.below(7) - 2)};
    life.send(me.edit);
  }
};

struct Turnover {
  THRONG_FUNCTION void operator()(Member& /*me*/, Life<Member>& life) const {
    if (life.chance(0.05F)) life.die();
    if (life.chance(0.05F)) life.give_birth(Member{});
  }
};

struct Weigh {
  auto reductions() const { return throng::reductions(Count{}, Sum<float>{8}); }
  THRONG_FUNCTION auto see(const Member& /*me*/, const Member& /*other*/, float weight) const {
    return terms(true, weight);
  }
  THRONG_FUNCTION void apply(Member& me, Index degree, float strength) const {
    me = {me.edit, degree, strength};
  }
};

struct Fade {
  THRONG_FUNCTION bool operator()(const Member& /*from*/, const Member& /*to*/,
                                  float& weight) const {
    return --weight > -3;
  }
};

struct Idle {
  THRONG_FUNCTION void operator()(Member& /*me*/) const {}
};

TEST(DynamicGraph, FollowsAMapOfPairsThroughEditsBirthsAndDeaths) {
  for (const Executor& executor : executors(4)) {
    for (const LinkKind kind : {LinkKind::undirected, LinkKind::directed}) {
      Simulation simulation(2, executor);
      Population<Member> members(simulation);
      members.spawn(30, Idle{});
      DynamicGraph graph(members, kind);
      std::map<std::pair<Id, Id>, float> model;
      const auto key = [&](Id a, Id b) {
        return kind == LinkKind::directed || a < b ? std::pair(a, b) : std::pair(b, a);
      };
      for (int step = 0; step < 15; ++step) {
        simulation.begin_step();
        act(members, Turnover{}, members);
        act(members, Meddle{35}, graph);
        const bool fades = step % 4 == 3;
        if (fades) revise_links(members, graph, Fade{});
        see(members, graph, LinkSide::incoming, Weigh{});

        const auto all = members.to_host();
        std::set<Id> alive;
        std::map<std::pair<Id, Id>, float> added;
        for (const auto& me : all) {
          alive.insert(me.id);
          model.erase(key(me.edit.dropped_from, me.edit.dropped_to));
          float& weight =
              added.try_emplace(key(me.edit.added_from, me.edit.added_to), -9).first->second;
          weight = max(weight, me.edit.weight);
        }
        added.merge(model);
        model.clear();
        std::vector<WeightedLink> expected;
        std::map<Id, std::pair<Index, float>> totals;
        for (const auto& [ends, before] : added) {
          const float weight = before - (fades ? 1.F : 0.F);
          if (ends.first == ends.second || alive.count(ends.first) + alive.count(ends.second) < 2 ||
              weight <= -3)
            continue;
          expected.push_back({ends.first, ends.second, model[ends] = weight});
          for (const Id end : {ends.second, kind == LinkKind::directed ? no_id : ends.first})
            totals[end] = {totals[end].first + 1, totals[end].second + weight};
        }
        ASSERT_EQ(graph.to_host(), expected) << describe(executor) << " step " << step;
        for (const auto& me : all) ASSERT_EQ(std::pair(me.degree, me.strength), totals[me.id]);
      }
      EXPECT_GT(graph.links(), 30);
    }
  }
}

TEST(DynamicGraph, IsUndoneWithItsStepAndASteadyStepStaysOnTheDevice) {
  Simulation simulation(1);
  Population<Member> members(simulation);
  members.spawn(200, Idle{});
  DynamicGraph graph(members);
  graph.assign(erdos_renyi(200, 120, simulation.next_stream()));
  const auto step = [&] {
    act(members, Meddle{200}, graph);
    see(members, graph, Weigh{});
  };
  const std::vector<WeightedLink> before = graph.to_host();
  Rollback rollback(simulation);
  rollback.cover(members, graph);
  EXPECT_THROW(rollback.step([&] {
    act(members, Turnover{}, members);
    step();
    throw Error("undo");
  }),
               Error);
  EXPECT_EQ(graph.to_host(), before);
  assign(graph, to_table(graph));
  EXPECT_EQ(graph.to_host(), before);

  for (int i = 0; i < 3; ++i) rollback.step(step);
  const Traffic traffic = traffic_of([&] { rollback.step(step); });
  EXPECT_EQ(traffic.allocations, 0);
  EXPECT_LT(traffic.copied_bytes, 200U);
}

TEST(RandomGraphs, HaveTheDegreesOfTheory) {
  constexpr Index vertices = 20000;
  const auto share_with_degree = [](const std::vector<Link>& links, Index degree) {
    std::vector<Index> degrees(vertices);
    std::set<std::pair<Index, Index>> distinct;
    for (const Link link : links) {
      ++degrees.at(link.from);
      ++degrees.at(link.to);
      EXPECT_TRUE(link.from != link.to && distinct.insert(std::minmax(link.from, link.to)).second);
    }
    return static_cast<double>(std::count(degrees.begin(), degrees.end(), degree)) / vertices;
  };
  for (const Index k : {2, 3, 6}) {
    EXPECT_NEAR(share_with_degree(erdos_renyi(vertices, 3, RandomStream(k)), k),
                std::exp(-3) * std::pow(3, k) / std::tgamma(k + 1), 0.012);
    EXPECT_NEAR(share_with_degree(barabasi_albert(vertices, 2, RandomStream(k)), k),
                12.0 / (k * (k + 1) * (k + 2)), 0.012);
  }
}

}  // namespace linked
}  // namespace throng::test
