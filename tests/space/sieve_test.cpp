#include <throng/space/detail/sieve.hpp>

#include "support/support.hpp"

#include <set>

namespace throng::test {
namespace {

/// Many of the points lie within a few roundings of some seer's range, far from the origin or not.
template <class Real>
void expect_sieve_to_deal_all_in_range(std::uint64_t seed) {
  constexpr Index size = 700, stride = size + 64;
  Dice dice(seed);
  const double range = std::pow(10, dice.real(-6, 6)), far = dice.chance(0.5) ? 0 : 1000 * range;
  const double spread = range * (seed % 3 == 0 ? 300 : 3);
  std::vector<Real> positions(std::size_t{2} * stride);
  for (Index i = 0; i < size; ++i) {
    const bool on_rim = i >= 16 && i % 2 == 0;
    const double angle = dice.real(0, 7);
    const Index seer = dice.between(0, 15);
    positions[i] = static_cast<Real>(on_rim ? positions[seer] + range * std::cos(angle)
                                            : far + dice.real(0, spread));
    positions[stride + i] = static_cast<Real>(
        on_rim ? positions[stride + seer] + range * std::sin(angle) : dice.real(0, spread));
  }
  detail::Partition<Real> partition;
  partition.seers = partition.seen = partition.seers_then =
      partition.seen_then = {positions.data(), nullptr, stride, size};
  std::array<Real, 16> limits{};
  limits.fill(static_cast<Real>(range * range));
  limits[5] = -detail::infinity<Real>;

  detail::Search<Real, 2, detail::CpuTraits> search{};
  search.start(partition, 0, 16);
  detail::Sieve<Real, 2> sieve{};
  sieve.start(partition, 0, limits.data(), false);
  std::set<std::pair<Index, Index>> dealt;
  while (sieve.load(search, partition) > 0) {
    while (const int rounds = sieve.deal()) {
      for (int i = 0; i < 16 * rounds; ++i) {
        const auto& round = sieve.round(i / 16);
        const Index lane = i % 16, row = round.rows[lane];
        ASSERT_TRUE(row >= 0 && row < size);
        if (std::isnan(round.positions[0][lane])) continue;
        ASSERT_TRUE(dealt.emplace(lane, row).second);
        ASSERT_EQ(std::pair(round.positions[0][lane], round.positions[1][lane]),
                  std::pair(positions[row], positions[stride + row]));
      }
    }
  }
  for (Index i = 0; i < 16 * size; ++i) {
    const Index lane = i % 16, row = i / 16;
    const Real x = positions[row] - positions[lane],
               y = positions[stride + row] - positions[stride + lane];
    if (x * x + y * y < limits[lane]) {
      ASSERT_TRUE(dealt.contains({lane, row})) << seed;
    } else if (x * x + y * y > 4 * limits[lane]) {
      ASSERT_FALSE(dealt.contains({lane, row})) << seed;
    }
  }
}

}  // namespace

TEST(Sieve, DealsEachSeerAllInItsRangeOnceAndNoneFarOutside) {
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    expect_sieve_to_deal_all_in_range<float>(seed);
    expect_sieve_to_deal_all_in_range<double>(seed);
  }
}

}  // namespace throng::test
