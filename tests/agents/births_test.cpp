#include <throng/throng.hpp>

#include "support/support.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <fstream>
#include <set>

namespace throng::test {

struct Hen {
  Vec2f pos;
  Index generation = 0;
  Id mother = 0;
  THRONG_AGENT(pos, generation, mother)
};

struct Egg {
  Id mother = 0;
  std::uint8_t size = 0;
  THRONG_AGENT(mother, size)
};

struct PlaceHen {
  THRONG_FUNCTION void operator()(Hen& me, Step& step) const {
    me.pos = {step.uniform(0.F, 40.F), step.uniform(0.F, 40.F)};
  }
};

struct HenLives {
  float death, birth;

  THRONG_FUNCTION void operator()(Agent<Hen>& me, Life<Hen, Egg>& life) const {
    if (life.chance(death)) life.die();
    if (life.chance(birth)) life.give_birth(Hen{me.pos, me.generation + 1, me.id});
    if (life.chance(0.3F)) life.give_birth(Egg{me.id, 3});
    me.pos.x += 1;
  }
};

/// Also shuffles the rows, as any neighbour pass does.
struct LonelyHensDie {
  auto reductions() const { return Count{}; }
  THRONG_FUNCTION bool see(const Hen& /*me*/, const Hen& /*other*/, Vec2f /*offset*/) const {
    return true;
  }
  THRONG_FUNCTION void apply(Agent<Hen>& me, Index company, Life<Hen>& life) const {
    if (company == 0) life.die();
    if (company == 3) life.give_birth(Hen{me.pos, -1, me.id});
  }
};

struct Split {
  int children;
  THRONG_FUNCTION void operator()(Agent<Hen>& me, Life<Hen, Hen>& life) const {
    ++me.generation;
    for (int i = 0; i < children; ++i) life.give_birth(Hen{me.pos, i, me.id});
  }
};

struct Perish {
  THRONG_FUNCTION void operator()(const Hen& /*me*/, Life<>& life) const { life.die(); }
};

struct LiesEast {
  THRONG_FUNCTION bool operator()(const Hen& hen) const { return hen.pos.x > 20; }
};

struct Coop {
  explicit Coop(Index count, const Executor& executor = {}, Allocator allocator = Allocator::scan)
      : simulation(5, executor), hens(simulation), eggs(simulation), yard(simulation) {
    hens.use(allocator);
    eggs.use(allocator);
    hens.spawn(count, PlaceHen{});
  }

  Simulation simulation;
  Population<Hen> hens;
  Population<Egg> eggs;
  Space<Vec2f> yard;
};

struct SerialCoop {
  std::vector<Agent<Hen>> hens;
  std::vector<Id> egg_mothers;
  Id next_id;

  template <class Turn>
  void pass(const Turn& turn) {
    std::vector<Agent<Hen>> kept, born;
    for (Agent<Hen> hen : hens) {
      if (turn(hen, [&](const Hen& child) { born.push_back({child, next_id++}); }))
        kept.push_back(hen);
    }
    hens = kept;
    hens.insert(hens.end(), born.begin(), born.end());
  }

