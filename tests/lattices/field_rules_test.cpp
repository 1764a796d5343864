#include <throng/throng.hpp>

#include "support/support.hpp"

#include <numeric>

namespace throng::test {

TEST(Fields, GrowBackStopsAtTheCapacityAndNeverOverflows) {
  const Executor executor;
  Field<std::uint8_t> level(executor, "level", Lattice::bounded(4, 1));
  Field<std::uint8_t> capacity(executor, "capacity", level.lattice());
  level.assign(std::vector<std::uint8_t>{0, 100, 200, 9});
  capacity.assign(std::vector<std::uint8_t>{255, 150, 255, 4});
  grow_back(level, capacity, 100);
  EXPECT_EQ(level.to_host(), (std::vector<std::uint8_t>{100, 150, 255, 9}));
}

template <class T>
std::vector<T> diffused(const Lattice& lattice, const std::vector<T>& start, double rate,
                        int steps) {
  const Executor executor;
  Field<T> field(executor, "field", lattice), spare(executor, "spare", lattice);
  field.assign(start);
  for (int step = 0; step < steps; ++step) diffuse(field, rate, spare);
  return field.to_host();
}

TEST(Fields, DiffusionConservesTheTotal) {
  Dice dice(2);
  for (const Lattice& lattice :
       {Lattice::periodic(70, 9), Lattice::bounded(70, 9), Lattice::periodic(2, 3)}) {
    std::vector<Index> whole(lattice.cells());
    for (Index& value : whole) value = dice.between(0, 100000);
    const double total = std::accumulate(whole.begin(), whole.end(), 0.0);
    const auto ints = diffused(lattice, whole, 0.7, 50);
    const auto floats = diffused(lattice, std::vector<float>(whole.begin(), whole.end()), 1, 50);
    EXPECT_NE(ints, whole);
    EXPECT_EQ(std::accumulate(ints.begin(), ints.end(), 0.0), total);
    EXPECT_NEAR(std::accumulate(floats.begin(), floats.end(), 0.0), total, 1e-6 * total);
  }
}

TEST(Fields, ADropSpreadsAsARandomWalkDoes) {
  const Lattice lattice = Lattice::bounded(41, 41);
  std::vector<double> drop(lattice.cells());
  drop[lattice.cell({20, 20})] = 1;
  const auto spread = diffused(lattice, drop, 0.5, 16);
  double variance = 0;
  for (Index cell = 0; cell < lattice.cells(); ++cell) {
    const Vec2i offset = lattice.site(cell) - Vec2i{20, 20};
    variance += spread[cell] * dot(offset, offset);
  }
  EXPECT_NEAR(variance, 0.5 * 16, 1e-9);
}

struct Chimney {
  Vec2i pos;
  float soot;
  THRONG_AGENT(pos, soot)
};

TEST(Fields, DepositsInOneCellAddUp) {
  for (const Executor& executor : executors(7)) {
    Simulation simulation(1, executor);
    Population<Chimney> chimneys(simulation);
    std::vector<Chimney> made;
    made.reserve(600);
    for (int i = 0; i < 600; ++i) made.push_back({{i % 2, i % 3 == 0 ? 1 : 0}, 0.25F});
    chimneys.add(made);
    Field<float> air(executor, "air", Lattice::bounded(2, 2));
    air.fill(1);
    Cumulative<float> ledger(executor, "soot", 4, 1);
    deposit(chimneys, &Chimney::soot, air, ledger);
    EXPECT_EQ(air.to_host(), (std::vector<float>{51, 51, 26, 26}));
    chimneys.add(std::vector<Chimney>{{{2, 0}, 1}});
    EXPECT_TRUE(contains(message_of<Error>([&] { deposit(chimneys, &Chimney::soot, air, ledger); }),
                         {"600", "outside"}));
  }
}

}  // namespace throng::test
