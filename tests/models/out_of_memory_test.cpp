#include <predprey/predprey.hpp>
#include <sugarscape/sugarscape.hpp>

#include "support/support.hpp"
#include "support/world.hpp"

namespace throng::test {
namespace {

/// Makes each allocation of the first steps fail in turn.
template <class M>
void expect_no_failure_to_show(const typename M::Parameters& given) {
  constexpr int steps = 3;
  World<M> unbroken(given, quickest_executor());
  std::vector<std::uint64_t> hashes = {unbroken.model.state_hash()};
  for (int step = 0; step < steps; ++step) hashes.push_back(unbroken.run(1).state_hash());

  int granted = 0;
  for (;; ++granted) {
    World<M> world(given, quickest_executor());
    State state;
    world.model.list_state(state);
    Rollback rollback(world.simulation);
    rollback.cover_parts(state.parts());
    const auto run = [&] {
      while (world.simulation.step() < steps) rollback.step([&] { world.model.step(); });
    };
    const std::string message = message_of<OutOfMemory>([&] { with_memory_for(granted, run); });
    if (world.simulation.step() == steps) break;
    ASSERT_TRUE(contains(message, {"not enough memory"}));
    ASSERT_EQ(world.model.state_hash(), hashes[world.simulation.step()]) << message;
    run();
    ASSERT_EQ(world.model.state_hash(), hashes.back()) << message;
  }
  EXPECT_GT(granted, 10);
}

}  // namespace

TEST(OutOfMemory, AnywhereInAStepLeavesTheLastOneAndTheRunCanGoOn) {
#ifdef __SANITIZE_ADDRESS__
  GTEST_SKIP() << "Kokkos leaks the memory that is refused in this way";
#endif
  for (const auto& [name, allocator] : allocator_names) {
    SCOPED_TRACE(name);
    predprey::PredPrey::Parameters savannah{60, 20, Structure::grid, Method::automatic, allocator};
    savannah.grass = savannah.skill = 1;
    expect_no_failure_to_show<predprey::PredPrey>(savannah);
    expect_no_failure_to_show<sugarscape::Sugarscape>(
        {12, 10, 80, allocator == Allocator::scan ? "G,M,R" : "G,M,S,P,D", Method::automatic,
         allocator});
  }
}

}  // namespace throng::test
