#include <schelling/schelling.hpp>

#include <support/support.hpp>

#include <numeric>
#include <set>

namespace throng::test {
namespace {

using schelling::Movement;
using schelling::Schelling;

struct City {
  Simulation simulation;
  Schelling model;

  explicit City(const Schelling::Parameters& parameters, const Executor& executor = {})
      : simulation(1, executor), model({simulation, parameters}) {}

  City& run(int steps) {
    for (int step = 0; step < steps; ++step) {
      simulation.begin_step();
      model.step();
    }
    return *this;
  }

  /// Each agent's place, by id.
  std::vector<Vec2i> sites() const {
    const Table table = model.table();
    std::vector<Vec2i> all(table.rows());
    const std::vector<Id> ids = table.ids();
    for (std::size_t row = 0; row < all.size(); ++row) {
      EXPECT_EQ(ids[row], row);
      EXPECT_EQ(table.get<Index>("group")[row], row % 2);
      all[row] = {table.get<Index>("x")[row], table.get<Index>("y")[row]};
    }
    return all;
  }
};

void expect_nobody_lost(Index size, double occupancy, int threshold, Movement movement) {
  for (const auto& [name, method] : method_names) {
    if (method == Method::sampling && movement == Movement::local) continue;
    City city({size, occupancy, threshold, movement, method});
    EXPECT_EQ(city.run(size > 100 ? 1 : 3).sites().size(),
              static_cast<Index>(occupancy * size * size))
        << name;
  }
}

/// The mean step along y of agents that all move.
double drift(Priority priority) {
  constexpr Index size = 200;
  City city({size, 0.6, 9, Movement::local, Method::push, priority});
  const std::vector<Vec2i> before = city.sites();
  const std::vector<Vec2i> after = city.run(20).sites();
  std::int64_t sum = 0;
  for (std::size_t id = 0; id < before.size(); ++id)
    sum += (after[id].y - before[id].y + size + size / 2) % size - size / 2;
  return static_cast<double>(sum) / static_cast<double>(before.size()) / 20;
}

}  // namespace

TEST(Schelling, ExactlyTheUnhappyMove) {
  constexpr Index size = 70;
  for (const Movement movement : {Movement::global, Movement::local}) {
    City city({size, 0.7, 3, movement});
    const std::vector<Vec2i> before = city.run(2).sites();
    const std::vector<Vec2i> after = city.run(1).sites();
    const auto distance = [](Vec2i a, Vec2i b) {
      const auto along = [](Index d) { return std::min(std::abs(d), size - std::abs(d)); };
      return std::max(along(a.x - b.x), along(a.y - b.y));
    };
    double unhappy = 0;
    double near = 0;
    for (std::size_t id = 0; id < before.size(); ++id) {
      int alike = 0;
      for (std::size_t other = id % 2; other < before.size(); other += 2)
        alike += distance(before[id], before[other]) == 1 ? 1 : 0;
      if (alike >= 3) {
        ASSERT_TRUE(after[id] == before[id]);
      } else {
        ++unhappy;
        near += distance(before[id], after[id]) <= 1 ? 1 : 0;
      }
    }
    EXPECT_EQ(std::get<double>(city.model.figures()[0].value),
              unhappy / static_cast<double>(before.size()));
    EXPECT_NEAR(near / unhappy, movement == Movement::local ? 1 : 0, 0.1);
  }
}

TEST(Schelling, AFamilyGivesOneHashEverywhere) {
  const std::vector<std::vector<Method>> families = {
      {Method::push, Method::push_iterative, Method::push_list, Method::pull},
      {Method::rounds_push, Method::rounds_pull},
      {Method::postponed},
      {Method::sampling}};
  std::set<std::uint64_t> all;
  for (const Movement movement : {Movement::global, Movement::local}) {
    for (const auto& family : families) {
      if (family[0] == Method::sampling && movement == Movement::local) continue;
      std::set<std::uint64_t> hashes;
      for (const Executor& executor : executors(500)) {
        for (const Method method : family) {
          hashes.insert(City({130, 0.9, 5, movement, method}, executor).run(3).model.state_hash());
        }
      }
      EXPECT_EQ(hashes.size(), 1) << name_of(family[0]);
      all.merge(hashes);
    }
  }
  EXPECT_EQ(all.size(), 7);
}

TEST(Schelling, TinyAndEmptyCitiesLoseNobody) {
  for (const Movement movement : {Movement::global, Movement::local}) {
    expect_nobody_lost(16, 0, 5, movement);
    expect_nobody_lost(16, 1.0 / 256, 5, movement);
    for (const Index size : {1, 2, 3}) expect_nobody_lost(size, 1, 5, movement);
    expect_nobody_lost(3, 0.5, 5, movement);
  }
}

TEST(Schelling, AFullCityLosesNobodyUnderGlobalMovement) {
  expect_nobody_lost(512, 1, 5, Movement::global);
}
TEST(Schelling, AFullCityLosesNobodyUnderLocalMovement) {
  expect_nobody_lost(512, 1, 5, Movement::local);
}

TEST(Schelling, PositionPrioritiesDriftAndRandomOnesDoNot) {
  // A mean of 480,000 steps of about one cell has a standard error of 0.0013.
  EXPECT_LT(drift(Priority::model), -0.05);
  EXPECT_NEAR(drift(Priority::random), 0, 0.006);
}

TEST(Schelling, SteadyStepsAllocateAndCopyNothing) {
  for (const auto& [name, method] : method_names) {
    for (const Movement movement : {Movement::global, Movement::local}) {
      if (method == Method::sampling && movement == Movement::local) continue;
      City city({128, 0.5, 5, movement, method});
      city.run(1);
      const Traffic traffic = traffic_of([&] { city.run(5); });
      EXPECT_EQ(traffic.allocations, 0) << name;
      EXPECT_EQ(traffic.copied_bytes, 0) << name;
    }
  }
}

TEST(Schelling, TakesAtMost32BytesACell) {
  for (const auto& [name, method] : method_names) {
    for (const Movement movement : {Movement::global, Movement::local}) {
      const bool pulls = method == Method::pull || method == Method::rounds_pull;
      if (method == Method::sampling && movement == Movement::local) continue;
      // Global pull is quadratic.
      const Index size = pulls ? 128 : 384;
      City city({size, 0.9, 5, movement, method});
      const Executor& executor = city.run(1).simulation.executor();
      // A GPU's compaction keeps more counts.
      EXPECT_LE(detail::allocated_bytes(executor),
                (executor.launcher().gpu ? 33 : 32) * size * size)
          << name;
    }
  }
}

}  // namespace throng::test
