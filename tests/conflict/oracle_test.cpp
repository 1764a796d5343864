#include "instances.hpp"

namespace throng::test {
namespace {

/// Compares every method of a family with its oracle, wherever kernels can run.
template <class Oracle>
void expect_oracle(std::span<const Method> family, Oracle oracle, int instances, int claimants,
                   Index chunk) {
  const std::vector<Executor> places = executors(chunk);
  for (int seed = 0; seed < instances; ++seed) {
    Dice dice(seed);
    const Instance instance = Instance::random(dice, claimants, seed % 2 == 0 ? 1 : 4);
    const Priority priority =
        std::array{Priority::random, Priority::fixed, Priority::model}[seed % 3];
    const std::vector<Index> expected = oracle(instance, by_priority(instance, priority, seed));
    for (const Executor& executor : places) {
      Uploaded claims(executor, instance);
      for (const Method method : family) {
        Simulation simulation(seed, executor);
        Resolver resolver(simulation, method, priority);
        ASSERT_EQ(claims.match(resolver), expected)
            << name_of(method) << ", seed " << seed << ", " << describe(executor);
        ASSERT_EQ(claims.outcome.unassigned, std::count(expected.begin(), expected.end(), none));
      }
    }
  }
}

/// Nothing is overbooked, and nobody goes without, or makes do, while a better wish has room.
testing::AssertionResult is_valid(const Instance& instance, const std::vector<Index>& matches,
                                  bool uniform) {
  std::vector<Index> room = instance.capacities;
  for (const Index resource : matches) {
    if (resource != none && --room[resource] < 0)
      return testing::AssertionFailure() << resource << " is overbooked";
  }
  for (Index claimant = 0; claimant < instance.claimants(); ++claimant) {
    std::vector<Index> with_own = room;
    if (matches[claimant] != none) ++with_own[matches[claimant]];
    const bool content =
        uniform ? matches[claimant] != none || *std::max_element(room.begin(), room.end()) == 0
                : first_free(instance.wishes[claimant], with_own) == matches[claimant];
    if (!content) return testing::AssertionFailure() << claimant << " could do better";
  }
  return testing::AssertionSuccess();
}

/// Valid everywhere, and except under first-come the same everywhere and for all of `methods`.
void expect_agreement(std::span<const Method> methods, bool uniform, int instances) {
  const std::vector<Executor> places = executors(4);
  for (int seed = 0; seed < instances; ++seed) {
    Dice dice(seed);
    const Instance instance = Instance::random(dice, 40, seed % 2 == 0 ? 1 : 4);
    std::optional<std::vector<Index>> first;
    for (const Executor& executor : places) {
      Uploaded claims(executor, instance);
      for (const Method method : methods) {
        Simulation simulation(seed, executor);
        Resolver resolver(simulation, method, Priority::random);
        const std::vector<Index> matches = claims.match(resolver, uniform);
        ASSERT_TRUE(is_valid(instance, matches, uniform)) << name_of(method) << ", seed " << seed;
        ASSERT_EQ(claims.outcome.unassigned, std::count(matches.begin(), matches.end(), none));
        if (!first || method == Method::first_come) first = matches;
        ASSERT_EQ(matches, *first)
            << name_of(method) << ", seed " << seed << ", " << describe(executor);
      }
    }
  }
}

}  // namespace

TEST(Oracle, PriorityFamily) { expect_oracle(priority_family, priority_oracle, 2000, 40, 4); }
TEST(Oracle, RoundsFamily) { expect_oracle(rounds_family, rounds_oracle, 2000, 40, 4); }

TEST(Oracle, BothFamiliesOnLargeInstances) {
  expect_oracle(priority_family, priority_oracle, 6, 50000, 0);
  expect_oracle(rounds_family, rounds_oracle, 6, 50000, 0);
}

TEST(Oracle, ChoicesBeyondWhatAClaimCanCount) {
  // 2^21 claimants leave a claim 9 bits for its place in the list, and these lists are longer.
  Instance instance = Instance::scramble(1 << 21, {});
  instance.capacities.assign(40, 1);
  for (Index claimant = 0; claimant < 60; ++claimant) {
    for (Index k = 0; k < 40 * 30; ++k) instance.wishes[claimant * 30000].push_back(k / 30);
  }
  const std::vector<Index> expected =
      priority_oracle(instance, by_priority(instance, Priority::random, 1));
  Simulation simulation(1);
  Resolver resolver(simulation, Method::push, Priority::random);
  EXPECT_EQ(Uploaded(simulation.executor(), instance).match(resolver), expected);
}

TEST(Agreement, Postponed) { expect_agreement(std::array{Method::postponed}, false, 2000); }
TEST(Agreement, Sampling) { expect_agreement(std::array{Method::sampling}, true, 2000); }
TEST(Agreement, FirstComeIsValid) { expect_agreement(std::array{Method::first_come}, false, 500); }

TEST(Agreement, UniformClaimsEvenWhenTheyOutnumberThePlaces) {
  expect_agreement(priority_family, true, 150);
  expect_agreement(rounds_family, true, 150);
  expect_agreement(std::array{Method::postponed}, true, 150);
  expect_agreement(std::array{Method::first_come}, true, 150);
}

TEST(Agreement, StorageOrderDoesNotMatter) {
  for (int seed = 0; seed < 200; ++seed) {
    Dice dice(seed);
    const Instance instance = Instance::random(dice, 40, 3);
    Instance mirrored = instance;
    std::reverse(mirrored.ids.begin(), mirrored.ids.end());
    std::reverse(mirrored.wishes.begin(), mirrored.wishes.end());
    std::reverse(mirrored.capacities.begin(), mirrored.capacities.end());
    const auto mirror = [&](std::vector<Index>& resources) {
      for (Index& resource : resources)
        resource = resource == none ? none : instance.resources() - 1 - resource;
    };
    std::for_each(mirrored.wishes.begin(), mirrored.wishes.end(), mirror);
    for (const Method method : {Method::push, Method::rounds_push, Method::postponed}) {
      const auto match = [&](const Instance& claims) {
        Simulation simulation(seed, quickest_executor());
        Resolver resolver(simulation, method, Priority::random);
        return Uploaded(simulation.executor(), claims).match(resolver);
      };
      std::vector<Index> matches = match(mirrored);
      mirror(matches);
      std::reverse(matches.begin(), matches.end());
      ASSERT_EQ(matches, match(instance)) << name_of(method) << ", seed " << seed;
    }
  }
}

}  // namespace throng::test
