#include <throng/throng.hpp>

#include "app/stepper.hpp"
#include "support/support.hpp"

namespace throng::test::undone {

struct Cow {
  Index eaten = 0;
  THRONG_AGENT(eaten)
};

/// Its grass is not listed, first grows in step 3, and has grown when a step fails.
struct Meadow : Model {
  Population<Cow> cows;
  Field<Index> grass;
  Index failing;

  Meadow(Simulation& simulation, Index side, Index failing_step)
      : cows(simulation),
        grass(simulation, "grass", Lattice::periodic(side, side)),
        failing(failing_step) {}

  void list_state(State& state) override { state.add("cows", cows); }
  void step() override {
    const auto now = static_cast<Index>(cows.simulation().step());
    if (now >= 3) grass.fill(now);
    if (now == failing) throw std::bad_alloc();
  }
};

TEST(Stepper, AFailedStepCountsAsUndoneOnlyIfUnlistedPartsAreBack) {
  for (const auto& [side, failing, is_undone] : std::vector{
           std::tuple{4, 3, true}, {4, 6, true}, {400, 2, true}, {400, 3, false}, {400, 6, true}}) {
    Simulation simulation(1, quickest_executor());
    Meadow meadow(simulation, side, failing);
    const detail::UnlistedState unlisted(simulation, detail::state_of(meadow), true);
    detail::Stepper stepper(simulation, meadow);
    stepper.undo_failures(unlisted);
    detail::StepCosts costs;
    const std::string message = message_of<Error>([&] {
      while (true) stepper.step(costs);
    });
    ASSERT_EQ(stepper.has_undone_a_step(), is_undone) << side << ' ' << failing;
    if (is_undone) {
      EXPECT_EQ(maximum(meadow.grass), failing > 3 ? failing - 1 : 0);
    } else {
      EXPECT_TRUE(contains(message, {"no new checkpoint", "list_state()"}));
    }
  }
}

}  // namespace throng::test::undone
