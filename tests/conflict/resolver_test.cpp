#include "instances.hpp"

namespace throng::test {

/// Never ends, and does not say so.
struct Stubborn {
  Index claimants() const { return 3; }
  Index resources() const { return 2; }
  THRONG_FUNCTION Id id(Index claimant) const { return claimant; }
  THRONG_FUNCTION Index choice(Index /*claimant*/, Index k) const { return k % 2; }
};

TEST(Resolver, PicksTheSameDefaultEverywhere) {
  for (const Executor& executor : executors()) {
    Simulation simulation(1, executor);
    Resolver random(simulation, Method::automatic, Priority::random);
    EXPECT_EQ(random.prepare<UniformSingle>(5, 9), Method::sampling);
    EXPECT_EQ(random.prepare<Uniform>(5, 9), Method::push);
    EXPECT_EQ(random.prepare<Ranked>(5, 9), Method::push);
    EXPECT_EQ(Resolver(simulation).prepare<UniformSingle>(5, 9), Method::push);
  }
}

TEST(Resolver, SaysWhoIsLeftWhenClaimantsFarOutnumberResources) {
  Instance instance = Instance::scramble(20000, {});
  instance.capacities.assign(500, 1);
  std::iota(instance.priorities.begin(), instance.priorities.end(), 0.0F);
  for (const Method method : {Method::push, Method::rounds_push}) {
    Simulation simulation;
    Resolver resolver(simulation, method);
    Uploaded claims(simulation.executor(), instance);
    const std::vector<Index> matches = claims.match(resolver, true);
    EXPECT_EQ(claims.outcome.assigned, 500);
    EXPECT_EQ(std::count(matches.begin(), matches.end() - 500, none), 19500);
  }
}

TEST(Resolver, ListsOfAnyLengthFillResourcesInEverySlice) {
  constexpr Index resources = 9000, claimants = 4500;
  Instance instance = Instance::scramble(claimants, {});
  instance.capacities.assign(resources, 7);
  const std::vector<Index> wanted = {0, 4095, 4096, resources - 1};
  for (Index i = 0; i < claimants; ++i) instance.wishes[i] = {wanted[i % 4]};
  for (const Method method : {Method::push_list, Method::postponed}) {
    for (const Executor& executor : executors()) {
      Simulation simulation(1, executor);
      Resolver resolver(simulation, method, Priority::random);
      const std::vector<Index> matches = Uploaded(executor, instance).match(resolver);
      for (Index i = 0; i < claimants; ++i)
        ASSERT_TRUE(matches[i] == none || matches[i] == wanted[i % 4]);
      for (const Index resource : wanted)
        EXPECT_EQ(std::count(matches.begin(), matches.end(), resource), 7);
    }
  }
}

TEST(Resolver, EndsSequencesThatNeverEnd) {
  Simulation simulation;
  Array<Index> matches(simulation.executor(), "matches");
  for (const Method method : {Method::push, Method::postponed}) {
    EXPECT_EQ(Resolver(simulation, method).match(Stubborn{}, matches).unassigned, 1);
  }
}

TEST(Resolver, NamesTheClaimantThatMisbehaves) {
  Simulation simulation;
  for (const Method method : {Method::push, Method::pull}) {
    Resolver resolver(simulation, method);
    const auto complaint = [&](const Instance& instance) {
      return message_of<Error>([&] { Uploaded(simulation.executor(), instance).match(resolver); });
    };
    Instance instance = Instance::scramble(4, {1, 1});
    for (const Index stray : {2, -2}) {
      instance.wishes[3] = {stray};
      EXPECT_TRUE(contains(complaint(instance), {"id 3", "does not exist"}));
    }
    instance.priorities[1] = NAN;
    EXPECT_TRUE(contains(complaint(instance), {"id 1", "NaN"}));
  }
}

TEST(Resolver, RefusesMethodsThatDoNotApply) {
  Simulation simulation;
  const auto refusal = [&]<class C>(Method method, Priority priority, Index size,
                                    const C& /*claims*/) {
    return message_of([&] { Resolver(simulation, method, priority).prepare<C>(size, size); });
  };
  EXPECT_TRUE(
      contains(refusal(Method::sampling, Priority::random, 9, Ranked{}), {"sampling", "'push'"}));
  EXPECT_TRUE(
      contains(refusal(Method::postponed, Priority::model, 9, Ranked{}), {"postponed", "priorit"}));
  EXPECT_TRUE(
      contains(refusal(Method::push, Priority::model, 9, Stubborn{}), {"priority(claimant)"}));
  EXPECT_TRUE(contains(refusal(Method::rounds_pull, Priority::random, 1 << 22, Uniform{}),
                       {"'rounds-push'"}));
  EXPECT_TRUE(contains(refusal(Method::push, Priority::random, -1, Ranked{}), {"-1 claimants"}));
}

}  // namespace throng::test
