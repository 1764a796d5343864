// The manual's published models, against theory and what their papers report.
#include "sequential/plain_loop.hpp"

#include <numeric>

namespace throng::test {
namespace published {

Table table_from(const std::string& command, const std::string& flag,
                 const std::vector<WantedColumn>& wanted) {
  const Folder folder;
  const auto run = folder.run(fmt::format("examples {} {} out.csv", command, flag));
  EXPECT_EQ(run.status, 0) << run.err;
  return read_csv(folder.path("out.csv"), wanted);
}

/// One figure at each step, once so many have gone by.
std::vector<double> series_of(const std::string& command, const std::string& figure, int warm_up) {
  const std::vector<double> all =
      table_from(command, "--log", {required_column<double>(figure)}).get<double>(figure);
  return {all.begin() + warm_up, all.end()};
}

double average(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

TEST(Published, IsingHasOnsagersMagnetisation) {
  const auto magnetisation = [](double temperature) {
    return average(series_of(fmt::format("ising --steps 1500 --temperature {}", temperature),
                             "magnetisation", 200));
  };
  for (const auto& [temperature, error] :
       {std::pair{1.5, 0.001}, std::pair{2.0, 0.003}, std::pair{2.15, 0.012}})
    EXPECT_NEAR(magnetisation(temperature),
                std::pow(1 - std::pow(std::sinh(2 / temperature), -4), 0.125), error);
  EXPECT_NEAR(magnetisation(3), 0, 0.03);
}

TEST(Published, PreferentialAttachmentHasTheDegreeExponentThree) {
  const Table links = table_from("preferential-attachment --growth 1 --steps 17", "--save-links",
                                 {required_column<Id>("source"), required_column<Id>("target")});
  constexpr std::size_t nodes = 1 << 18;
  ASSERT_EQ(links.rows(), nodes - 1);
  std::vector<int> degrees(nodes);
  for (const char* end : {"source", "target"}) {
    for (const Id node : links.get<Id>(end)) ++degrees[node];
  }
  for (int k = 1; k <= 10; ++k) {
    const double expected = 4.0 * nodes / (k * (k + 1) * (k + 2));
    EXPECT_NEAR(std::count(degrees.begin(), degrees.end(), k), expected, 4 * std::sqrt(expected))
        << k;
  }
  // The estimator of Clauset, Shalizi and Newman, which is a little low until the tail is far out.
  double tail = 0, logs = 0;
  for (const int degree : degrees) {
    tail += degree >= 20 ? 1 : 0;
    logs += degree >= 20 ? std::log(degree / 19.5) : 0;
  }
  EXPECT_NEAR(1 + tail / logs, 3, 0.2);
}

TEST(Published, CivilViolenceComesInBursts) {
  std::vector<double> rebels = series_of("civil-violence --steps 600", "rebels", 50);
  int bursts = 0;
  bool was_calm = false;
  for (const double now : rebels) {
    bursts += was_calm && now >= 100 ? 1 : 0;
    was_calm = now < 20 || (was_calm && now < 100);
  }
  EXPECT_GE(bursts, 8);
  // A steady level of unrest would have its peaks near its median.
  std::sort(rebels.begin(), rebels.end());
  EXPECT_GT(rebels.back(), 8 * (1 + rebels[rebels.size() / 2]));
  EXPECT_EQ(average(series_of("civil-violence --steps 20 --legitimacy 0.9", "rebels", 0)), 0);
}

struct Customer {
  Vec2i pos;
  Index wallet, savings, loans;
};

/// With each of the bank's operations spelt out, as Mesa's version has them.
struct PlainBank {
  Index reserve, deposits = 0, loans = 0, refusals = 0;

  Index to_lend() const { return std::max(0, deposits - deposits * reserve / 100 - loans); }
  void deposit(Customer& me, Index amount) {
    me.wallet -= amount;
    me.savings += amount;
    deposits += amount;
  }
  void lend(Customer& me, Index amount) {
    me.wallet += amount;
    me.loans += amount;
    loans += amount;
  }
  void balance(Customer& me) {
    deposit(me, me.wallet >= 0 ? me.wallet : -std::min(me.savings, -me.wallet));
    if (me.wallet < 0) {
      refusals += to_lend() < -me.wallet ? 1 : 0;
      lend(me, std::min(-me.wallet, to_lend()));
    }
    const Index repaid = std::min(me.savings, me.loans);
    deposit(me, -repaid);
    lend(me, -repaid);
  }
};

TEST(Published, BankReservesAreThoseOfThePlainLoop) {
  const auto people_after = [](int steps) {
    std::vector<WantedColumn> wanted;
    for (const char* name : {"x", "y", "wallet", "savings", "loans"})
      wanted.push_back(required_column<Index>(name));
    const Table table =
        table_from(fmt::format("bank-reserves --people 600 --size 16 --seed 5 --steps {}", steps),
                   "--save", wanted);
    std::vector<Agent<Customer>> people;
    for (Id id = 0; id < table.rows(); ++id) {
      const auto at = [&](const char* name) { return table.get<Index>(name)[id]; };
      people.push_back({{{at("x"), at("y")}, at("wallet"), at("savings"), at("loans")}, id});
    }
    return people;
  };
  std::vector<Agent<Customer>> people = people_after(0);
  PlainBank bank{90};
  Simulation simulation(5, quickest_executor());
  Id next_id = 600;
  for (int step = 0; step < 40; ++step) {
    simulation.begin_step();
    in_turn::plain_loop<Customer>(
        simulation, people, next_id, false, in_turn::no_priority,
        [&](Customer& me, in_turn::PlainTurn<Customer>& turn, Random& /*early*/) {
          const Index drawn = turn.below(8), place = drawn < 4 ? drawn : drawn + 1;
          me.pos = {(me.pos.x + place % 3 + 15) % 16, (me.pos.y + place / 3 + 15) % 16};
          if (me.savings > 0 || me.wallet > 0 || bank.to_lend() > 0) {
            Customer* seller = in_turn::plain_pick(
                turn, turn.others([&](const Customer& other) { return other.pos == me.pos; }));
            if (seller != nullptr && turn.chance(0.5F)) {
              const Index price = turn.chance(0.5F) ? 5 : 2;
              seller->wallet += price;
              me.wallet -= price;
            }
          }
          bank.balance(me);
        });
  }
  EXPECT_GT(bank.refusals, 100);
  const std::vector<Agent<Customer>> found = people_after(40);
  ASSERT_EQ(found.size(), people.size());
  for (std::size_t i = 0; i < found.size(); ++i)
    ASSERT_TRUE(found[i].pos == people[i].pos && found[i].wallet == people[i].wallet &&
                found[i].savings == people[i].savings && found[i].loans == people[i].loans)
        << i;
}

TEST(Published, ElFarolStaysNearItsThreshold) {
  for (const int seed : {1, 2, 3}) {
    const std::vector<double> weeks =
        series_of(fmt::format("el-farol --steps 400 --seed {}", seed), "attendance", 50);
    EXPECT_NEAR(average(weeks), 0.6, 0.06);
    int crossings = 0;
    for (std::size_t i = 1; i < weeks.size(); ++i)
      crossings += (weeks[i] > 0.6) != (weeks[i - 1] > 0.6) ? 1 : 0;
    EXPECT_GT(crossings, 100);
  }
}

TEST(Published, EachResumesFromACheckpoint) {
  const Folder folder;
  for (const char* page :
       {"ising", "preferential-attachment", "civil-violence", "bank-reserves", "el-farol"}) {
    const auto run = [&](const std::string& flags) {
      return folder.run(fmt::format("examples {} {} --json", page, flags));
    };
    const std::string file = fmt::format("{}.h5", page);
    ASSERT_EQ(run("--steps 6 --checkpoint " + file).status, 0) << page;
    const auto whole = run("--steps 12");
    ASSERT_EQ(whole.status, 0) << whole.err;
    EXPECT_EQ(run("--steps 12 --resume " + file).json("state_hash"), whole.json("state_hash"))
        << page;
  }
}

}  // namespace published
}  // namespace throng::test
