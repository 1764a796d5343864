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

}  // namespace large_agents
}  // namespace throng::test
