#include "serial_sugarscape.hpp"
#include "support/support.hpp"
#include "support/world.hpp"

#include <map>
#include <numeric>

namespace throng::test {

using SugarWorld = World<sugarscape::Sugarscape>;
using SugarParameters = sugarscape::Sugarscape::Parameters;

TEST(Sugarscape, EachRuleEqualsTheSerialOracle) {
  const auto fields = [](const SerialSugarscape::Citizen& a) {
    return std::tuple(a.id, a.pos.x, a.pos.y, a.sugar, a.endowment, a.metabolism, a.vision, a.age,
                      a.lifespan, a.sex);
  };
  for (const char* rules : {"G", "M", "G,M", "G,M,R", "G,M,S", "G,M,P", "G,M,P,D", "G,M,S,P,D"}) {
    for (const Sight::Shape sight : {Sight::Shape::axes, Sight::Shape::square}) {
      SCOPED_TRACE(rules);
      // A crowd is moved in another way, and only R keeps it one.
      const Index count = std::string_view(rules) == "G,M,R" ? 800 : 450;
      const SugarParameters given{37, 29, count, rules, Method::automatic, Allocator::scan, sight};
      SugarWorld world(given, quickest_executor());
      SerialSugarscape serial(world.model, given);
      for (int step = 1; step <= (sight == Sight::Shape::axes ? 70 : 8); ++step) {
        const auto ours = world.run(1).citizens.to_host();
        serial.step(RandomStream(1).split(step), ours);
        ASSERT_EQ(ours.size(), serial.agents.size()) << "step " << step;
        std::set<std::pair<Index, Index>> cells;
        for (std::size_t i = 0; i < ours.size(); ++i) {
          ASSERT_EQ(fields(ours[i]), fields(serial.agents[i])) << "step " << step;
          ASSERT_TRUE(cells.emplace(ours[i].pos.x, ours[i].pos.y).second);
        }
        ASSERT_EQ(world.model.sugar.to_host(), serial.sugar);
        ASSERT_EQ(world.model.pollution.to_host(), serial.pollution);
      }
      const bool renews = given.rules.find_first_of("RS") != std::string::npos;
      EXPECT_TRUE(sight == Sight::Shape::square ||
                  renews == (world.model.citizens.next_id() > static_cast<Id>(count)));
    }
  }
}

TEST(Sugarscape, AllSugarIsAccountedFor) {
  SugarWorld world({50, 50, 400, "G,M,S"});
  const auto on_ground = [&] {
    const auto cells = world.model.sugar.to_host();
    return std::accumulate(cells.begin(), cells.end(), 0.0);
  };
  const auto held = [&] {
    return on_ground() + sum(world.model.citizens, &sugarscape::Citizen::sugar);
  };
  const double at_start = held();
  double grown = 0, burnt = 0, lost = 0;
  for (int step = 0; step < 120; ++step) {
    world.simulation.begin_step();
    grown -= on_ground();
    world.model.grow();
    grown += on_ground();
    world.model.move();
    const auto ground = world.model.sugar.to_host();
    for (const auto& me : world.model.citizens.to_host())
      burnt += std::min<Index>(me.metabolism, me.sugar + ground[me.pos.y * 50 + me.pos.x]);
    world.model.eat();
    for (const auto& me : world.model.citizens.to_host())
      lost += me.age > me.lifespan ? me.sugar : 0;
    world.model.renew();
  }
  EXPECT_GT(lost, 0);
  EXPECT_EQ(grown, held() - at_start + burnt + lost);
}

TEST(Sugarscape, ThoseWhoShareACellDivideAllItsSugar) {
  SugarParameters given{31, 23, 900, "G,M,R"};
  given.shared = true;
  SugarWorld world(given);
  int uneven = 0;
  for (int step = 0; step < 20; ++step) {
    world.simulation.begin_step();
    world.model.grow();
    world.model.move();
    auto ground = world.model.sugar.to_host();
    const auto before = world.model.citizens.to_host();
    world.model.eat();
    const auto after = world.model.citizens.to_host();
    // What each agent on a cell has gathered, or -1 if it has starved, which hides that.
    std::map<Index, std::multiset<Index>> gathered;
    for (std::size_t i = 0; i < after.size(); ++i)
      gathered[after[i].pos.y * 31 + after[i].pos.x].insert(
          after[i].sugar > 0 ? after[i].sugar - before[i].sugar + after[i].metabolism : -1);
    for (const auto& [cell, portions] : gathered) {
      const Index sugar = std::exchange(ground[cell], 0),
                  crowd = static_cast<Index>(portions.size());
      if (portions.contains(-1)) continue;
      std::multiset<Index> fair = {sugar / crowd + sugar % crowd};
      while (fair.size() < portions.size()) fair.insert(sugar / crowd);
      ASSERT_EQ(portions, fair);
      uneven += sugar % crowd > 0 ? 1 : 0;
    }
    ASSERT_EQ(world.model.sugar.to_host(), ground);
    world.model.renew();
    ASSERT_EQ(world.model.agents(), 900);
  }
  EXPECT_GT(uneven, 100);
  given.rules = "G,M,S";
  EXPECT_TRUE(contains(message_of([&] { const SugarWorld mating(given); }), {"--cells exclusive"}));
}

TEST(Sugarscape, FallsToACarryingCapacityAndSelectsItsAgents) {
  SugarWorld world({}, quickest_executor());
  const double vision = world.figure("mean_vision"), metabolism = world.figure("mean_metabolism");
  const auto settled = static_cast<double>(world.run(200).agents());
  // Epstein and Axtell report about 224.
  EXPECT_NEAR(settled, 224, 30);
  EXPECT_NEAR(world.run(200).agents(), settled, 0.05 * settled);
  EXPECT_GT(world.figure("mean_vision"), vision + 0.15);
  EXPECT_LT(world.figure("mean_metabolism"), metabolism - 0.5);
}

TEST(Sugarscape, ReplacementSkewsWealth) {
  SugarWorld world({50, 50, 250, "G,M,R"}, quickest_executor());
  EXPECT_LT(world.figure("gini"), 0.26);
  EXPECT_EQ(world.run(300).agents(), 250);
  EXPECT_GT(world.figure("gini"), 0.42);
  EXPECT_GT(world.figure("wealth_0_24"), 3 * world.figure("wealth_75_99"));
}

TEST(Sugarscape, HashesAgreeAcrossBackEndsAllocatorsAndAFamilyOfResolvers) {
  for (const char* rules : {"G,M,R,P,D", "G,M,S"}) {
    std::set<std::uint64_t> hashes;
    const Method methods[] = {Method::push, Method::push_iterative, Method::push_list,
                              Method::pull};
    int turn = 0;
    for (const Executor& executor : executors(97)) {
      for (const auto& [name, allocator] : allocator_names)
        hashes.insert(SugarWorld({60, 40, 900, rules, methods[turn++ % 4], allocator}, executor)
                          .run(25)
                          .state_hash());
    }
    EXPECT_EQ(hashes.size(), 1U) << rules;
  }
}

TEST(Sugarscape, FullTinyAndEmptyWorldsRun) {
  EXPECT_EQ(SugarWorld({7, 7, 49, "G,M,R"}).run(30).agents(), 49);
  EXPECT_EQ(SugarWorld({1, 1, 1, "G,M,R,P,D"}).run(30).agents(), 1);
  EXPECT_EQ(SugarWorld({2, 3, 4, "M,S"}).run(110).agents(), 0);
}

TEST(Sugarscape, ASteadyStepAllocatesNothing) {
  for (const Index agents : {20000, 30000}) {
    SugarWorld world({200, 200, agents, "G,M,R,P,D"});
    world.run(20);
    EXPECT_EQ(traffic_of([&] { world.run(5); }).allocations, 0) << agents;
  }
}

TEST(Sugarscape, TheProgramLogsLoadsAndRefuses) {
  const Folder folder;
  ASSERT_EQ(folder.run("sugarscape --steps 3 --log log.csv --save end.csv").status, 0);
  EXPECT_TRUE(
      contains(folder.read("log.csv"), {"step,agents,population,gini", "wealth_0_24", "\n3,"}));
  ASSERT_EQ(folder.run("sugarscape --steps 0 --load end.csv --save again.csv").status, 0);
  EXPECT_EQ(folder.read("again.csv"), folder.read("end.csv"));
  EXPECT_TRUE(folder.read("end.csv").starts_with("id,x,y,sugar,"));
  folder.write("twice.csv", "x,y\n1,2\n1,2\n");
  for (const auto& [flags, cause] : std::vector{std::pair{"--rules G,R,S", "constant"},
                                                {"--rules G,X", "list of G"},
                                                {"--agents 2501", "2500"},
                                                {"--load twice.csv", "line 3"},
                                                {"--load end.csv --width 20", "--width"},
                                                {"--resolver sampling", "uniform"},
                                                {"--sight square --vision 8", "0 to 7"}}) {
    const auto result = folder.run(std::string("sugarscape ") + flags);
    EXPECT_EQ(result.status, 2) << flags;
    EXPECT_TRUE(contains(result.err, {cause}));
  }
}

}  // namespace throng::test
