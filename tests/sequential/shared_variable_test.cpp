#include "plain_loop.hpp"

namespace throng::test::in_turn {

struct Ledger {
  Index coins = 300;
  std::uint32_t trace = 0;
};

THRONG_FUNCTION void borrow(OnCell& me, LatticeTurn<OnCell>& turn,
                            const SharedVariable<Ledger>& shared, const SharedSum<Index>& turns) {
  Ledger& ledger = turn.shared(shared);
  ledger.trace = ledger.trace * 31 + me.memory;
  if (ledger.coins > 0) me.memory += ledger.trace + ledger.coins--;
  turn.add(turns, 1);
  live(me, turn.pick(Moore{0}), turn);
}

TEST(SharedVariable, GivesThePlainLoopHoweverThePassIsAskedToRun) {
  Ledger plain_ledger;
  Index plain_turns = 0;
  std::deque<std::pair<Ledger, Index>> runs;
  int passes = 0;
  compare(
      200, Vec2i{4, 70}, Priority::random,
      [&](auto& turns, auto& all) {
        if (passes++ % 4 == 0) runs.emplace_back();
        turns.run(all, LatticeReach{Lattice::periodic(4, 70), 0},
                  rule<borrow>(runs.back().first, runs.back().second));
      },
      [&](OnCell& me, PlainTurn<OnCell>& turn, Random& /*early*/) {
        plain_ledger.trace = plain_ledger.trace * 31 + me.memory;
        if (plain_ledger.coins > 0) me.memory += plain_ledger.trace + plain_ledger.coins--;
        ++plain_turns;
        live(
            me,
            plain_pick(turn, turn.others([&](const OnCell& other) { return other.pos == me.pos; })),
            turn);
      },
      no_priority);
  for (const auto& [ledger, turns] : runs) {
    EXPECT_EQ(ledger.coins, 0);
    EXPECT_EQ(ledger.trace, plain_ledger.trace);
    EXPECT_EQ(turns, plain_turns);
  }
}

template <class T>
struct AddTerms {
  View<const T> terms;
  SharedSum<T> total;
  THRONG_FUNCTION void operator()(Agent<OnCell>& me, LatticeTurn<OnCell>& turn) const {
    turn.add(total, terms(me.id));
  }
};

template <class T>
T total_of(const Executor& executor, Sequencing how, T total, const std::vector<T>& terms) {
  Simulation simulation(1, executor);
  Population<OnCell> all(simulation);
  all.spawn(std::ssize(terms), Scatter<Vec2i>{{4, 70}});
  const Array<T> array(simulation, "terms", terms);
  SequentialPass turns(simulation);
  turns.use(how);
  turns.run(all, LatticeReach{Lattice::periodic(4, 70), 1}, AddTerms<T>{array.view(), total});
  return total;
}

TEST(SharedSum, IsExactInAnyOrder) {
  Dice dice(1);
  std::vector<double> reals{0x1p-1074, 3};
  std::vector<std::int64_t> wholes{-5};
  for (int i = 0; i < 200; ++i) {
    const double real = std::ldexp(dice.real(-1, 1), dice.between(-1070, 1023));
    const auto whole = static_cast<std::int64_t>(dice.bits() >> 1);
    reals.insert(reals.end(), {real, -real});
    wholes.insert(wholes.end(), {whole, -whole});
  }
  for (const Executor& executor : executors(16)) {
    for (const Sequencing how : {Sequencing::loop, Sequencing::bands, Sequencing::rounds}) {
      EXPECT_EQ(total_of(executor, how, -3.0, reals), 0x1p-1074) << describe(executor);
      EXPECT_EQ(total_of<std::int64_t>(executor, how, 2, wholes), -3);
    }
  }
}

TEST(SharedSum, IsRoundedOnce) {
  const auto total = []<class T>(T first, const std::vector<T>& terms) {
    return total_of(quickest_executor(), Sequencing::loop, first, terms);
  };
  Dice dice(2);
  for (int trial = 0; trial < 200; ++trial) {
    // A single addition of the machine's is rounded once too.
    const int scale = dice.between(-100, 100);
    const double a = std::ldexp(dice.real(-1, 1), scale),
                 b = std::ldexp(dice.real(-1, 1), scale - dice.between(0, 60));
    ASSERT_EQ(total(a, {b}), a + b);
    ASSERT_EQ(total(static_cast<float>(a), {static_cast<float>(b)}),
              static_cast<float>(a) + static_cast<float>(b));
  }
  EXPECT_EQ(total(1.0, {0x1p-53}), 1);
  EXPECT_EQ(total(1.0, {0x1p-53, 0x1p-900}), 1 + 0x1p-52);
  EXPECT_EQ(total(-1, {-INT32_MAX}), INT32_MIN);
  EXPECT_TRUE(
      contains(message_of<Error>([&] { total(1, {INT32_MAX}); }), {"AddTerms", "overflowed"}));
  EXPECT_TRUE(contains(message_of<Error>([&] { total(1e308, {1e308}); }), {"overflowed"}));
  EXPECT_TRUE(contains(message_of<Error>([&] { total(0.F, {1, NAN}); }), {"agent 1", "NaN"}));
}

THRONG_FUNCTION void tally(OnCell& /*me*/, LatticeTurn<OnCell>& turn,
                           const SharedSum<Index>& total) {
  turn.add(total, 1);
}

THRONG_FUNCTION void stray(OnCell& me, LatticeTurn<OnCell>& turn,
                           const SharedVariable<Ledger>& ledger) {
  --turn.shared(ledger).coins;
  me.pos.y += 3;
}

TEST(SharedVariable, OnlyOneThatIsReadMakesALoopAndAFailedPassLeavesIt) {
  Simulation simulation;
  Population<OnCell> all(simulation);
  all.spawn(300, Scatter<Vec2i>{{4, 70}});
  SequentialPass turns(simulation);
  turns.use(Sequencing::rounds);
  // A build with bounds checks would take the turns twice, in memory of its own.
  turns.set_checking(false);
  const LatticeReach reach{Lattice::periodic(4, 70), 1};
  Ledger ledger;
  Index total = 0;
  static int rounds = 0;
  const auto rounds_of = [&](const auto& turn_rule) {
    rounds = 0;
    Kokkos::Tools::Experimental::set_begin_parallel_for_callback(
        [](const char* label, std::uint32_t, std::uint64_t*) {
          rounds += std::string_view(label) == "throng::sequential::reserve" ? 1 : 0;
        });
    turns.run(all, reach, turn_rule);
    Kokkos::Tools::Experimental::set_begin_parallel_for_callback(nullptr);
    return rounds;
  };
  EXPECT_GT(rounds_of(rule<tally>(total)), 0);
  EXPECT_EQ(total, 300);
  EXPECT_EQ(traffic_of([&] { turns.run(all, reach, rule<tally>(total)); }).allocations, 0);

  EXPECT_THROW(turns.run(all, reach, rule<stray>(ledger)), Error);
  EXPECT_EQ(ledger.coins, 300);
  EXPECT_TRUE(
      contains(message_of([&] { turns.run(all, reach, rule<borrow>(ledger, ledger.coins)); }),
               {"two ways"}));
  EXPECT_EQ(rounds_of(rule<borrow>(ledger, total)), 0);
}

/// A bank that the pass does not know of.
struct BorrowInSecret {
  View<Index> bank;
  THRONG_FUNCTION void operator()(OnCell& me, LatticeTurn<OnCell>& /*turn*/) const {
    if (bank(0) > 0) me.memory += bank(0)--;
  }
};

struct SignInSecret {
  View<Index> book;
  THRONG_FUNCTION void operator()(Agent<OnCell>& me, LatticeTurn<OnCell>& /*turn*/) const {
    book(0) = static_cast<Index>(me.id);
  }
};

THRONG_FUNCTION void graze(OnCell& me, LatticeTurn<OnCell>& turn, const SharedField<Index>& grass,
                           const SharedSum<double>& eaten) {
  me.pos = turn.random_site(Moore{1});
  me.memory += ++turn.cell(grass, me.pos);
  turn.add(eaten, 0.1 * me.memory);
  live(me, turn.pick(Moore{0}), turn);
}

TEST(Sequential, CheckingFindsWhatTurnsShareInSecretAndChangesNothingElse) {
  const Lattice lattice = Lattice::periodic(30, 70);
  for (const Executor& executor : executors(16)) {
    std::vector<std::tuple<std::uint64_t, std::uint64_t, double>> results;
    for (const bool checks : {false, true}) {
      Simulation simulation(1, executor);
      Population<OnCell> all(simulation);
      all.spawn(400, Scatter<Vec2i>{{30, 70}});
      Field<Index> grass(simulation, "grass", lattice);
      SequentialPass turns(simulation);
      turns.set_checking(checks);
      double eaten = 0;
      for (int pass = 0; pass < 3; ++pass)
        turns.run(all, LatticeReach{lattice, 1}, rule<graze>(grass, eaten));
      results.emplace_back(all.state_hash(), grass.state_hash(), eaten);
      if (!checks) continue;

      Array<Index> bank(simulation, "bank", 1);
      bank.fill(5);
      EXPECT_TRUE(contains(message_of<Error>([&] {
                             turns.run(all, LatticeReach{lattice, 1}, BorrowInSecret{bank.view()});
                           }),
                           {"BorrowInSecret", "the agents", "SharedVariable"}));
      EXPECT_EQ(all.state_hash(), std::get<0>(results[0]));
      if (executor.launcher().gpu) continue;
      EXPECT_TRUE(contains(message_of<Error>([&] {
                             turns.run(all, LatticeReach{lattice, 0}, SignInSecret{bank.view()});
                           }),
                           {"an array"}));
      turns.use(Sequencing::loop);
      EXPECT_NO_THROW(turns.run(all, LatticeReach{lattice, 1}, SignInSecret{bank.view()}));
    }
    EXPECT_EQ(results[0], results[1]) << describe(executor);
  }
}

}  // namespace throng::test::in_turn
