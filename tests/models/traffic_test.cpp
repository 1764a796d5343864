#include <traffic/traffic.hpp>

#include "support/support.hpp"
#include "support/world.hpp"

namespace throng::test {

using Commute = World<traffic::Traffic>;

TEST(Traffic, AllValidSchemesGiveEqualBitsAndANaiveUpdateDoesNot) {
  for (const char* network : {"out-tree", "in-tree", "cyclic"}) {
    const bool cyclic = std::string_view(network) == "cyclic";
    const Index roads = cyclic ? 8 : 6;
    const std::uint64_t expected =
        Commute({network, roads, 400}, quickest_executor()).run(300).state_hash();
    for (const Executor& executor : executors(16)) {
      for (const Scheme scheme : {Scheme::ordered, Scheme::two_state, Scheme::temporary}) {
        if ((cyclic && scheme == Scheme::ordered) || executor.threads() > 2) continue;
        Commute world({network, roads, 400, scheme}, executor);
        world.run(290).updater().set_checking(true);
        EXPECT_EQ(world.run(10).state_hash(), expected) << network << ", " << name_of(scheme);
      }
    }
    Commute naive({network, roads, 400}, Executor(Executor::backends().back(), 1));
    naive.simulation.executor().launcher().chunk = 1;
    naive.model.updater() = Updater(naive.simulation, Scheme::independent);
    naive.model.updater().declare(AccessGraph(0));
    EXPECT_NE(naive.run(300).state_hash(), expected) << network;
    naive.model.updater().set_checking(true);
    EXPECT_TRUE(contains(message_of<Error>([&] { naive.run(1); }), {"causality violations"}));
  }
}

TEST(Traffic, OrderedIsRefusedOnACycle) {
  const auto refusal = [](const char* network, Index roads) {
    return message_of([&] { Commute({network, roads, 10, Scheme::ordered}).run(0); });
  };
  EXPECT_TRUE(
      contains(refusal("cyclic", 0), {"cycle of 20", "road 0 -> road 1 -> ", "road 19 -> road 0"}));
  EXPECT_TRUE(contains(refusal("ring", 1), {"road 0 -> road 0"}));
}

TEST(Traffic, VehiclesAreConservedAndNeverOverlapAtAnyStepLength) {
  for (const char* network : {"out-tree", "in-tree", "cyclic"}) {
    for (const double dt : {0.6, 5.0}) {
      Commute world({network, 6, 300, Scheme::two_state, dt}, quickest_executor());
      while (!world.model.finished()) {
        auto vehicles = world.run(3).fleet().vehicles.to_host();
        ASSERT_EQ(std::ssize(vehicles) + world.figure("arrived") + world.figure("waiting"), 300);
        std::sort(vehicles.begin(), vehicles.end(), [](const auto& a, const auto& b) {
          return std::pair(a.lane, a.to_end) < std::pair(b.lane, b.to_end);
        });
        for (std::size_t i = 1; i < vehicles.size(); ++i)
          ASSERT_TRUE(vehicles[i].lane != vehicles[i - 1].lane ||
                      vehicles[i].to_end - vehicles[i - 1].to_end > 5 * 1024);
      }
      EXPECT_EQ(world.figure("arrived"), 300) << network;
      EXPECT_GT(world.figure("min_gap"), 0);
      for (const traffic::Timing& trip : world.model.fleet().timings.to_host())
        ASSERT_GT(static_cast<double>(trip.arrived - trip.entered) * dt, 2000.0 / 40);
    }
  }
}

TEST(Traffic, TheRingSettlesAtTheSpeedOfTheory) {
  Commute world({"ring", 100, 10000}, quickest_executor());
  EXPECT_EQ(world.run(200).agents(), 10000);
  EXPECT_NEAR(world.figure("mean_speed"), 8.63, 0.005);
  EXPECT_EQ(world.figure("min_gap"), 15);
  EXPECT_EQ(traffic_of([&] { world.run(50); }).allocations, 0);
}

TEST(Traffic, APlatoonFollowsAPlainIntelligentDriverModel) {
  const Folder folder;
  std::vector<double> at = {1700, 1760, 1800, 1900}, speed = {25, 10, 20, 0};
  const Input input(folder.write(
      "start.csv", "lane,position,speed\n0,1700,25\n0,1760,10\n0,1800,20\n0,1900,0\n"));
  Simulation simulation;
  traffic::Traffic model({simulation, {"ring", 3, 4}, input});
  for (int step = 0; step < 60; ++step) {
    for (int i = 0; i < 4; ++i) {
      const double v = speed[i];
      const double wanted =
          i < 3 ? 2 + std::max(0.0, 1.5 * v + v * (v - speed[i + 1]) / (2 * std::sqrt(1.5))) : 0;
      const double acceleration =
          1 - std::pow(v / 30, 4) - std::pow(wanted / (i < 3 ? at[i + 1] - at[i] - 5 : 1), 2);
      speed[i] = v + 0.6 * acceleration;
      at[i] += 0.3 * (v + speed[i]);
    }
    simulation.begin_step();
    model.step();
  }
  const Table end = model.table();
  for (int i = 0; i < 4; ++i) {
    EXPECT_EQ(end.get<Index>("lane")[i], 1);
    EXPECT_NEAR(2000 + end.get<float>("position")[i], at[i], 0.05);
    EXPECT_NEAR(end.get<float>("speed")[i], speed[i], 0.005);
  }
}

}  // namespace throng::test
