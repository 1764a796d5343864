// python/tests/test_distributions.py compares the distributions with SciPy's.
#include <throng/throng.hpp>

#include "support/support.hpp"

#include <map>

namespace throng::test {
namespace drawing {

struct Gambler {
  double sum = 0;
  THRONG_AGENT(sum)
};

/// Draws from the `law`-th distribution, with one parameter that the caller gives.
THRONG_FUNCTION double draw_from(Step& step, Index law, double given) {
  const double weights[] = {1, given, 0};
  Index two[2] = {};
  switch (law) {
    case 0: return step.exponential(given);
    case 1: return step.lognormal(0, given);
    case 2: return step.gamma(given, 2);
    case 3: return step.beta(3, given);
    case 4: return static_cast<double>(step.poisson(100 * given));
    case 5: return step.binomial(100, given);
    case 6: return step.weighted(weights);
    default: step.sample(given > 0 && given < 1 ? 5 : 1, 2, two); return two[0];
  }
}

THRONG_FUNCTION void gamble(Agent<Gambler>& me, Step& step) {
  for (Index law = 0; law < 8; ++law) {
    const double given = step.uniform(0.001, 1.0), drawn = draw_from(step, law, given);
    me.sum +=
        drawn + math::erf(drawn) + math::tanh(given) + math::round(9 * given) + math::ceil(drawn);
  }
}

TEST(Distributions, HaveTheSameBitsEverywhere) {
  std::optional<std::uint64_t> first;
  for (const Executor& executor : executors(64)) {
    Simulation simulation(3, executor);
    Population<Gambler> all(simulation);
    all.spawn(2000, rule<gamble>());
    EXPECT_TRUE(std::isfinite(sum(all, &Gambler::sum)));
    EXPECT_EQ(all.state_hash(), first.value_or(all.state_hash())) << describe(executor);
    first = all.state_hash();
  }
}

THRONG_FUNCTION void err(Agent<Gambler>& me, Step& step, Index law, double given) {
  if (me.id % 100 == 77) me.sum = draw_from(step, law, given);
}
THRONG_FUNCTION void err_in_cell(double& me, CellStep& step, Index law, double given) {
  me = draw_from(step, law, given);
}

TEST(Distributions, ABadParameterIsAnErrorThatNamesThePass) {
  const std::string names[] = {"exponential", "lognormal", "gamma",    "beta",
                               "poisson",     "binomial",  "weighted", "sample"};
  for (const Executor& executor : executors(64)) {
    Simulation simulation(1, executor);
    Population<Gambler> all(simulation);
    Field<double> cells(simulation, "cells", Lattice::bounded(9, 9));
    all.spawn(300, rule<err>(0, 1.0));
    for (Index law = 0; law < 8; ++law) {
      for (const double bad : {-0.5, HUGE_VAL, double{NAN}}) {
        EXPECT_TRUE(contains(message_of<Error>([&] { act(all, rule<err>(law, bad)); }),
                             {"drawing::err", names[law] + "("}))
            << describe(executor);
        // A GPU tells when the host next reads from it.
        EXPECT_TRUE(contains(message_of<Error>([&] {
                               act(cells, rule<err_in_cell>(law, bad));
                               cells.to_host();
                             }),
                             {"err_in_cell", names[law] + "("}));
      }
      EXPECT_NO_THROW(act(all, rule<err>(law, 0.5)));
    }
  }
  Random random(RandomStream(1), 0);
  EXPECT_TRUE(contains(message_of<Error>([&] { random.exponential(0); }), {"rate above 0"}));
  EXPECT_THROW(random.binomial(-1, 0.5), Error);
  EXPECT_THROW(random.poisson(2e15), Error);
  EXPECT_THROW(random.weighted(3, [](Index /*i*/) { return 0; }), Error);
}

TEST(Distributions, AWeightedChoiceFollowsItsWeights) {
  const float weights[] = {0, 1, 0, 3, 2, 0};
  std::vector<std::int64_t> counts(6);
  for (Id id = 0; id < 60000; ++id) ++counts[Random(RandomStream(2), id).weighted(weights)];
  for (int i = 0; i < 6; ++i)
    EXPECT_NEAR(counts[i], 10000 * weights[i], 400 * std::sqrt(weights[i]));
}

TEST(Distributions, EveryOrderedSampleIsAsLikely) {
  for (const auto& [n, orders] : {std::pair{3, 6}, std::pair{5, 60}}) {
    std::map<std::vector<Index>, std::int64_t> seen;
    for (Id id = 0; id < 60000; ++id) {
      BoundedList<Index, 4> taken;
      Random(RandomStream(4), id).sample(n, 3, taken);
      ASSERT_TRUE(taken[0] != taken[1] && taken[1] != taken[2] && taken[0] != taken[2]);
      ++seen[{taken.begin(), taken.end()}];
    }
    std::vector<std::int64_t> counts;
    counts.reserve(seen.size());
    for (const auto& each : seen) counts.push_back(each.second);
    EXPECT_EQ(std::ssize(counts), orders);
    EXPECT_TRUE(evenly_spread(counts));
  }
}

TEST(Distributions, TheBestBreaksTiesEvenly) {
  for (const Index tied : {2, 3, 8, 50}) {
    std::vector<std::int64_t> counts(tied);
    for (Id id = 0; id < 100000; ++id) {
      // Of each three, one is no number, and one loses by its second component.
      const Index best = Random(RandomStream(6), id).best(3 * tied, [](Index i) {
        return Vec2f{i % 3 == 0 ? NAN : -5.F, i % 3 == 2 ? -1.F : -2.F};
      });
      ASSERT_EQ(best % 3, 2);
      ++counts[best / 3];
    }
    EXPECT_TRUE(evenly_spread(counts)) << tied;
  }
  EXPECT_EQ(Random(RandomStream(6), 0).best(0, [](Index i) { return i; }), none);
}

}  // namespace drawing
}  // namespace throng::test
