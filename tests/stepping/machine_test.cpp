#include <throng/throng.hpp>

#include "support/support.hpp"

namespace throng::test {

enum class Rest { awake, asleep, dreaming };

struct Sleeper {
  Rest state = Rest::awake;
  Index tiredness = 0;
  float drawn = 0;
  THRONG_AGENT(state, tiredness, drawn)
};

struct Snore {
  Index loudness;
  THRONG_AGENT(loudness)
};

struct Tire {
  Index by;
  THRONG_FUNCTION void operator()(Sleeper& me, Step& step) const {
    me.tiredness += by;
    me.drawn = step.uniform();
  }
};

struct DozeOff {
  THRONG_FUNCTION static bool condition(const Agent<Sleeper>& me) {
    return me.tiredness > static_cast<Index>(me.id);
  }
  THRONG_FUNCTION void operator()(const Sleeper& me, Life<Snore>& life) const {
    life.send(Snore{me.tiredness});
  }
};

struct HearSnores {
  THRONG_FUNCTION static Index start(const Sleeper& /*me*/) { return 0; }
  THRONG_FUNCTION static void visit(Index& noise, const Sleeper& /*me*/, const Snore& snore) {
    noise += snore.loudness;
  }
  THRONG_FUNCTION static void apply(Sleeper& me, Index noise) {
    me.drawn = static_cast<float>(noise);
  }
};

struct Bud {
  THRONG_FUNCTION void operator()(const Sleeper& me, Life<Sleeper>& life) const {
    life.give_birth(me);
  }
};

struct Dormitory {
  Dormitory() { sleepers.add(std::vector<Sleeper>(10)); }

  auto function(const char* name, Rest from, Rest to) {
    return agent_function(name, sleepers, from, to);
  }

  Simulation simulation;
  Population<Sleeper> sleepers{simulation};
  Messages<Snore> snores{simulation};
  Machine machine{simulation};
};

TEST(Machine, FunctionsFollowStatesConditionsAndTheEnvironment) {
  Dormitory dorm;
  Index effort = 0;
  std::string hooks;
  dorm.machine.on_init([&] { hooks += 'i', effort = 1; });
  dorm.machine.on_step([&] { hooks += 's', ++effort; });
  dorm.machine.on_exit([&] { hooks += 'e'; });
  dorm.machine.exit_when([&] { return sum(dorm.sleepers, &Sleeper::tiredness) > 35; });
  dorm.machine.add_layer(
      {dorm.function("work", Rest::awake, Rest::awake).act([&] { return Tire{effort}; })});
  dorm.machine.add_layer(
      {dorm.function("doze", Rest::awake, Rest::asleep).act(DozeOff{}, dorm.snores)});
  dorm.machine.add_layer(
      {dorm.function("hear", Rest::awake, Rest::awake).receive_all(dorm.snores, HearSnores{})});

  EXPECT_EQ(dorm.machine.run(100), 3);
  EXPECT_EQ(hooks, "issse");
  for (const auto& me : dorm.sleepers.to_host()) {
    EXPECT_EQ(me.tiredness, me.id < 1 ? 1 : me.id < 3 ? 3 : 6);
    EXPECT_EQ(me.state, me.id < 6 ? Rest::asleep : Rest::awake);
    EXPECT_EQ(me.drawn == 3 * 6, me.id >= 6);
  }
}

TEST(Machine, AnAgentDrawsTheSameInWhicheverStateItIs) {
  const auto draws = [](Index sleeping) {
    Dormitory dorm;
    act(dorm.sleepers, Tire{sleeping});
    dorm.machine.add_layer(
        {dorm.function("doze", Rest::awake, Rest::asleep).act(DozeOff{}, dorm.snores)});
    dorm.machine.add_layer({dorm.function("work", Rest::awake, Rest::awake).act(Tire{0}),
                            dorm.function("dream", Rest::asleep, Rest::dreaming).act(Tire{0})});
    dorm.machine.run(1);
    EXPECT_EQ(count(dorm.sleepers, &Sleeper::tiredness), sleeping > 0 ? 10 : 0);
    std::vector<float> drawn;
    for (const auto& me : dorm.sleepers.to_host()) {
      EXPECT_EQ(me.state == Rest::dreaming, static_cast<Index>(me.id) < sleeping);
      drawn.push_back(me.drawn);
    }
    return drawn;
  };
  EXPECT_EQ(draws(0), draws(4));
  EXPECT_EQ(draws(0), draws(10));
}

TEST(Machine, ALayerWhoseFunctionsConflictIsRefusedWithTheirNames) {
  Dormitory dorm;
  const auto refusal = [&](const AgentFunction& first, const AgentFunction& second,
                           const char* cause) {
    EXPECT_TRUE(contains(message_of([&] {
                           dorm.machine.add_layer({first, second});
                         }),
                         {"layer 1", "'" + first.name() + "'", "'" + second.name() + "'", cause}));
  };
  const auto work = dorm.function("work", Rest::awake, Rest::awake).act(Tire{1});
  const auto doze = dorm.function("doze", Rest::awake, Rest::asleep).act(DozeOff{}, dorm.snores);
  refusal(work, doze, "takes too");
  refusal(work, agent_function("age", dorm.sleepers).act(Tire{1}), "takes too");
  refusal(dorm.function("dream", Rest::asleep, Rest::dreaming).act(Tire{1}), doze, "starts from");
  refusal(
      dorm.function("hear", Rest::dreaming, Rest::dreaming).receive_all(dorm.snores, HearSnores{}),
      doze, "reads");
  refusal(dorm.function("mutter", Rest::dreaming, Rest::dreaming).act(DozeOff{}, dorm.snores), doze,
          "as the other does");
  refusal(work, dorm.function("bud", Rest::asleep, Rest::asleep).act(Bud{}, dorm.sleepers),
          "gives birth");
}

}  // namespace throng::test
