#include <throng/conflict/cumulative.hpp>

#include <support/support.hpp>

namespace throng::test {
namespace {

template <class T>
struct ReadInfluence {
  View<const Influence<T>> influences;
  THRONG_FUNCTION Influence<T> operator()(Index i) const { return influences(i); }
};

struct KeepTotal {
  View<double> totals;
  THRONG_FUNCTION void operator()(Index resource, double total) const { totals(resource) = total; }
};

template <Merge How, class T>
std::vector<double> merged(const Executor& executor, const std::vector<Influence<T>>& influences) {
  const Array<Influence<T>> uploaded(executor, "influences", influences);
  Array<double> totals(executor, "totals", 6);
  Cumulative<T, How> cumulative(executor, "dust", 6, 1000);
  for (int repeat = 0; repeat < 2; ++repeat) {
    cumulative.add(uploaded.size(), ReadInfluence<T>{uploaded.view()});
    cumulative.apply(KeepTotal{totals.view()});
  }
  return totals.to_host();
}

template <class T>
void expect_merges(double error) {
  Dice dice(8);
  std::vector<Influence<T>> influences(5000);
  std::vector<long double> sums(6);
  std::vector<double> lows(6, INFINITY);
  std::vector<double> highs(6, -INFINITY);
  for (auto& [resource, amount] : influences) {
    resource = dice.between(none, 5);
    amount = static_cast<T>(dice.real(-1000, 1000));
    if (resource == none) continue;
    sums[resource] += amount;
    lows[resource] = std::min<double>(lows[resource], amount);
    highs[resource] = std::max<double>(highs[resource], amount);
  }
  const std::vector<double> first = merged<Merge::sum>(Executor(), influences);
  for (int i = 0; i < 6; ++i)
    EXPECT_NEAR(first[i], static_cast<double>(sums[i]), 1000 * 1000 * error);
  for (const Executor& executor : executors(16)) {
    std::shuffle(influences.begin(), influences.end(), std::mt19937_64(dice.bits()));
    EXPECT_EQ(merged<Merge::sum>(executor, influences), first);
    EXPECT_EQ(merged<Merge::min>(executor, influences), lows);
    EXPECT_EQ(merged<Merge::max>(executor, influences), highs);
  }
}

}  // namespace

TEST(Cumulative, MergesToTheSameBitsInAnyOrder) {
  expect_merges<float>(0x1p-22);
  expect_merges<double>(0x1p-51);
  expect_merges<int>(0);
}

TEST(Cumulative, WarnsOfABoundThatEatsAllInfluences) {
  const auto warnings = [](const std::vector<Influence<float>>& influences) {
    testing::internal::CaptureStderr();
    merged<Merge::sum>(Executor(), influences);
    return testing::internal::GetCapturedStderr();
  };
  EXPECT_EQ(warnings({{0, 0}}) + warnings({{0, 1e-4F}, {1, 1}}), "");
  EXPECT_TRUE(contains(warnings({{0, 1e-4F}, {1, 0}}), {"dust", "1000"}));
}

TEST(Cumulative, RefusesWhatItCannotAdd) {
  for (const Influence<float> bad :
       std::vector{Influence<float>{0, 1001}, {0, NAN}, {6, 1}, {-2, 1}}) {
    const auto add = [&] { merged<Merge::sum, float>(Executor(), {{0, 1}, bad}); };
    EXPECT_TRUE(contains(message_of<Error>(add), {"dust", "influence 1", "1000"}));
  }
}

}  // namespace throng::test
