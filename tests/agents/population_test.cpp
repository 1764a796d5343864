#include <throng/agents/statistics.hpp>
#include <throng/io/csv.hpp>
#include <throng/io/population.hpp>
#include <throng/passes/act.hpp>

#include <support/support.hpp>

#include <set>

namespace throng::test {

enum class Mood : std::uint8_t { calm, hungry };

struct Goat {
  Vec2d pos;
  bool horned = false;
  std::int16_t age = 3;
  Mood mood = Mood::calm;
  Vec2f goal;
  std::int64_t wealth = 0;
  float scratch_ = 0;
  THRONG_AGENT(pos, horned, age, mood, goal, wealth, scratch_)
};

struct Forgetful {
  int listed, forgotten;
  THRONG_AGENT(listed)
};
static_assert(AgentType<Goat> && !AgentType<Forgetful>);

struct Graze {
  THRONG_FUNCTION void operator()(Agent<Goat>& me, Step& step) const {
    me.pos.x += step.uniform(-1.0, 1.0);
    me.horned = step.chance(0.5);
    me.wealth += me.id * step.number();
  }
};

struct StrayOff {
  THRONG_FUNCTION void operator()(Agent<Goat>& me) const {
    me.pos.y = me.id >= 5 ? me.pos.y / me.scratch_ : 0;
  }
};

struct Eastward {
  THRONG_FUNCTION double operator()(const Goat& goat) const { return goat.pos.x; }
};

TEST(Population, KeepsAgentsAndIdsAsItGrows) {
  for (const Executor& executor : executors(16)) {
    Simulation simulation(1, executor);
    Population<Goat> goats(simulation);
    for (int i = 0; i < 300; i += 3) {
      goats.add(
          std::vector<Goat>(3, {{i * 0.5, 1}, true, -7, Mood::hungry, {2, 3}, -(1LL << 40) - i}));
    }
    const auto all = goats.to_host();
    ASSERT_EQ(all.size(), 300);
    for (int i = 0; i < 300; ++i) {
      const Goat& goat = all[i];
      ASSERT_EQ(all[i].id, i);
      ASSERT_TRUE(goat.pos.x == (i - i % 3) * 0.5 && goat.horned && goat.age == -7 &&
                  goat.mood == Mood::hungry && goat.goal.y == 3 &&
                  goat.wealth == -(1LL << 40) - (i - i % 3));
    }
  }
}

TEST(Population, TheHashCoversEveryFieldButWorkingMemory) {
  Simulation simulation;
  const auto hash = [&](const std::vector<Goat>& agents) {
    Population<Goat> goats(simulation);
    goats.add(agents);
    return goats.state_hash();
  };
  std::vector<Goat> variants(8);
  variants[1].pos.y = 1;
  variants[2].horned = true;
  variants[3].age = 4;
  variants[4].mood = Mood::hungry;
  variants[5].goal.x = -0.0F;
  variants[6].wealth = 1LL << 50;
  variants[7].scratch_ = 1;
  std::set<std::uint64_t> hashes;
  for (const Goat& goat : variants) hashes.insert(hash({goat}));
  EXPECT_EQ(hashes.size(), 7);
  EXPECT_NE(hash({variants[0], variants[1]}), hash({variants[1], variants[0]}));
}

TEST(Population, LoadsWithDefaultsAndSavesById) {
  const Folder folder;
  Simulation simulation;
  Population<Goat> goats(simulation);
  const auto load = [&](const std::string& text) {
    assign(goats, read_csv(folder.write("in.csv", text), wanted_columns(goats)));
  };
  load("id,x,y,goal_y,horned\n9,0.1,2,5,1\n4,3,4,6,0\n");
  goats.add(std::vector<Goat>(1));
  write_csv(folder.path("out.csv"), to_table(goats));
  EXPECT_EQ(folder.read("out.csv"),
            "id,x,y,horned,age,mood,goal_x,goal_y,wealth\n4,3,4,0,3,0,0,6,0\n9,0.1,2,1,3,0,0,5,"
            "0\n10,0,0,0,3,0,0,0,0\n");
  EXPECT_TRUE(contains(message_of([&] { load("id,x,y\n7,nan,0\n"); }),
                       {"line 2, column 'x'", "agent 7", "NaN"}));
  EXPECT_TRUE(contains(message_of([&] { load("x,y,age\n0,0,40000\n"); }), {"'age'", "32767"}));
  EXPECT_TRUE(contains(message_of([&] { load("x,y,horned\n0,0,2\n"); }), {"'horned'", "0 to 1"}));
  EXPECT_EQ(goats.size(), 3);
  load("id,x,y\n4294967294,0,0\n");
  EXPECT_TRUE(
      contains(message_of<Error>([&] { goats.add(std::vector<Goat>(1)); }), {"out of ids"}));
}

TEST(Act, DrawsFollowTheIdAndTheStep) {
  for (const Executor& executor : executors(16)) {
    Simulation simulation(5, executor);
    Population<Goat> goats(simulation);
    goats.add(std::vector<Goat>(200));
    simulation.begin_step();
    simulation.begin_step();
    act(goats, Graze{});
    for (const Agent<Goat>& goat : goats.to_host()) {
      Random random(RandomStream(5).split(2).split(0), goat.id);
      ASSERT_EQ(goat.pos.x, random.uniform(-1.0, 1.0));
      ASSERT_EQ(goat.horned, random.chance(0.5));
      ASSERT_EQ(goat.wealth, 2 * goat.id);
      ASSERT_EQ(goat.age, 3);
    }
    EXPECT_TRUE(contains(message_of<Error>([&] { act(goats, StrayOff{}); }),
                         {"StrayOff", "agent 5 of", "Goat", "NaN"}));
  }
}

TEST(Statistics, EqualPlainLoops) {
  Dice dice(3);
  std::vector<Goat> agents(5000);
  long double total = 0;
  std::int64_t wealth = 0;
  Index horned = 0;
  std::vector<Index> bins(4);
  for (Goat& goat : agents) {
    goat = {{dice.real(-1e6, 3e6), 2},
            dice.chance(0.3),
            static_cast<std::int16_t>(dice.between(-2, 11))};
    wealth += goat.wealth = dice.between(0, 1 << 30);
    total += goat.pos.x;
    horned += goat.horned ? 1 : 0;
    if (goat.age >= 0 && goat.age <= 8) ++bins[std::min(goat.age / 2, 3)];
  }
  std::set<double> sums;
  for (const Executor& executor : executors(64)) {
    std::shuffle(agents.begin(), agents.end(), std::mt19937_64(dice.bits()));
    Simulation simulation(1, executor);
    Population<Goat> goats(simulation);
    goats.add(agents);
    sums.insert(sum(goats, Eastward{}));
    EXPECT_NEAR(mean(goats, &Goat::pos).x, static_cast<double>(total / 5000), 3e6 * 0x1p-51);
    EXPECT_EQ(mean(goats, &Goat::pos).y, 2);
    EXPECT_EQ(sum(goats, &Goat::wealth), wealth);
    EXPECT_EQ(minimum(goats, &Goat::age), -2);
    EXPECT_EQ(maximum(goats, &Goat::age), 11);
    EXPECT_EQ(count(goats, &Goat::horned), horned);
    EXPECT_EQ(histogram(goats, &Goat::age, 4, 0, 8), bins);
  }
  EXPECT_EQ(sums.size(), 1);
}

TEST(Statistics, OfNothingAndOfNaN) {
  Simulation simulation;
  Population<Goat> goats(simulation);
  EXPECT_EQ(sum(goats, Eastward{}), 0);
  EXPECT_TRUE(std::isnan(mean(goats, Eastward{})));
  EXPECT_TRUE(std::isnan(minimum(goats, Eastward{})));
  goats.add(std::vector<Goat>{{{1, 0}}, {{INFINITY, 0}}});
  EXPECT_EQ(sum(goats, Eastward{}), INFINITY);
  goats.add(std::vector<Goat>{{{NAN, 0}}});
  EXPECT_TRUE(std::isnan(sum(goats, Eastward{})));
  EXPECT_TRUE(std::isnan(minimum(goats, Eastward{})));
  EXPECT_TRUE(std::isnan(maximum(goats, Eastward{})));
}

}  // namespace throng::test
