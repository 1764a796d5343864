#include <throng/throng.hpp>

#include "support/support.hpp"

namespace throng::test {
namespace undoing {

struct Yeast {
  Index age = 0;
  std::uint8_t mark = 0;
  double drawn = 0;
  THRONG_AGENT(age, mark, drawn)
};

struct Scent {
  Index age;
  THRONG_AGENT(age)
};

struct Ripen {
  THRONG_FUNCTION void operator()(Yeast& me, Life<Scent>& life) const {
    me = {me.age + 1, static_cast<std::uint8_t>(life.below(200)), life.uniform()};
    life.send(Scent{me.age});
    if (life.chance(0.1F)) life.die();
  }
};

struct Divide {
  THRONG_FUNCTION void operator()(const Yeast& /*me*/, Life<Yeast>& life) const {
    life.give_birth(Yeast{});
  }
};

struct OnFirstCell {
  THRONG_FUNCTION Influence<Index> operator()(Index /*i*/) const { return {0, 1}; }
};

struct AddTotal {
  View<std::int64_t> cells;
  THRONG_FUNCTION void operator()(Index cell, std::int64_t total) const { cells(cell) += total; }
};

/// A state with a part of every kind, all of which change before the births of a step.
struct Vat {
  explicit Vat(const Executor& executor) : simulation(1, executor) {
    yeast.add(std::vector<Yeast>(100));
    waste.fill(0);
    machine.add_host_layer([this] {
      sizes.append(std::vector<Index>{yeast.size()});
      ledger.add(yeast.size(), OnFirstCell{});
      ledger.apply(AddTotal{waste.view()});
      ledger.add(3, OnFirstCell{});
    });
    machine.add_layer({agent_function("ripen", yeast).act(Ripen{}, scents)});
    machine.add_host_layer([this] { smelt += scents.size(); });
    machine.add_layer({agent_function("divide", yeast).act(Divide{}, yeast)});
    machine.on_step([this] {
      if (std::exchange(spills, false)) throw std::logic_error("spilt");
    });
    machine.cover(waste, sizes, ledger, smelt);
  }

  /// With the random numbers that a pass between steps would get.
  auto state() {
    return std::tuple(simulation.step(), simulation.next_stream().draw(0).bits(),
                      yeast.state_hash(), yeast.next_id(), waste.to_host(), sizes.to_host(), smelt);
  }

  Simulation simulation;
  Population<Yeast> yeast{simulation};
  Messages<Scent> scents{simulation};
  Field<std::int64_t> waste{simulation, "waste", Lattice::bounded(3, 2)};
  Array<Index> sizes{simulation, "sizes"};
  Cumulative<Index> ledger{simulation, "ledger", 6};
  std::int64_t smelt = 0;
  bool spills = false;
  Machine machine{simulation};
};

}  // namespace undoing

TEST(Rollback, RunningOutOfIdsLeavesTheLastStepIntact) {
  for (const Executor& executor : executors(16)) {
    undoing::Vat failing(executor), stopped(executor);
    for (undoing::Vat* vat : {&failing, &stopped}) vat->yeast.store().note_id(max_id - 1500);
    EXPECT_TRUE(
        contains(message_of<Error>([&] { failing.machine.run(10); }), {"Yeast", "out of ids"}));
    // 100 agents that grow by 1.8 a step give birth to 90, 162, 292, 525 and 945.
    stopped.machine.run(4);
    EXPECT_EQ(failing.state(), stopped.state()) << describe(executor);
    EXPECT_EQ(failing.scents.size(), 0);
  }
}

TEST(Rollback, ARunGoesOnAsIfTheStepHadNeverFailed) {
  undoing::Vat failing(quickest_executor()), unbroken(quickest_executor());
  for (int step = 0; step < 4; ++step) {
    failing.spills = true;
    EXPECT_EQ(message_of<std::logic_error>([&] { failing.machine.run(1); }), "spilt");
    failing.machine.run(1);
  }
  unbroken.machine.run(4);
  EXPECT_EQ(failing.state(), unbroken.state());
}

TEST(Rollback, ASteadyStepAllocatesAndCopiesNothing) {
  undoing::Vat vat({});
  Rollback rollback(vat.simulation);
  rollback.cover(vat.yeast, vat.waste, vat.smelt);
  const auto step = [&] { rollback.step([&] { act(vat.yeast, undoing::Ripen{}, vat.scents); }); };
  step();
  step();
  const Traffic traffic = traffic_of(step);
  EXPECT_EQ(traffic.allocations, 0);
  EXPECT_EQ(traffic.copied_bytes, 0U);
}

}  // namespace throng::test
