// Random choices inside passes, and the agents on one cell.
#include <throng/throng.hpp>

#include "support/support.hpp"

namespace throng::test {
namespace choosing {

struct Guest {
  Vec2f pos;
  Id any = no_id, weighed = no_id;
  Index count = 0;
  THRONG_AGENT(pos, any, weighed, count)
};

/// Tables of five, far apart.
struct Seat {
  THRONG_FUNCTION void operator()(Agent<Guest>& me) const {
    const Id table = me.id / 5;
    me.pos = {static_cast<float>(table) * 4 + 0.1F * static_cast<float>(me.id % 5), 0.5F};
  }
};

struct Choose {
  auto reductions() const { return throng::reductions(PickOne{}, PickByWeight{}, Count{}); }
  THRONG_FUNCTION auto see(const Guest& /*me*/, const Agent<Guest>& other, Step& step) const {
    return terms(true, static_cast<float>(other.id % 5) - 1, step.chance(0.25F));
  }
  THRONG_FUNCTION auto see(const Guest& me, const Agent<Guest>& other, Vec2f /*offset*/,
                           Step& step) const {
    return see(me, other, step);
  }
  THRONG_FUNCTION void apply(Guest& me, const Neighbour<Guest>& any,
                             const Neighbour<Guest>& weighed, Index count) const {
    me = {me.pos, any.id, weighed.id, count};
  }
};

TEST(Choices, AreFairAndTheSameInEveryStructureAndAmongCellMates) {
  constexpr Index tables = 3000;
  std::optional<std::uint64_t> hash;
  for (const Executor& executor : executors(64)) {
    for (const Structure structure : {Structure::grid, Structure::tree, Structure::automatic}) {
      Simulation simulation(3, executor);
      Population<Guest> guests(simulation);
      guests.spawn(5 * tables, Seat{});
      Space<Vec2f> space(simulation, {}, structure);
      CellMates mates(simulation, Lattice::bounded(4 * tables, 1));
      simulation.begin_step();
      structure == Structure::automatic ? see(guests, mates, Choose{})
                                        : see(guests, space, Sphere{1.F}, Choose{});
      EXPECT_EQ(guests.state_hash(), hash.value_or(guests.state_hash())) << describe(executor);
      if (std::exchange(hash, guests.state_hash())) continue;

      std::vector<std::int64_t> any(5), weighed(5);
      for (const auto& me : guests.to_host()) {
        ASSERT_TRUE(me.any / 5 == me.id / 5 && me.any != me.id);
        any[me.any % 5] += 1;
        weighed[me.weighed % 5] += me.id % 5 == 0 ? 1 : 0;
      }
      EXPECT_TRUE(evenly_spread(any));
      EXPECT_EQ(weighed[1], 0);
      for (int weight = 1; weight <= 3; ++weight)
        EXPECT_NEAR(weighed[weight + 1], tables * weight / 6.0, 110);
      EXPECT_NEAR(mean(guests, &Guest::count), 1, 0.03);
    }
  }
}

struct Dip {
  THRONG_FUNCTION static Index wanted(const Guest& /*me*/) { return 3; }
  THRONG_FUNCTION static Index priority(const Agent<Guest>& me) {
    return static_cast<Index>(me.id);
  }
  THRONG_FUNCTION static void apply(Guest& me, Index got) { me.count = got; }
};

TEST(CellStock, ServesByPriorityUntilNothingIsLeft) {
  for (const Executor& executor : executors(2)) {
    Simulation simulation(1, executor);
    Population<Guest> guests(simulation);
    guests.spawn(15, Seat{});
    const MapGrid grid(Lattice::bounded(3, 1), 4);
    Field<Index> stock(simulation, "stock", grid.lattice());
    stock.assign(std::vector{7, 0, 20});
    Resolver resolver(simulation);
    simulation.begin_step();
    CellStock<Index>(simulation, grid).take(guests, stock, resolver, Dip{});
    EXPECT_EQ(to_table(guests).get<Index>("count"),
              (std::vector{0, 0, 1, 3, 3, 0, 0, 0, 0, 0, 3, 3, 3, 3, 3}));
    EXPECT_EQ(stock.to_host(), (std::vector{0, 0, 5}));
    Cumulative<Index> ledger(simulation, "ledger", grid.lattice());
    deposit(guests, &Guest::count, stock, ledger, grid);
    EXPECT_EQ(stock.to_host(), (std::vector{7, 0, 20}));
  }
}

}  // namespace choosing
}  // namespace throng::test
