// Floating-point sums of neighbours' terms, against long double.
#include <throng/throng.hpp>

#include "support/support.hpp"

#include <set>

namespace throng::test {
namespace sums {

template <class T>
struct Charge {
  Vec2f pos;
  T own = 0, total = 0;
  THRONG_AGENT(pos, own, total)
};

template <class T>
THRONG_FUNCTION T charge_of(const Charge<T>& /*me*/, const Charge<T>& other) {
  return other.own;
}

template <class T>
THRONG_FUNCTION void keep(Charge<T>& me, T total) {
  me.total = total;
}

/// Everybody sees everybody else.
template <class T>
std::vector<T> add_up(const std::vector<Charge<T>>& given, T bound, const Executor& executor) {
  Simulation simulation(1, executor);
  Population<Charge<T>> charges(simulation);
  charges.add(given);
  Space<Vec2f> space(simulation);
  const auto look = rule<charge_of<T>>().into(Sum<T>{bound});
  see(charges, space, Sphere{2.F}, look.template then<keep<T>>());
  std::vector<T> totals(given.size());
  for (const auto& each : charges.to_host()) totals[each.id] = each.total;
  return totals;
}

template <class T>
void expect_accuracy_in_any_order(std::uint64_t seed) {
  using Limits = std::numeric_limits<T>;
  Dice dice(seed);
  std::vector<Charge<T>> given(dice.between(2, 200));
  // From the denormals to near the largest number, and with terms that cancel.
  const int top = seed == 0   ? Limits::min_exponent - 10
                  : seed == 1 ? Limits::max_exponent - 10
                              : dice.between(Limits::min_exponent, Limits::max_exponent - 10);
  const int spread = dice.between(0, 90);
  for (std::size_t i = 0; i < given.size(); ++i) {
    const auto fresh = static_cast<T>(std::ldexp(dice.real(-1, 1), top - dice.between(0, spread)));
    given[i].own = i > 0 && dice.chance(0.3) ? -given[i - 1].own : fresh;
  }
  std::set<std::vector<T>> results;
  for (const Executor& executor : executors(16)) {
    for (const auto sieve : {detail::Form::never, detail::Form::always}) {
      executor.launcher().forms.sieve = sieve;
      for (auto& each : given)
        each.pos = make_vec<2>([&](int /*axis*/) { return static_cast<float>(dice.real(0, 1)); });
      results.insert(add_up<T>(given, 0, executor));
    }
  }
  ASSERT_EQ(results.size(), 1U) << seed;
  for (std::size_t me = 0; me < given.size(); ++me) {
    long double total = 0, largest = 0;
    for (std::size_t other = 0; other < given.size(); ++other) {
      total += other == me ? 0 : given[other].own;
      if (other != me) largest = std::max<long double>(largest, std::abs(given[other].own));
    }
    // For the bins, and for long double's own rounding.
    const long double slack = given.size() * largest * (sizeof(T) == 4 ? 0x1p-44 : 0x1p-60);
    ASSERT_LE(std::abs((*results.begin())[me] - total), std::abs(total) * Limits::epsilon() + slack)
        << seed;
  }
}

TEST(Sums, WithoutABoundAreAccurateAndIndependentOfOrder) {
  for (std::uint64_t seed = 0; seed < 8; ++seed) {
    expect_accuracy_in_any_order<float>(seed);
    // The oracle needs more digits than a double has.
    if (std::numeric_limits<long double>::digits >= 64) expect_accuracy_in_any_order<double>(seed);
  }
}

TEST(Sums, ABadTermIsNamedWithItsValue) {
  std::vector<Charge<float>> given(3);
  given[1].own = -7.5F;
  EXPECT_TRUE(contains(message_of<Error>([&] { add_up(given, 2.F, quickest_executor()); }),
                       {"charge_of", "agent 0", "7.5"}));
  given[1].own = NAN;
  EXPECT_TRUE(contains(message_of<Error>([&] { add_up(given, 0.F, quickest_executor()); }),
                       {"charge_of", "agent 0"}));
}

TEST(Sums, ABoundThatEatsTheResultGetsAWarning) {
  const std::vector<Charge<float>> given(40, {{}, 0.001F});
  const auto warnings = [&](float bound) {
    testing::internal::CaptureStderr();
    add_up(given, bound, quickest_executor());
    return testing::internal::GetCapturedStderr();
  };
  EXPECT_EQ(warnings(0) + warnings(1), "");
  EXPECT_TRUE(contains(warnings(1e6F), {"charge_of", "bound"}));
}

}  // namespace sums
}  // namespace throng::test
