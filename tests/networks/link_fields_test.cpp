#include <throng/throng.hpp>

#include "support/support.hpp"

#include <map>

namespace throng::test {
namespace with_fields {

enum class Surface { dirt, paved };

struct Road {
  Index age = 0;
  Surface surface = Surface::dirt;
  Vec2f bend{1, 2};
  THRONG_AGENT(age, surface, bend)
};

struct Town {
  std::int64_t ages = 0;
  THRONG_AGENT(ages)
};

THRONG_FUNCTION bool wear(const Agent<Town>& from, const Town& /*to*/, float& /*weight*/,
                          Road& road) {
  return (road.age += 1 + static_cast<Index>(from.id % 2)) < 7;
}
THRONG_FUNCTION bool keep_all(const Town& /*from*/, const Town& /*to*/, float& /*weight*/) {
  return true;
}

THRONG_FUNCTION void build(Agent<Town>& me, Life<LinkEdit>& life) {
  const auto old_end = static_cast<Id>(life.below(30));
  life.send(LinkEdit::move(me.id, old_end, life.below(30)));
  if (life.chance(0.02F)) life.die();
}

THRONG_FUNCTION Index age_of(const Agent<Town>& me, const Agent<Town>& other,
                             const LinksWith<Road>& roads) {
  return roads.fields(me.id, other.id).age;
}
THRONG_FUNCTION void note_ages(Town& me, std::int64_t ages) { me.ages = ages; }

TEST(LinkFields, FollowTheirLinksThroughEditsAndDeaths) {
  for (const Executor& executor : executors(8)) {
    for (const bool directed : {false, true}) {
      Simulation simulation(1, executor), plain(1, quickest_executor());
      Population<Town> towns(simulation);
      towns.add(std::vector<Town>(30));
      GraphWith<Road> roads(towns, directed ? LinkKind::directed : LinkKind::undirected);
      std::map<std::pair<Id, Id>, Index> ages;
      std::vector<bool> lives(30, true);
      const auto ends = [&](Id a, Id b) {
        return directed || a < b ? std::pair{a, b} : std::pair{b, a};
      };
      for (int step = 0; step < 20; ++step) {
        simulation.begin_step();
        plain.begin_step();
        act(towns, rule<build>(), roads);
        revise_links(towns, roads, rule<wear>());
        revise_links(towns, roads, rule<keep_all>());
        const RandomStream stream = plain.next_stream();
        std::vector<std::pair<Id, Id>> added;
        for (Id id = 0; id < 30; ++id) {
          if (!lives[id]) continue;
          Random random(stream, id);
          ages.erase(ends(id, random.below(30)));
          added.push_back(ends(id, random.below(30)));
          lives[id] = !random.chance(0.02F);
        }
        for (const auto& link : added) ages.try_emplace(link, 0);
        for (auto& [link, age] : ages) age += 1 + static_cast<Index>(link.first % 2);
        std::erase_if(ages, [&](const auto& each) {
          const auto [from, to] = each.first;
          return from == to || !lives[from] || !lives[to] || each.second >= 7;
        });
      }
      see(towns, roads, rule<age_of>(roads).into(Sum<Index>{}).then<note_ages>());
      std::vector<std::int64_t> totals(30);
      for (const auto& [link, age] : ages) {
        totals[link.first] += age;
        totals[link.second] += directed ? 0 : age;
      }
      ASSERT_EQ(roads.links(), std::ssize(ages));
      for (const Agent<Town>& town : towns.to_host())
        ASSERT_EQ(town.ages, totals[town.id]) << describe(executor);
    }
  }
}

TEST(LinkFields, GoThroughFilesAndRollbacks) {
  const Folder folder;
  Simulation simulation;
  Population<Town> towns(simulation);
  towns.add(std::vector<Town>(4));
  GraphWith<Road> roads(towns);
  const auto load = [&](const std::string& text) {
    assign(roads, read_csv(folder.write("roads.csv", text), wanted_columns(roads)));
  };
  const auto saved = [&] {
    write_csv(folder.path("saved.csv"), to_table(roads));
    return folder.read("saved.csv");
  };
  EXPECT_TRUE(contains(warnings_of([&] { load("source,target,weight,Bend X\n0,1,1,7\n"); }),
                       {"roads.csv", "defaults: age, surface, bend_x", "Ignored: Bend X"}));
  EXPECT_EQ(warnings_of([&] { load("source,target\n0,1\n"); }), "");
  load("source,target,surface,age\n3,1,paved,5\n0,2,dirt,6\n2,2,dirt,1\n");
  const std::string text =
      "source,target,weight,age,surface,bend_x,bend_y\n0,2,1,6,0,1,2\n1,3,1,5,1,1,2\n";
  EXPECT_EQ(saved(), text);
  load(text);
  EXPECT_TRUE(
      contains(message_of([&] { load("source,target,age\n0,1,old\n"); }), {"roads.csv", "line 2"}));
  EXPECT_TRUE(
      contains(message_of([&] { load("source,target,age\n0,9,1\n"); }), {"roads.csv", "no agent"}));
  EXPECT_THROW(roads.assign(roads.to_host(), std::vector<Road>(1)), InputError);

  Rollback rollback(simulation);
  rollback.cover(roads);
  EXPECT_THROW(rollback.step([&] {
    revise_links(towns, roads, rule<wear>());
    throw Error("no");
  }),
               Error);
  EXPECT_EQ(saved(), text);
}

}  // namespace with_fields
}  // namespace throng::test
