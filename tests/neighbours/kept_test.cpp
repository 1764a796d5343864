// Kept structures and pairs that are met once, against brute force that does neither.
#include <throng/throng.hpp>

#include "support/scenes.hpp"

namespace throng::test {
namespace kept {

template <class V>
struct MutualCensus : Census<V> {
  auto reductions() const {
    return throng::reductions(Symmetric{Count{}}, Antisymmetric{Sum<V>{this->bound}});
  }
};

/// Each goes its own way, and one may leap.
template <class V>
struct Creep {
  detail::ScalarOf<V> speed;
  Id leaper;

  template <class A>
  THRONG_FUNCTION void operator()(Agent<A>& me) const {
    Random own(RandomStream(1), me.id);
    const V heading = make_vec<detail::dimensions<V>>(
        [&](int /*axis*/) -> detail::ScalarOf<V> { return own.uniform(-1.F, 1.F); });
    me.pos += heading * (me.id == leaper ? 100 * speed : speed);
  }
};

/// The hashes after each of some passes, between which agents stay, creep or leap.
template <class A, bool Round>
std::vector<std::uint64_t> history(const Scene<A, A, Round>& scene, const Executor& executor,
                                   Structure structure, std::uint64_t seed) {
  using V = decltype(A::pos);
  using Real = detail::ScalarOf<V>;
  Dice dice(seed);
  Simulation simulation(1, executor);
  Population<A> ours(simulation), others(simulation);
  ours.add(scene.seers);
  others.add(scene.seen);
  Population<A>& seen = scene.alike ? ours : others;
  Space<V> space(simulation, scene.periods, structure);
  const auto speed = static_cast<Real>(scene.reach.x * std::exp2(dice.real(-8, -4)));
  std::vector<std::uint64_t> hashes;
  for (int pass = 0; pass < 12; ++pass) {
    const auto range = [&, shrunk = Real(dice.chance(0.2) ? 0.9 : 1)] {
      if constexpr (Round) {
        return Sphere{shrunk * scene.reach.x};
      } else {
        return Box{shrunk * scene.reach};
      }
    }();
    if (dice.chance(seed % 2 == 0 ? 0.9 : 0.1) && structure != Structure::brute) {
      see(ours, seen, space, range, MutualCensus<V>{{scene.bound()}});
    } else {
      see(ours, seen, space, range, Census<V>{scene.bound()});
    }
    hashes.push_back(ours.state_hash());
    if (dice.chance(0.25)) continue;
    act(ours, Creep<V>{speed, dice.chance(0.1) ? 3U : no_id});
    act(others, Creep<V>{-speed, no_id});
  }
  return hashes;
}

template <class A, bool Round>
void expect_brute_force(std::uint64_t seeds) {
  for (std::uint64_t seed = 0; seed < seeds; ++seed) {
    Dice dice(seed);
    const auto scene = Scene<A, A, Round>::random(dice);
    const auto expected = history(scene, quickest_executor(), Structure::brute, seed);
    const std::vector<Executor> all = executors(seed % 3 == 0 ? 0 : 64);
    for (const Structure structure : {Structure::grid, Structure::hash, Structure::tree}) {
      const Executor& executor = all[dice.bits() % all.size()];
      ASSERT_EQ(history(scene, executor, structure, seed), expected)
          << "seed " << seed << " on " << describe(executor);
    }
  }
}

TEST(Kept, StructuresAndMutualTermsGiveTheBitsOfBruteForce) {
  expect_brute_force<Dot<float, 3>, true>(150);
  expect_brute_force<Dot<float, 2>, true>(150);
  expect_brute_force<Dot<double, 2>, false>(40);
}

using Speck = Dot<float, 3>;

THRONG_FUNCTION void strew(Speck& me, Step& step) {
  me.pos = {step.uniform(0.F, 12.F), step.uniform(0.F, 12.F), step.uniform(0.F, 12.F)};
}

TEST(Kept, SlowAgentsAreSortedSeldomAndThoseAtRestOnce) {
  const auto builds = [](float speed) {
    Simulation simulation(1, quickest_executor());
    Population<Speck> specks(simulation);
    specks.spawn(4000, rule<strew>());
    Space<Vec3f> space(simulation, splat<3>(12.F));
    int count = 0;
    for (int pass = 0; pass < 20; ++pass) {
      detail::Profile profile;
      profile.record(simulation, [&] { see(specks, space, Sphere{1.F}, Census<Vec3f>{1}); });
      count += static_cast<int>(profile.passes().at(0).kernels.count("throng::space::keys"));
      act(specks, Creep<Vec3f>{speed, no_id});
    }
    return count;
  };
  EXPECT_EQ(builds(0), 1);
  EXPECT_LE(builds(0.005F), 7);
  EXPECT_EQ(builds(0.5F), 20);
}

struct Mixed {
  Vec2f pos, offsets;
  Index near = 0;
  std::int64_t flow = 0;
  THRONG_AGENT(pos, offsets, near, flow)
};

THRONG_FUNCTION void spread(Mixed& me, Step& step, float width) {
  me.pos = {step.uniform(0.F, width), step.uniform(0.F, width)};
}

THRONG_FUNCTION auto exchange(const Agent<Mixed>& me, const Agent<Mixed>& other, Vec2f offset) {
  const bool is_near = dot(offset, offset) < 0.5F;
  return terms(is_near, !is_near, static_cast<std::int16_t>(16 * (me.id - other.id)));
}

THRONG_FUNCTION void keep(Mixed& me, Index near, Vec2f offsets, std::int64_t flow) {
  me = {me.pos, offsets, near, flow};
}

TEST(Kept, OffsetsAndIntegersAreMetOnceInCrowdsToo) {
  for (const float width : {1.5F, 20.F}) {
    for (const Executor& executor : executors(512)) {
      Simulation simulation(1, executor);
      Population<Mixed> once(simulation), twice(simulation);
      once.spawn(2000, rule<spread>(width));
      const auto all = once.to_host();
      twice.add(std::vector<Mixed>(all.begin(), all.end()));
      Space<Vec2f> space(simulation, {width, 0});
      see(once, space, Sphere{1.F},
          rule<exchange>()
              .into(Symmetric{Count{}}, Symmetric{OffsetSum{}}, Antisymmetric{Sum<std::int16_t>{}})
              .then<keep>());
      see(twice, space, Sphere{1.F},
          rule<exchange>().into(Count{}, OffsetSum{}, Sum<std::int16_t>{}).then<keep>());
      EXPECT_EQ(once.state_hash(), twice.state_hash()) << describe(executor);
    }
  }
}

TEST(Kept, ABadMutualTermNamesTheLowestIdAndSpoilsNoLaterPass) {
  Simulation simulation(1);
  Population<Speck> specks(simulation);
  specks.spawn(3000, rule<strew>());
  Space<Vec3f> space(simulation);
  const auto message = [&](const auto& census) {
    const std::string all = message_of<Error>([&] { see(specks, space, Sphere{1.F}, census); });
    return all.substr(all.find(": agent"));
  };
  EXPECT_EQ(message(MutualCensus<Vec3f>{{0.99F}}), message(Census<Vec3f>{0.99F}));
  see(specks, space, Sphere{1.F}, MutualCensus<Vec3f>{{1}});
  const std::uint64_t mutual = specks.state_hash();
  see(specks, space, Sphere{1.F}, Census<Vec3f>{1});
  EXPECT_EQ(specks.state_hash(), mutual);
}

}  // namespace kept
}  // namespace throng::test
