// Heaps on one cell, full lattices and thin spaces: the results, and the work that they take.
#include "plain_loop.hpp"

#include <numeric>

namespace throng::test::in_turn {

using Frog = Beast<Vec2f>;

THRONG_FUNCTION void spawn_while_looking(Frog& me, SpaceTurn<Frog>& turn) {
  Index met = 0;
  turn.for_each(Sphere{1.F}, [&](Agent<Frog>& other) {
    me.meet(other);
    if (met++ == 0 && turn.chance(0.2F)) turn.give_birth(me);
    if (turn.chance(0.0005F)) turn.kill(other);
  });
}

TEST(Sequential, AChildIsNotMetInTheLookThatBoreIt) {
  const auto plain = [](Frog& me, PlainTurn<Frog>& turn, Random& /*early*/) {
    Index met = 0;
    for (Agent<Frog>* other : turn.others([](const Frog& /*anybody*/) { return true; })) {
      me.meet(*other);
      if (met++ == 0 && turn.chance(0.2F)) turn.all.push_back({{me, turn.next_id++}});
      if (turn.chance(0.0005F)) static_cast<PlainTurn<Frog>::Entry*>(other)->lives = false;
    }
  };
  compare(
      300, Vec2f{0.7F, 0.7F}, Priority::random,
      [&](auto& turns, auto& all) {
        turns.run(all, SpaceReach{Vec2f{4, 4}, 1}, rule<spawn_while_looking>());
      },
      plain, no_priority);
}

/// Few look, so that a heap has many comings and goings between two looks.
THRONG_FUNCTION void mill(OnCell& me, LatticeTurn<OnCell>& turn) {
  me.pos = {turn.below(2), 0};
  if (turn.chance(0.05F)) turn.for_each(Moore{0}, [&](OnCell& other) { me.meet(other); });
  live(me, static_cast<Agent<OnCell>*>(nullptr), turn);
}

TEST(Sequential, AHeapIsMetByRisingId) {
  const auto plain = [](OnCell& me, PlainTurn<OnCell>& turn, Random& /*early*/) {
    me.pos = {turn.below(2), 0};
    if (turn.chance(0.05F)) {
      for (OnCell* other : turn.others([&](const OnCell& each) { return each.pos == me.pos; }))
        me.meet(*other);
    }
    live(me, static_cast<Agent<OnCell>*>(nullptr), turn);
  };
  compare(
      900, Vec2i{1, 1}, Priority::random,
      [&](auto& turns, auto& all) {
        turns.run(all, LatticeReach{Lattice::bounded(2, 1), 1}, rule<mill>());
      },
      plain, no_priority);
}

THRONG_FUNCTION void seek_room(OnCell& me, LatticeTurn<OnCell>& turn) {
  me.pos = turn.random_free_site();
  me.memory = turn.draw().low;
  if (me.memory % 64 == 0) turn.die();
}

TEST(Sequential, AFullLatticeDrawsAsASearchInVainDoes) {
  const Lattice lattice = Lattice::bounded(4, 3);
  const auto plain = [&](OnCell& me, PlainTurn<OnCell>& turn, Random& /*early*/) {
    std::vector<bool> taken(lattice.cells());
    for (const auto& each : turn.all)
      taken[lattice.cell(each.pos)] = taken[lattice.cell(each.pos)] || each.lives;
    const bool is_full = std::count(taken.begin(), taken.end(), false) == 0;
    for (int tries = 0; !is_full || tries <= 64 + lattice.cells() / 8; ++tries) {
      const Index cell = turn.below(lattice.cells());
      if (taken[cell]) continue;
      me.pos = lattice.site(cell);
      break;
    }
    me.memory = turn.draw().low;
    if (me.memory % 64 == 0) turn.me.lives = false;
  };
  for (Index count = 13; count < 40; count += 2) {
    compare(
        count, Vec2i{4, 3}, Priority::random,
        [&](auto& turns, auto& all) {
          turns.run(all, LatticeReach{lattice, unlimited_reach}, rule<seek_room>());
        },
        plain, no_priority);
  }
}

THRONG_FUNCTION void along_line(Beast<Vec3f>& me, Step& step, Vec3f line, Vec3f width) {
  me.pos = step.uniform() * line;
  for (int axis = 0; axis < 3; ++axis) me.pos[axis] += step.uniform() * width[axis];
}

TEST(Sequential, CellsInSpaceHoldFewAgentsWhateverItsShape) {
  constexpr Index agents = 40000;
  for (const auto& [line, width, periods] :
       std::vector{std::tuple<Vec3f, Vec3f, Vec3f>{{}, {10000, 4, 1}, {10000, 4, 1}},
                   {{}, {10000, 4, 1}, {}},
                   {{}, {2, 1, 20000}, {}},
                   {{10000, 10000, 0}, {2, 2, 1}, {}},
                   {{}, {200, 200, 1}, {100000, 100000, 1}}}) {
    Simulation simulation(1, quickest_executor());
    Population<Beast<Vec3f>> beasts(simulation);
    beasts.spawn(agents, rule<along_line>(line, width));
    const std::array populations{detail::participant_of(beasts)};
    const auto where = detail::where_for(SpaceReach{periods, 1}, populations);
    std::vector<std::int64_t> held(where.lists());
    for (auto& each : beasts.to_host()) ++held.at(where.cell_of(each));
    EXPECT_LT(where.lists(), 3 * agents);
    EXPECT_LT(std::inner_product(held.begin(), held.end(), held.begin(), std::int64_t{0}),
              8 * agents)
        << width.x << ' ' << periods.x;
  }
}

}  // namespace throng::test::in_turn
