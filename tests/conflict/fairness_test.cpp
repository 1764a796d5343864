#include "instances.hpp"

#include <map>

namespace throng::test {
namespace {

/// How often each distinct matching comes out over many steps.
std::vector<std::int64_t> outcomes(const Instance& instance, Method method, Priority priority,
                                   bool uniform, int steps) {
  Simulation simulation(11, quickest_executor());
  Resolver resolver(simulation, method, priority);
  Uploaded claims(simulation.executor(), instance);
  std::map<std::vector<Index>, std::int64_t> seen;
  for (int step = 0; step < steps; ++step) {
    simulation.begin_step();
    ++seen[claims.match(resolver, uniform)];
  }
  std::vector<std::int64_t> counts(seen.size());
  std::transform(seen.begin(), seen.end(), counts.begin(),
                 [](const auto& entry) { return entry.second; });
  return counts;
}

}  // namespace

TEST(Fairness, ContendersWinEquallyOften) {
  for (const auto& [name, method] : method_names) {
    if (method == Method::first_come) continue;
    for (const auto& [claimants, capacity, ways] :
         std::vector{std::array{2, 1, 2}, {3, 1, 3}, {11, 1, 11}, {5, 2, 10}}) {
      const auto counts = outcomes(Instance::scramble(claimants, {capacity}), method,
                                   Priority::random, method == Method::sampling, 2000);
      EXPECT_EQ(counts.size(), ways) << name;
      EXPECT_TRUE(evenly_spread(counts)) << name << ' ' << claimants;
    }
  }
}

TEST(Fairness, TiedModelPrioritiesWinEquallyOften) {
  Instance instance = Instance::scramble(5, {1});
  instance.priorities = {2, 1, 2, -7, 2};
  const auto counts = outcomes(instance, Method::automatic, Priority::automatic, false, 3000);
  EXPECT_EQ(counts.size(), 3);
  EXPECT_TRUE(evenly_spread(counts));
}

TEST(Fairness, StaticPrioritiesNeverChange) {
  EXPECT_EQ(
      outcomes(Instance::scramble(5, {1, 1}), Method::push, Priority::fixed, false, 50).size(), 1);
}

TEST(Fairness, UniformClaimsGiveEveryMatchingEquallyOften) {
  for (const Method method : {Method::sampling, Method::push}) {
    for (const auto& [claimants, free, ways] : std::vector{
             std::array{1, 2, 2}, {2, 2, 2}, {3, 3, 6}, {4, 4, 24}, {2, 5, 20}, {4, 2, 12}}) {
      std::vector<Index> capacities(free, 1);
      capacities.insert(capacities.begin() + 1, 0);
      const auto counts =
          outcomes(Instance::scramble(claimants, capacities), method, Priority::random, true, 6000);
      EXPECT_EQ(counts.size(), ways);
      EXPECT_TRUE(evenly_spread(counts)) << name_of(method) << ' ' << claimants << ' ' << free;
    }
  }
}

TEST(Fairness, FirstRoundLosersFollowTheBirthdayFormula) {
  constexpr double cells = 100000;
  for (const Method method : {Method::rounds_push, Method::postponed, Method::push_iterative}) {
    for (const double agents : {10000, 50000, 90000}) {
      Instance instance = Instance::scramble(static_cast<Index>(agents), {});
      instance.capacities.assign(static_cast<Index>(cells), 1);
      Simulation simulation(5);
      Resolver resolver(simulation, method, Priority::random);
      Uploaded claims(simulation.executor(), instance);
      claims.match(resolver, true);
      const double expected = agents - cells + cells * std::pow(1 - 1 / cells, agents);
      EXPECT_NEAR(claims.outcome.first_round_losers, expected, 4 * std::sqrt(expected));
    }
  }
}

}  // namespace throng::test
