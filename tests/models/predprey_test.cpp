#include <predprey/predprey.hpp>

#include "support/support.hpp"
#include "support/world.hpp"

#include <map>
#include <set>

namespace throng::test {

using Savannah = World<predprey::PredPrey>;

TEST(PredPrey, EachPreyInReachIsEatenByExactlyOnePredator) {
  predprey::PredPrey::Parameters given{300, 900};
  given.density = 4;
  given.skill = 1;
  Savannah world(given);
  const auto prey = world.model.prey.to_host();
  const auto predators = world.model.predators.to_host();
  std::map<Id, std::set<Id>> attackers;
  for (const auto& predator : predators) {
    std::pair<float, Id> nearest{INFINITY, 0};
    for (const auto& each : prey) {
      const Vec2f offset = make_vec<2>([&](int axis) {
        return std::remainder(each.pos[axis] - predator.pos[axis], given.width());
      });
      nearest = std::min(nearest, {length(offset), each.id});
    }
    if (nearest.first < predprey::reach) attackers[nearest.second].insert(predator.id);
  }
  world.run(1);

  const auto kills = world.model.kills.all().to_host();
  EXPECT_EQ(kills.size(), attackers.size());
  std::size_t attacks = 0;
  std::set<Id> eaten;
  for (const auto& kill : kills) {
    EXPECT_TRUE(eaten.insert(kill.to).second);
    EXPECT_EQ(attackers[kill.to].count(kill.id), 1U);
    attacks += attackers[kill.to].size();
  }
  EXPECT_GT(attacks, kills.size() + 100);
  for (const auto& each : world.model.prey.to_host()) EXPECT_EQ(eaten.count(each.id), 0U);
  // Nobody starves in the first step, and a birth only splits energy.
  double before = 0;
  for (const auto& predator : predators) before += predator.energy;
  EXPECT_NEAR(sum(world.model.predators, &predprey::Predator::energy),
              before + given.meal * static_cast<double>(kills.size()) - given.hunger * 900.0, 1e-2);
  EXPECT_EQ(std::ssize(prey) - std::ssize(kills) + (world.model.prey.next_id() - 1200) -
                (world.model.predators.size() - 900),
            world.model.prey.size());
}

TEST(PredPrey, HashesAgreeAcrossBackEndsStructuresAndAllocators) {
  std::set<std::uint64_t> hashes;
  std::size_t turn = 0;
  for (const Executor& executor : executors(97)) {
    for (const auto& [name, allocator] : allocator_names) {
      const Structure structure = structure_names[turn++ % structure_names.size()].second;
      hashes.insert(Savannah({500, 100, structure, Method::automatic, allocator}, executor)
                        .run(25)
                        .state_hash());
    }
  }
  EXPECT_EQ(hashes.size(), 1U);
}

TEST(PredPrey, PredatorsWithoutPreyStarve) {
  EXPECT_EQ(Savannah({0, 50}, quickest_executor()).run(140).agents(), 0);
}

TEST(PredPrey, TheDefaultsKeepBothSpeciesAliveFor2000Steps) {
  const auto result = Folder().run("predprey --steps 2000 --threads 1 --json");
  EXPECT_GT(result.number("prey"), 1000);
  EXPECT_GT(result.number("predators"), 100);
}

TEST(PredPrey, ASavedStateLoadsToTheSameHash) {
  const Folder folder;
  const std::string program = "predprey --prey 300 --predators 60 --json ";
  const auto saved = folder.run(program + "--steps 40 --save end.csv");
  EXPECT_EQ(folder.run(program + "--steps 0 --load end.csv").json("state_hash"),
            saved.json("state_hash"));
  folder.write("odd.csv", "x,y,kind\n1,2,0\n1,2,2\n");
  EXPECT_TRUE(contains(folder.run(program + "--load odd.csv").err, {"line 3", "'kind'"}));
}

}  // namespace throng::test
