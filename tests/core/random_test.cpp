#include <throng/core/permutation.hpp>
#include <throng/core/simulation.hpp>

#include <support/support.hpp>

#include <map>
#include <numeric>
#include <set>

namespace throng::test {

TEST(Random, ThreefryGivesItsPublishedAnswers) {
  EXPECT_EQ(detail::threefry({0, 0}, 0, 0).bits(), 0x6b20015999ba4efeULL);
  EXPECT_EQ(detail::threefry({~0U, ~0U}, ~0U, ~0U).bits(), 0x1cb996fcbb002be7ULL);
  EXPECT_EQ(detail::threefry({0x13198a2e, 0x03707344}, 0x243f6a88, 0x85a308d3).bits(),
            0xc4923a9c483df7a0ULL);
}

TEST(Random, BelowIsTheTopOfTheFullProduct) {
  Dice dice(1);
  for (int i = 0; i < 100000; ++i) {
    const Draw draw{static_cast<std::uint32_t>(dice.bits()),
                    static_cast<std::uint32_t>(dice.bits())};
    const Index count = dice.between(1, max_index - 1);
    const std::uint64_t expected =
        (std::uint64_t{draw.high} * count + (std::uint64_t{draw.low} * count >> 32)) >> 32;
    ASSERT_EQ(draw.below(count), expected);
  }
}

TEST(Random, UniformNeverReachesItsUpperEnd) {
  EXPECT_LT((Draw{~0U, ~0U}.uniform<float>()), 1);
  EXPECT_LT((Draw{~0U, ~0U}.uniform<double>()), 1);
  Random random(RandomStream(1), 0);
  for (int i = 0; i < 1000; ++i) ASSERT_LT(random.uniform(0x1p23F, 0x1p23F + 1), 0x1p23F + 1);
}

TEST(Random, NormalHasItsMoments) {
  Random random(RandomStream(2), 7);
  constexpr int count = 200000;
  double moments[5] = {};
  for (int i = 0; i < count; ++i) {
    const double x = random.normal();
    for (int power = 1; power < 5; ++power) moments[power] += std::pow(x, power) / count;
  }
  EXPECT_NEAR(moments[1], 0, 0.01);
  EXPECT_NEAR(moments[2], 1, 0.015);
  EXPECT_NEAR(moments[4], 3, 0.1);
}

TEST(Random, EverySeedStepAndPassHasAStreamOfItsOwn) {
  std::set<std::uint64_t> seen;
  for (const std::uint64_t seed : {0ULL, 1ULL, 1ULL << 32}) {
    Simulation simulation(seed);
    for (int step = 0; step < 10; ++step, simulation.begin_step()) {
      for (int pass = 0; pass < 10; ++pass) seen.insert(simulation.next_stream().draw(0).bits());
    }
  }
  EXPECT_EQ(seen.size(), 300);
}

TEST(Permutation, IsABijectionAtEverySize) {
  for (Index size = 1; size < 70000; size += 1 + size / 8) {
    const Permutation permutation(size, RandomStream(size));
    std::vector<Index> all(size);
    std::iota(all.begin(), all.end(), 0);
    std::vector<Index> images = all;
    permutation.apply(images.data(), size);
    ASSERT_EQ(images[size / 2], permutation(size / 2));
    std::sort(images.begin(), images.end());
    ASSERT_EQ(images, all);
  }
  const Permutation largest(max_index, RandomStream(1));
  for (Index i = max_index - 1000; i < max_index; ++i) ASSERT_GE(largest(i), 0);
}

TEST(Permutation, TinySetsTakeEveryOrderEquallyOften) {
  for (Index size = 2, orders = 2; size <= 6; orders *= ++size) {
    std::map<std::vector<Index>, std::int64_t> seen;
    for (int key = 0; key < 60000; ++key) {
      std::vector<Index> order(size);
      std::iota(order.begin(), order.end(), 0);
      Permutation(size, RandomStream(key)).apply(order.data(), size);
      ++seen[order];
    }
    std::vector<std::int64_t> counts;
    counts.reserve(seen.size());
    for (const auto& entry : seen) counts.push_back(entry.second);
    EXPECT_EQ(counts.size(), orders);
    EXPECT_TRUE(evenly_spread(counts)) << size;
  }
}

TEST(Permutation, NeighboursLandAtEveryDistanceEquallyOften) {
  for (const Index size : {16, 17, 100, 1024, 5000}) {
    for (const Index other : {1, 4, size / 2}) {
      std::vector<std::int64_t> counts(size - 1);
      for (int key = 0; key < 100000; ++key) {
        const Permutation permutation(size, RandomStream(key));
        ++counts[(permutation(other) - permutation(0) + size) % size - 1];
      }
      EXPECT_TRUE(evenly_spread(counts)) << size << ' ' << other;
    }
  }
}

TEST(IdShuffle, RanksSimilarIdsInEveryOrderEquallyOften) {
  for (const std::vector<Id>& ids :
       std::vector{std::vector<Id>{0, 1, 2, 3}, {0, 1U << 16, 1U << 31, 0x10001}}) {
    std::vector<std::int64_t> counts(24);
    for (int key = 0; key < 100000; ++key) {
      const IdShuffle shuffle{RandomStream(key)};
      int order = 0;
      for (int i = 0; i < 4; ++i) {
        order *= 4 - i;
        for (int later = i + 1; later < 4; ++later)
          order += shuffle(ids[later]) < shuffle(ids[i]) ? 1 : 0;
      }
      ++counts[order];
    }
    EXPECT_TRUE(evenly_spread(counts));
  }
}

TEST(IdShuffle, HasAnInverse) {
  Dice dice(2);
  for (int trial = 0; trial < 10000; ++trial) {
    const IdShuffle shuffle{RandomStream(dice.bits())};
    const auto id = static_cast<Id>(dice.bits());
    ASSERT_EQ(shuffle.inverse(shuffle(id)), id);
  }
}

TEST(EvenlySpread, NoticesATwoPerCentBias) { EXPECT_FALSE(evenly_spread({51000, 49000})); }

}  // namespace throng::test
