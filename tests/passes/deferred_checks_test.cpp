// Within a program's step a GPU reports errors late. They must be those that a CPU reports at once.
#include <throng/throng.hpp>

#include "support/support.hpp"

namespace throng::test::deferred {

struct Drifter {
  Vec2f pos;
  Index company = 0;
  THRONG_AGENT(pos, company)
};

struct LineUp {
  float spacing;
  THRONG_FUNCTION void operator()(Agent<Drifter>& me) const { me.pos = {spacing * me.id, 1}; }
};

struct LoseFrom {
  Id first;
  THRONG_FUNCTION void operator()(Agent<Drifter>& me) const {
    if (me.id >= first) me.pos.x = detail::not_a_number<float>;
  }
};

struct Greet {
  float term;
  auto reductions() const { return throng::reductions(Count{}, Sum<float>{1}); }
  THRONG_FUNCTION auto see(const Drifter& /*me*/, const Drifter& /*other*/,
                           Vec2f /*offset*/) const {
    return terms(true, term);
  }
  THRONG_FUNCTION void apply(Drifter& me, Index count, float /*sum*/) const { me.company = count; }
};

struct Touch {
  View<Index> marks;
  THRONG_FUNCTION void operator()(const Agent<Drifter>& me) const { marks(me.id) = 1; }
};

struct DieWhateverTheTurn {
  template <class Turn>
  THRONG_FUNCTION void operator()(Agent<Drifter>& me, Turn& life) const {
    if constexpr (!std::is_same_v<Turn, Step>) {
      if (me.id % 2 == 0) life.die();
    }
  }
};

struct Drift {
  explicit Drift(const Executor& executor)
      : simulation(1, executor), agents(simulation), space(simulation, {}, Structure::grid) {
    agents.spawn(200, LineUp{1});
  }

  void step(const std::function<void()>& passes) {
    simulation.begin_step();
    detail::run_with_deferred_checks(simulation, passes);
  }

  void greet(float term = 0) { see(agents, space, Sphere{1.5F}, Greet{term}); }

  Simulation simulation;
  Population<Drifter> agents;
  Space<Vec2f> space;
};

TEST(DeferredChecks, TheFirstErrorOfAStepIsThrownAndLaterPassesDoNothing) {
  for (const Executor& executor : executors()) {
    Drift world(executor);
    Array<Index> marks(executor, "marks", 200);
    marks.fill(0);
    world.step([&] { world.greet(); });
    const std::string message = message_of<Error>([&] {
      world.step([&] {
        act(world.agents, LoseFrom{150});
        act(world.agents, LoseFrom{20});
        act(world.agents, Touch{marks.view()});
        world.greet(2);
        throw Error("a later fault on the host");
      });
    });
    EXPECT_TRUE(contains(message, {"LoseFrom", "agent 150 ", "NaN"})) << describe(executor);
    EXPECT_EQ(marks.to_host(), std::vector<Index>(200, 0)) << describe(executor);
  }
}

TEST(DeferredChecks, AStepThatEndsOnABadTermIsUndone) {
  for (const Executor& executor : executors()) {
    Drift world(executor);
    Rollback rollback(world.simulation);
    rollback.cover(world.agents);
    const std::uint64_t before = world.agents.state_hash();
    const auto passes = [&] {
      // More results than the GPU keeps at a time.
      for (int pass = 0; pass < 40; ++pass) act(world.agents, LineUp{0.5F});
      world.greet(2);
    };
    const std::string message = message_of<Error>(
        [&] { rollback.step([&] { detail::run_with_deferred_checks(executor, passes); }); });
    EXPECT_TRUE(contains(message, {"Greet", "agent 0 ", "reduction 2", "bound of 1"}));
    EXPECT_EQ(world.agents.state_hash(), before) << describe(executor);
  }
}

TEST(DeferredChecks, AgentsThatLeaveTheLastBoundsStillFindEachOther) {
  for (const Executor& executor : executors()) {
    Drift world(executor);
    for (const auto& [spacing, pairs] :
         std::vector{std::pair{1.F, 199}, {-0.6F, 199 + 198}, {40.F, 0}, {1.F, 199}}) {
      world.step([&, spacing = spacing] {
        act(world.agents, LineUp{spacing});
        world.greet();
      });
      EXPECT_EQ(sum(world.agents, &Drifter::company), 2 * pairs) << describe(executor);
    }
  }
}

TEST(DeferredChecks, ARuleThatIsATemplateMayLetAgentsDie) {
  for (const Executor& executor : executors()) {
    Drift world(executor);
    world.step([&] { act(world.agents, DieWhateverTheTurn{}); });
    EXPECT_EQ(world.agents.size(), 100) << describe(executor);
  }
}

}  // namespace throng::test::deferred
