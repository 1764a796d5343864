#include "support/scenes.hpp"

namespace throng::test {

template <class S>
class Structures : public testing::Test {};

using Scenes = testing::Types<
    Scene<Dot<float, 1>, Dot<float, 1>, true>, Scene<Dot<double, 2>, Dot<double, 2>, true>,
    Scene<Blob<float, 2>, Blob<float, 2>, true>, Scene<Dot<float, 3>, Dot<float, 3>, true>,
    Scene<Dot<double, 3>, Blob<double, 3>, false>, Scene<Dot<float, 4>, Dot<float, 4>, false>>;
TYPED_TEST_SUITE(Structures, Scenes);

TYPED_TEST(Structures, EqualBruteForceWhichEqualsTheOracle) {
  const std::vector<Executor> places = executors(40);
  std::int64_t pairs = 0;
  for (int seed = 0; seed < 300; ++seed) {
    SCOPED_TRACE(seed);
    Dice dice(seed);
    const auto scene = TypeParam::random(dice);
    const auto brute = scene.run(places[seed % places.size()], Structure::brute);
    for (const auto& seer : brute.seers) {
      pairs += seer.count;
      scene.alike ? scene.expect_oracle(seer, scene.seers) : scene.expect_oracle(seer, scene.seen);
      if (this->HasFailure()) return;
    }
    for (const auto& [name, structure] : structure_names) {
      const int depth = dice.chance(0.5) ? 0 : dice.between(-3, TypeParam::dims < 4 ? 2 : 1);
      const Executor& executor = places[dice.bits() % places.size()];
      ASSERT_EQ(scene.run(executor, structure, depth).hash, brute.hash)
          << name << ", depth " << depth << ", " << describe(executor);
    }
  }
  EXPECT_GT(pairs, 100000);
}

using Cloud = Scene<Dot<float, 3>, Dot<float, 3>, true>;

static Cloud even_cloud(int agents, double width) {
  Dice dice(1);
  Cloud cloud;
  cloud.seers.resize(agents);
  for (auto& agent : cloud.seers)
    agent.pos = make_vec<3>([&](int /*axis*/) { return static_cast<float>(dice.real(0, width)); });
  return cloud;
}

TEST(HardCases, APeriodicRangeOverHalfTheWidthSeesEachOnceAtItsNearestImage) {
  Cloud cloud;
  cloud.seers = {{{0.5F, 0, 0}}, {{9.5F, 0, 0}}, {{4.5F, 9, 0}}};
  cloud.periods = {10, 10, 10};
  cloud.reach = {26, 26, 26};
  for (const Structure structure : all_structures) {
    const auto first = cloud.run(Executor(), structure).seers[0];
    EXPECT_EQ(first.count, 2);
    EXPECT_TRUE(first.sum == Vec3f({3, -1, 0}));
  }
}

TEST(HardCases, TheRangeExcludesItsEdge) {
  Cloud cloud;
  for (int x = 0; x < 100; ++x) cloud.seers.push_back({{static_cast<float>(x), 0, 0}});
  cloud.periods.x = 100;
  for (const Structure structure : all_structures) {
    for (const float radius : {1.0F, std::nextafter(1.0F, 2.0F)}) {
      cloud.reach.x = radius;
      for (const auto& agent : cloud.run(Executor(), structure).seers)
        ASSERT_EQ(agent.count, radius == 1 ? 0 : 2);
    }
  }
}

TEST(HardCases, AStrayCostsNeitherMemoryNorNeighbours) {
  for (const float far : {1e9F, -1e9F, -3e38F}) {
    Cloud cloud = even_cloud(20000, 20);
    cloud.seers[77].pos = {far, far, -far};
    const std::uint64_t expected = cloud.run(Executor(), Structure::brute).hash;
    for (const Structure structure :
         {Structure::grid, Structure::hash, Structure::tree, Structure::automatic}) {
      Simulation simulation;
      Population<Dot<float, 3>> dots(simulation);
      dots.add(cloud.seers);
      Space<Vec3f> space(simulation, {}, structure);
      see(dots, space, Sphere{1.0F}, Census<Vec3f>{cloud.bound()});
      EXPECT_EQ(dots.state_hash(), expected);
      const std::size_t kept_structure = sizeof(Vec3f) + 10;
      EXPECT_LT(detail::allocated_bytes(simulation.executor()),
                20000 * (2.5 * sizeof(Dot<float, 3>) + 24 + kept_structure));
    }
  }
}

TEST(HardCases, ManyAgentsOnOneSpotDoNotOverflowASum) {
  Cloud cloud;
  cloud.seers.assign(5000, {{5, 5, 5}});
  cloud.seers[0].pos.x = 4.0625F;
  for (const Structure structure : all_structures) {
    const auto agents = cloud.run(Executor(), structure).seers;
    EXPECT_EQ(agents[0].sum.x, 4999 * 0.9375F);
    EXPECT_EQ(agents[4999].count, 4999);
  }
}

TEST(HardCases, ABadPositionNamesTheAgentAndThePass) {
  for (const float bad : {NAN, INFINITY, -INFINITY}) {
    for (const float period : {0.0F, 10.0F}) {
      Cloud cloud = even_cloud(500, 10);
      cloud.periods.z = period;
      cloud.seers[321].pos.z = cloud.seers[400].pos.x = bad;
      for (const Structure structure : all_structures) {
        EXPECT_TRUE(contains(message_of<Error>([&] { cloud.run(Executor(), structure); }),
                             {"agent 321 ", "Census", "NaN or infinite"}));
      }
    }
  }
}

TEST(HardCases, BadRangesAndSpacesAreRefused) {
  for (const float bad : {0.0F, -1.0F, NAN, INFINITY}) {
    Cloud cloud = even_cloud(5, 1);
    cloud.reach.x = bad;
    EXPECT_TRUE(
        contains(message_of([&] { cloud.run(Executor(), Structure::grid); }), {"Census", "range"}));
  }
  Simulation simulation;
  EXPECT_TRUE(contains(message_of([&] {
                         return Space<Vec3f>(simulation, {1, -2, 0});
                       }),
                       {"period is -2"}));
  EXPECT_TRUE(contains(message_of([&] { Space<Vec3f>(simulation).use(Structure::grid, 9); }),
                       {"depth correction"}));
  Scene<Blob<float, 2>, Blob<float, 2>, true> blobs;
  blobs.seers = {{{}, {}, 0, {1, -1}}};
  EXPECT_TRUE(contains(message_of<Error>([&] { blobs.run(Executor(), Structure::tree); }),
                       {"agent 0", "half_size"}));
}

TEST(HardCases, APassBringsPositionsBackOntoTheTorus) {
  Cloud cloud;
  cloud.seers = {{{-0.25F, 0, 0}}, {{30.25F, 0, 0}}, {{-1e-30F, 5, 0}}};
  cloud.periods.x = 10;
  const auto agents = cloud.run(Executor(), Structure::grid).seers;
  EXPECT_EQ(agents[0].pos.x, 9.75F);
  EXPECT_EQ(agents[0].sum.x, 0.5F);
  EXPECT_EQ(agents[2].pos.x, 0);
}

TEST(Automatic, ChoosesAgainWhenAgentsChange) {
  using Crowd = Blob<float, 2>;
  Simulation simulation;
  Space<Vec2f> space(simulation);
  Dice dice(2);
  const auto settles_on = [&](int count, const std::function<Crowd(int)>& make) {
    std::vector<Crowd> agents(count);
    for (int i = 0; i < count; ++i) agents[i] = make(i);
    Population<Crowd> crowd(simulation);
    crowd.add(agents);
    for (int pass = 0; pass < 5; ++pass) see(crowd, space, Sphere{1.0F}, Census<Vec2f>{1000});
    return space.structure_in_use();
  };
  const auto within = [&](double width) {
    return Vec2f{static_cast<float>(dice.real(0, width)), static_cast<float>(dice.real(0, width))};
  };
  EXPECT_EQ(settles_on(30, [&](int /*i*/) { return Crowd{within(100)}; }), Structure::brute);
  EXPECT_EQ(settles_on(20000, [&](int /*i*/) { return Crowd{within(100)}; }), Structure::grid);
  EXPECT_EQ(settles_on(20000,
                       [&](int i) {
                         return Crowd{within(100), {}, 0, splat<2>(i == 0 ? 20.0F : 0)};
                       }),
            Structure::tree);
  // Dense clumps, so far apart that a folded grid lays them over one another.
  EXPECT_EQ(
      settles_on(20000, [&](int i) { return Crowd{within(4) + splat<2>(i % 20 * 200.002F)}; }),
      Structure::hash);
}

}  // namespace throng::test
