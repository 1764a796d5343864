// Quantiles and shortlists, against sorting on the host.
#include <throng/throng.hpp>

#include "support/support.hpp"

namespace throng::test {
namespace shortlisting {

struct Earner {
  double wealth = 0;
  std::int64_t coins = 0;
  Index age = 0, rank = none, prizes = 0;
  bool votes = false;
  THRONG_AGENT(wealth, coins, age, rank, prizes, votes)
};

THRONG_FUNCTION void endow(Earner& me, Step& step) {
  me.wealth = step.lognormal(0.0, 8.0);
  me.wealth *= step.below(3) - 1;
  me.coins = INT64_MIN + step.below(40);
  me.age = step.below(7) - 3;
  me.votes = step.chance(0.6F);
}

THRONG_FUNCTION void note_rank(Agent<Earner>& me, const ShortlistView& list) {
  me.rank = list.rank(me.id);
  if (list.has(me.id) != (list.id(me.rank) == me.id)) me.rank = -2;
}
THRONG_FUNCTION void reward(Earner& me) { ++me.prizes; }
THRONG_FUNCTION void reward_in_turn(Earner& me, PartnerTurn<Earner>& /*turn*/) { ++me.prizes; }
THRONG_FUNCTION bool is_unlucky(const Agent<Earner>& me) { return me.id % 7 == 3; }

struct RewardTheOld {
  THRONG_FUNCTION static bool condition(const Earner& me) { return me.age > 0; }
  THRONG_FUNCTION void operator()(Earner& me) const { ++me.prizes; }
};

TEST(Quantile, IsThatOfTheSortedValues) {
  for (const Executor& executor : executors(64)) {
    for (const Index size : {1, 2, 10, 1500}) {
      Simulation simulation(size, executor);
      Population<Earner> all(simulation);
      EXPECT_TRUE(std::isnan(quantile(all, &Earner::age, 0.5)));
      all.spawn(size, rule<endow>());
      const auto check = [&](auto field) {
        std::vector<double> sorted;
        for (const Earner& each : all.to_host()) sorted.push_back(each.*field);
        std::sort(sorted.begin(), sorted.end());
        for (const double q : {0.0, 0.1, 0.5, 0.77, 0.999, 1.0}) {
          const double place = q * (size - 1), low = sorted[static_cast<Index>(place)],
                       high = sorted[static_cast<Index>(std::ceil(place))];
          EXPECT_EQ(quantile(all, field, q), low + (high - low) * (place - std::floor(place)))
              << size << " at " << q;
        }
      };
      check(&Earner::wealth);
      check(&Earner::age);
    }
  }
}

TEST(Shortlist, IsTheHeadOfTheSortedAgents) {
  for (const Executor& executor : executors(64)) {
    Simulation simulation(2, executor), plain(2, quickest_executor());
    Population<Earner> all(simulation);
    all.spawn(900, rule<endow>());
    all.remove_if(rule<is_unlucky>());
    Shortlist list(simulation);
    // `before` says whether one agent comes before another, whatever their luck.
    const auto check = [&](Index most, bool voters_only, const auto& make, const auto& before) {
      simulation.begin_step();
      plain.begin_step();
      make();
      act(all, rule<note_rank>(list));
      const IdShuffle luck(plain.next_stream());
      std::vector<Agent<Earner>> sorted = all.to_host();
      std::sort(sorted.begin(), sorted.end(), [&](const auto& a, const auto& b) {
        return before(a, b) || (!before(b, a) && luck(a.id) < luck(b.id));
      });
      Index taken = 0;
      for (const Agent<Earner>& each : sorted)
        ASSERT_EQ(each.rank, taken < most && (each.votes || !voters_only) ? taken++ : none)
            << describe(executor) << ", " << most;
      EXPECT_EQ(list.size(), taken);
    };
    for (const Index k : {0, 1, 50, 400, max_index}) {
      check(
          k, false, [&] { list.top(all, &Earner::wealth, k); },
          [](const Earner& a, const Earner& b) { return a.wealth > b.wealth; });
      check(
          k, true, [&] { list.top(all, &Earner::coins, k, &Earner::votes); },
          [](const Earner& a, const Earner& b) { return a.coins > b.coins; });
      check(
          k, true, [&] { list.bottom(all, &Earner::age, k, &Earner::votes); },
          [](const Earner& a, const Earner& b) { return a.age < b.age; });
      check(
          k, true, [&] { list.sample(all, k, &Earner::votes); },
          [](const Earner& /*a*/, const Earner& /*b*/) { return false; });
    }
  }
}

TEST(Shortlist, ASampleIsFairAndAllocatesNothing) {
  Simulation simulation(1, quickest_executor());
  Population<Earner> all(simulation);
  all.spawn(40, rule<endow>());
  Shortlist list(simulation);
  const auto step = [&] {
    simulation.begin_step();
    act(all, list.sample(all, 3).only(rule<reward>()));
    quantile(all, &Earner::wealth, 0.3);
  };
  for (int i = 0; i < 4000; ++i) step();
  const Traffic traffic = traffic_of(step);
  EXPECT_EQ(traffic.allocations, 0);
  EXPECT_EQ(traffic.copied_bytes, 0U);
  std::vector<std::int64_t> prizes;
  for (const Earner& each : all.to_host()) prizes.push_back(each.prizes);
  EXPECT_EQ(sum(all, &Earner::prizes), 3 * 4001);
  EXPECT_TRUE(evenly_spread(prizes));
}

THRONG_FUNCTION float ratio(const Agent<Earner>& me) { return me.id == 5 ? NAN : 1.F; }

TEST(Shortlist, NarrowsAnyRuleAndRefusesWhatItCannotDo) {
  Simulation simulation;
  Population<Earner> all(simulation);
  all.spawn(100, rule<endow>());
  Shortlist list(simulation);
  list.bottom(all, &Earner::age, 90);
  act(all, list.only(RewardTheOld{}));
  const auto ages = histogram(all, &Earner::age, 2, -3, 4);
  EXPECT_EQ(sum(all, &Earner::prizes), ages[1] - 10);
  SequentialPass(simulation).run(all, PartnerReach{}, list.only(rule<reward_in_turn>()));
  EXPECT_EQ(sum(all, &Earner::prizes), ages[1] + 80);

  EXPECT_TRUE(
      contains(message_of<Error>([&] { list.top(all, rule<ratio>(), 3); }), {"agent 5", "NaN"}));
  EXPECT_TRUE(std::isnan(quantile(all, rule<ratio>(), 0.5)));
  EXPECT_THROW(list.sample(all, -1), InputError);
  EXPECT_THROW(quantile(all, &Earner::age, 1.5), InputError);
  simulation.begin_step();
  EXPECT_TRUE(contains(message_of<Error>([&] { list.view(); }), {"lasts for the step"}));
}

}  // namespace shortlisting
}  // namespace throng::test