  void step(std::int64_t number, float death, float birth) {
    pass([&](Agent<Hen>& me, const auto& bear) {
      Random random(RandomStream(5).split(number).split(0), me.id);
      const bool dies = random.chance(death);
      if (random.chance(birth)) bear({me.pos, me.generation + 1, me.id});
      if (random.chance(0.3F)) egg_mothers.push_back(me.id);
      me.pos.x += 1;
      return !dies;
    });
    pass([&](Agent<Hen>& me, const auto& bear) {
      const auto company = std::count_if(hens.begin(), hens.end(), [&](const auto& other) {
        return other.id != me.id && dot(other.pos - me.pos, other.pos - me.pos) < 4;
      });
      if (company == 3) bear({me.pos, -1, me.id});
      return company > 0;
    });
  }
};

TEST(Births, EqualASerialOracleOnEveryBackEndWithEitherAllocator) {
  for (const auto& [death, birth] :
       std::vector{std::pair{0.1F, 0.1F}, {0.F, 0.4F}, {0.6F, 0.05F}}) {
    for (const Executor& executor : executors(37)) {
      for (const auto& [name, allocator] : allocator_names) {
        SCOPED_TRACE(describe(executor) + " " + std::string(name));
        Coop coop(300, executor, allocator);
        SerialCoop serial{coop.hens.to_host(), {}, 300};
        for (int step = 1; step <= 4; ++step) {
          coop.simulation.begin_step();
          act(coop.hens, HenLives{death, birth}, coop.hens, coop.eggs);
          see(coop.hens, coop.yard, Sphere{2.F}, LonelyHensDie{}, coop.hens);
          serial.step(step, death, birth);
        }
        const auto hens = coop.hens.to_host();
        ASSERT_EQ(hens.size(), serial.hens.size());
        for (std::size_t i = 0; i < hens.size(); ++i) {
          const auto& wanted = serial.hens[i];
          ASSERT_TRUE(hens[i].id == wanted.id && hens[i].pos == wanted.pos &&
                      hens[i].mother == wanted.mother && hens[i].generation == wanted.generation)
              << "hen " << wanted.id;
        }
        std::vector<Id> egg_mothers;
        for (const auto& egg : coop.eggs.to_host()) egg_mothers.push_back(egg.mother);
        EXPECT_EQ(egg_mothers, serial.egg_mothers);
      }
    }
  }
}

TEST(Births, IdsNeverRepeat) {
  Coop coop(200);
  std::set<Id> gone, before;
  for (int step = 0; step < 30; ++step) {
    coop.simulation.begin_step();
    act(coop.hens, HenLives{0.3F, 0.3F}, coop.hens, coop.eggs);
    coop.hens.spawn(3, PlaceHen{});
    std::set<Id> now;
    for (const auto& hen : coop.hens.to_host())
      ASSERT_TRUE(now.insert(hen.id).second && gone.count(hen.id) == 0) << hen.id;
    std::set_difference(before.begin(), before.end(), now.begin(), now.end(),
                        std::inserter(gone, gone.end()));
    before = now;
  }
  EXPECT_GT(gone.size(), 1000U);
}

TEST(Births, APopulationCanDoubleEveryStepAndThenDieOut) {
  std::set<std::uint64_t> hashes;
  for (const auto& [name, allocator] : allocator_names) {
    Coop coop(1, {}, allocator);
    for (int step = 1; step <= 15; ++step) {
      act(coop.hens, Split{1}, coop.hens, coop.hens);
      ASSERT_EQ(coop.hens.size(), 1 << step);
    }
    hashes.insert(coop.hens.state_hash());
    act(coop.hens, Perish{});
    act(coop.hens, Split{1}, coop.hens, coop.hens);
    see(coop.hens, coop.yard, Sphere{2.F}, LonelyHensDie{}, coop.hens);
    EXPECT_EQ(coop.hens.size(), 0);
    coop.hens.spawn(1, PlaceHen{});
    EXPECT_EQ(coop.hens.to_host().at(0).id, 1U << 15);
  }
  EXPECT_EQ(hashes.size(), 1U);
}

TEST(Births, TheStochasticAllocatorFillsTheLastSlot) {
  Coop coop(0, {}, Allocator::stochastic);
  coop.hens.reserve(5000);
  coop.hens.spawn(coop.hens.capacity() / 2, PlaceHen{});
  const Index before = coop.hens.size();
  act(coop.hens, Split{1}, coop.hens, coop.hens);
  EXPECT_EQ(coop.hens.size(), 2 * before);
  EXPECT_EQ(sum(coop.hens, &Hen::generation), before);
}

TEST(Births, TwinsNeedTwoTargetsAndTripletsAreRefused) {
  Coop coop(10);
  act(coop.hens, Split{2}, coop.hens, coop.hens);
  EXPECT_EQ(coop.hens.size(), 30);
  const std::uint64_t before = coop.hens.state_hash();
  EXPECT_TRUE(contains(message_of<Error>([&] { act(coop.hens, Split{3}, coop.hens, coop.hens); }),
                       {"Split", "agent 0", "more children"}));
  EXPECT_EQ(coop.hens.state_hash(), before);
}

TEST(Births, RunningOutOfIdsChangesNobody) {
  for (const auto& [name, allocator] : allocator_names) {
    Coop coop(1000, {}, allocator);
    coop.eggs.store().note_id(max_id - 100);
    const std::uint64_t before = coop.hens.state_hash();
    EXPECT_TRUE(contains(message_of<Error>([&] {
                           act(coop.hens, HenLives{0.2F, 0.9F}, coop.hens, coop.eggs);
                         }),
                         {"Egg", "out of ids"}));
    EXPECT_EQ(coop.hens.state_hash(), before);
    EXPECT_EQ(coop.hens.next_id(), 1000U);
    EXPECT_EQ(coop.eggs.size(), 0);
  }
}

TEST(Births, RunningOutOfMemoryChangesNobody) {
#ifdef __SANITIZE_ADDRESS__
  GTEST_SKIP() << "the sanitizer needs an unlimited address space";
#endif
  for (const auto& [name, allocator] : allocator_names) {
    Coop coop(1000, quickest_executor(), allocator);
    rlim_t pages = 0;
    if (!(std::ifstream("/proc/self/statm") >> pages)) GTEST_SKIP() << "this takes Linux";
    rlimit usual{};
    getrlimit(RLIMIT_AS, &usual);
    const rlimit tight{pages * sysconf(_SC_PAGESIZE) + (100 << 20), usual.rlim_max};
    setrlimit(RLIMIT_AS, &tight);
    std::uint64_t before = 0;
    const std::string message = message_of<OutOfMemory>([&] {
      for (int step = 0; step < 15; ++step) {
        before = coop.hens.state_hash();
        act(coop.hens, Split{1}, coop.hens, coop.hens);
      }
    });
    setrlimit(RLIMIT_AS, &usual);
    EXPECT_TRUE(contains(message, {"not enough memory"}));
    EXPECT_EQ(coop.hens.state_hash(), before);
    EXPECT_EQ(coop.hens.next_id(), static_cast<Id>(coop.hens.size()));
  }
}

TEST(Births, TheHostRemovesByIdOrByRule) {
  Coop coop(100);
  EXPECT_EQ(coop.hens.remove(std::vector<Id>{7, 3, 7, 500}), 2);
  auto expected = coop.hens.to_host();
  EXPECT_EQ(expected[3].id, 4U);
  const auto eastern = static_cast<Index>(std::erase_if(expected, LiesEast{}));
  EXPECT_EQ(coop.hens.remove_if(LiesEast{}), eastern);
  EXPECT_EQ(coop.hens.to_host().back().id, expected.back().id);
  EXPECT_EQ(count(coop.hens, LiesEast{}), 0);
}

TEST(Births, KinShareOneSeriesOfIds) {
  Coop coop(10);
  Population<Egg> eggs(coop.simulation, coop.hens);
  act(coop.hens, HenLives{0, 1}, coop.hens, eggs);
  ASSERT_GT(eggs.size(), 0);
  EXPECT_EQ(eggs.to_host()[0].id, 20U);
  EXPECT_EQ(coop.hens.next_id(), 20U + eggs.size());
}

TEST(Births, ASteadyStepAllocatesNothing) {
  for (const auto& [name, allocator] : allocator_names) {
    Coop coop(200000, {}, allocator);
    coop.hens.reserve(250000);
    const auto run = [&] {
      for (int step = 0; step < 8; ++step) {
        coop.simulation.begin_step();
        act(coop.hens, HenLives{0.1F, 0.1F}, coop.hens, coop.eggs);
        coop.eggs.store().resize(0);
      }
    };
    run();
    run();
    EXPECT_EQ(traffic_of(run).allocations, 0) << name;
  }
}

TEST(Statistics, GiniFollowsItsDefinition) {
  Coop coop(0);
  EXPECT_TRUE(std::isnan(gini(coop.hens, &Hen::generation)));
  Dice dice(3);
  std::vector<Hen> hens(500);
  for (Hen& hen : hens) hen.generation = dice.between(0, 30) * dice.between(0, 30);
  coop.hens.add(hens);
  double differences = 0;
  for (const Hen& a : hens) {
    for (const Hen& b : hens) differences += std::abs(a.generation - b.generation);
  }
  EXPECT_NEAR(gini(coop.hens, &Hen::generation),
              differences / (2 * 500 * sum(coop.hens, &Hen::generation)), 1e-12);
}

}  // namespace throng::test
