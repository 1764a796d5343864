#include "plain_loop.hpp"

namespace throng::test::in_turn {

/// Agent 1 does one thing that it must not.
struct Trespass {
  int how;
  SharedField<Index> field;

  THRONG_FUNCTION void operator()(Agent<OnCell>& me, LatticeTurn<OnCell>& turn) const {
    me.memory = 0;
    if (me.id != 1) return;
    if (how == 0) me.pos.x += 2;
    if (how == 1) turn.count(Moore{2});
    if (how == 2) turn.cell(field, me.pos + Vec2i{0, 2}) = 1;
    if (how == 3) turn.pick_anybody();
    if (how == 4) turn.pick(Moore{1})->pos.x += 1;
    for (int child = 0; how == 5 && child < 2; ++child) turn.give_birth(me);
  }
};

TEST(Sequential, BandsAreNotChosenWhereTheirPlanWouldOverflow) {
  const detail::TurnOrder order(quickest_executor());
  const detail::Footprints cells{detail::Footprints::cells, 1, 40000, 40000};
  EXPECT_EQ(order.choose(Sequencing::bands, cells, (1 << 29) - 1, false), Sequencing::bands);
  EXPECT_NE(order.choose(Sequencing::bands, cells, 1 << 29, false), Sequencing::bands);
}

TEST(Sequential, WhatARuleMustNotDoIsAnErrorThatChangesNoAgent) {
  const char* causes[] = {"agent 1 went or looked beyond its reach",
                          "beyond",
                          "beyond",
                          "beyond",
                          "moved by another",
                          "more children",
                          "one_per_cell"};
  for (int how = 0; how < 7; ++how) {
    Simulation simulation(1);
    Population<OnCell> beasts(simulation);
    beasts.spawn(200, Scatter<Vec2i>{{9, 9}});
    Field<Index> field(simulation, "field", Lattice::periodic(9, 9));
    const std::uint64_t before = beasts.state_hash();
    SequentialPass turns(simulation);
    turns.use(Sequencing::rounds);
    simulation.begin_step();
    EXPECT_TRUE(contains(
        message_of<Error>([&] {
          turns.run(beasts, LatticeReach{field.lattice(), 1, how == 6}, Trespass{how, field});
        }),
        {"Trespass", causes[how]}));
    EXPECT_EQ(beasts.state_hash(), before);
    EXPECT_EQ(sum(field), 0);
  }
}

}  // namespace throng::test::in_turn
