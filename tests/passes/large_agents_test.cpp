// Passes write only the fields of a large agent that they change.
#include <throng/throng.hpp>

#include "support/support.hpp"

namespace throng::test {
namespace large_agents {

struct Diarist {
  Vec2f pos;
  float unused[70] = {};
  Index diary[40] = {};
  bool is_lonely = false;
  THRONG_AGENT(pos, unused, diary, is_lonely)
};

THRONG_FUNCTION void line_up(Agent<Diarist>& me) {
  me.pos = {static_cast<float>(me.id * 37 % 100), 0};
  for (int i = 0; i < 70; ++i) me.unused[i] = static_cast<float>(me.id + i);
}

THRONG_FUNCTION void jot(Agent<Diarist>& me) { me.diary[me.id % 40] += 100; }
THRONG_FUNCTION void sign(Diarist& me) { me.diary[39] += 1000; }
THRONG_FUNCTION Index read_over(const Diarist& /*me*/, const Diarist& other) {
  return other.diary[39];
}

THRONG_FUNCTION void note(Agent<Diarist>& me, std::int64_t total, Life<>& life, float shift) {
  if (me.id % 2 == 0) me.diary[1] += static_cast<Index>(total);
  me.is_lonely = total < 2000;
  if (me.id == 50) me.pos.y += shift;
  if (me.id == 7) life.die();
}

TEST(LargeAgents, KeepWhatAPassLeavesAloneAndAllIfItFails) {
  for (const Executor& executor : executors(16)) {
    Simulation simulation(1, executor);
    Population<Diarist> all(simulation);
    Space<Vec2f> space(simulation);
    all.spawn(100, rule<line_up>());
    act(all, rule<jot>());
    act(all, rule<sign>());
    const std::uint64_t before = all.state_hash();
    EXPECT_THROW(see(all, space, Sphere{1.5F}, rule<read_over>().then<note>(INFINITY)), Error);
    ASSERT_EQ(all.state_hash(), before);
    see(all, space, Sphere{1.5F}, rule<read_over>().then<note>(0.F));

    ASSERT_EQ(all.size(), 99);
    const auto last_entry = [](Id id) { return id % 40 == 39 ? 1100 : 1000; };
    for (const Agent<Diarist>& me : all.to_host()) {
      Index total = 0;
      for (Id other = 0; other < 100; ++other)
        total +=
            std::abs(static_cast<float>(other * 37 % 100) - me.pos.x) == 1 ? last_entry(other) : 0;
      ASSERT_NE(me.id, 7U);
      ASSERT_EQ(me.is_lonely, total < 2000);
      for (Id i = 0; i < 70; ++i) ASSERT_EQ(me.unused[i], me.id + i);
      for (Id i = 0; i < 40; ++i)
        ASSERT_EQ(me.diary[i], (i == me.id % 40 ? 100 : 0) + (i == 39 ? 1000 : 0) +
                                   (i == 1 && me.id % 2 == 0 ? total : 0));
    }
  }
}

struct Tie {
  bool is_close = false;
  Id to = no_id;
  THRONG_AGENT(is_close, to)
};

struct Surveyor {
  std::array<Tie, 33> ties;
  int chart[40][40] = {};
  short marks = 0;
  THRONG_AGENT(ties, chart, marks)
};

template <int Row, int Column>
THRONG_FUNCTION void mark(Surveyor& me) {
  me.chart[Row][Column] = ++me.marks;
}

THRONG_FUNCTION void befriend(Agent<Surveyor>& me) { me.ties[31].to = me.id + 1; }

TEST(LargeAgents, KeepASingleChangeAnywhereInNestedArrays) {
  for (const Executor& executor : executors(16)) {
    Simulation simulation(1, executor);
    Population<Surveyor> all(simulation);
    all.spawn(3, rule<mark<0, 0>>());
    act(all, rule<mark<0, 1>>());
    act(all, rule<mark<39, 39>>());
    act(all, rule<befriend>());
    ASSERT_EQ(all.size(), 3);
    for (const Agent<Surveyor>& me : all.to_host()) {
      ASSERT_EQ(me.marks, 3);
      for (int i = 0; i < 1600; ++i)
        ASSERT_EQ(me.chart[i / 40][i % 40], i < 2 ? i + 1 : i == 1599 ? 3 : 0) << i;
      for (int i = 0; i < 33; ++i) {
        ASSERT_FALSE(me.ties[i].is_close);
        ASSERT_EQ(me.ties[i].to, i == 31 ? me.id + 1 : no_id);
      }
    }
  }
}

}  // namespace large_agents
}  // namespace throng::test
