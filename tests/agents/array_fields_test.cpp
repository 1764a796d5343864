#include <throng/throng.hpp>

#include "support/support.hpp"

namespace throng::test {
namespace wide {

enum class Mood : std::uint8_t { calm, eager };

struct Order {
  Vec2f at;
  double price = 0;
  THRONG_AGENT(at, price)
};

struct Trader {
  Index memory[3] = {};
  Order orders[2];
  Mood mood = Mood::calm;
  float f0 = 0, f1 = 0, f2 = 0, f3 = 0, f4 = 0, f5 = 0, f6 = 0, f7 = 0, f8 = 0, f9 = 0, f10 = 0,
        f11 = 0, f12 = 0, f13 = 0, f14 = 0, f15 = 0, f16 = 0, f17 = 0, f18 = 0, f19 = 0, f20 = 0,
        f21 = 0, f22 = 0, f23 = 0, f24 = 0, f25 = 0, f26 = 0, f27 = 0, f28 = 0, f29 = 0, f30 = 0,
        f31 = 0, f32 = 0, f33 = 0, f34 = 0, f35 = 0, f36 = 0, f37 = 0, f38 = 0, f39 = 0, f40 = 0,
        f41 = 0, f42 = 0, f43 = 0, f44 = 0, f45 = 0, f46 = 0, f47 = 0, f48 = 0, f49 = 0, f50 = 0,
        f51 = 0, f52 = 0, f53 = 0, f54 = 0, f55 = 0, f56 = 0;
  THRONG_AGENT(memory, orders, mood, f0, f1, f2, f3, f4, f5, f6, f7, f8, f9, f10, f11, f12, f13,
               f14, f15, f16, f17, f18, f19, f20, f21, f22, f23, f24, f25, f26, f27, f28, f29, f30,
               f31, f32, f33, f34, f35, f36, f37, f38, f39, f40, f41, f42, f43, f44, f45, f46, f47,
               f48, f49, f50, f51, f52, f53, f54, f55, f56)
};

struct Begin {
  THRONG_FUNCTION void operator()(Agent<Trader>& me) const {
    me.memory[me.id % 3] = 7;
    me.orders[1] = {{1, 2}, me.id + 0.5};
    me.mood = me.id % 4 == 0 ? Mood::eager : Mood::calm;
    me.f56 = static_cast<float>(me.id);
  }
};

TEST(ArrayFields, SixtyFieldsWithArraysAndStructsGoThroughFiles) {
  const Folder folder;
  for (const Executor& executor : executors(2)) {
    Simulation simulation(1, executor);
    Population<Trader> traders(simulation), loaded(simulation);
    traders.spawn(6, Begin{});
    const Table table = to_table(traders);
    EXPECT_EQ(table.get<Index>("memory_1"), (std::vector{0, 7, 0, 0, 7, 0}));
    EXPECT_EQ(table.get<double>("orders_1_price").at(5), 5.5);
    EXPECT_EQ(table.get<float>("orders_1_at_y").at(0), 2);
    write_csv(folder.path("t.csv"), table);
    assign(loaded, read_csv(folder.path("t.csv"), wanted_columns(loaded)));
    EXPECT_EQ(loaded.state_hash(), traders.state_hash());

    const std::vector<Figure> figures =
        figures_by(traders, &Trader::mood, {"calm", "eager"}, "last", &Trader::f56);
    EXPECT_EQ(std::get<std::int64_t>(figures.at(0).value), 4);
    EXPECT_EQ(figures.at(2).name, "calm_last");
    EXPECT_EQ(std::get<double>(figures.at(2).value), 2.75);
    EXPECT_EQ(count_by(traders, &Trader::mood), (std::map<std::int64_t, Index>{{0, 4}, {1, 2}}));
  }
}

}  // namespace wide
}  // namespace throng::test
