// A Kokkos program's own kernels, on the library's columns.
#include <throng/throng.hpp>

#include "support/support.hpp"

namespace throng::test::embedding {

struct Tracer {
  std::uint8_t kind = 0;
  Vec3f pos;
  THRONG_AGENT(kind, pos)
};

struct Sink {
  View<float> z;
  View<const Id> ids;
  KOKKOS_FUNCTION void operator()(int row) const { z(row) -= static_cast<float>(ids(row)); }
};

THRONG_FUNCTION void release(Agent<Tracer>& me, Step& step) {
  me.pos = {step.uniform(), step.uniform(), 5};
}
THRONG_FUNCTION bool is_odd(const Agent<Tracer>& me) { return me.id % 2 == 1; }

TEST(Embedding, AKernelOfOnesOwnChangesAColumnInPlace) {
  Simulation simulation(1, Executor(Kokkos::DefaultExecutionSpace()));
  Population<Tracer> tracers(simulation);
  tracers.spawn(500, rule<release>());
  tracers.remove_if(rule<is_odd>());
  const Traffic traffic = traffic_of([&] {
    const detail::MemoryAccess access(simulation.executor());
    Kokkos::parallel_for(
        Kokkos::RangePolicy<>(simulation.executor().execution_space(), 0, tracers.size()),
        Sink{tracers.column(&Tracer::pos, 2), tracers.ids()});
  });
  EXPECT_EQ(traffic.allocations, 0);
  EXPECT_EQ(traffic.copied_bytes, 0);
  for (const auto& each : tracers.to_host()) ASSERT_EQ(each.pos.z, 5 - static_cast<float>(each.id));
  EXPECT_EQ(std::as_const(tracers).column(&Tracer::kind).size(), 250);
  EXPECT_TRUE(contains(message_of([&] { tracers.column(&Tracer::pos, 3); }), {"axes 0 to 2"}));
  if constexpr (detail::has_device) {
    simulation.executor().switch_to("serial");
    EXPECT_TRUE(
        contains(message_of([&] { simulation.executor().execution_space(); }), {"cannot reach"}));
  }
}

}  // namespace throng::test::embedding
