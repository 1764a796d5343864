// Passes over agents with a long array that the rule never touches, beside agents without one.
#include "measure.hpp"

#include <throng/throng.hpp>

namespace bench {
namespace large_agents {

using namespace throng;

struct Thin {
  Vec3f pos, force;
  THRONG_AGENT(pos, force)
};

struct Large {
  Vec3f pos;
  float unused[60] = {};
  Vec3f force;
  THRONG_AGENT(pos, unused, force)
};

template <class A>
THRONG_FUNCTION void scatter(A& me, Step& step) {
  me.pos = make_vec<3>([&](int /*axis*/) { return step.uniform(0.F, 64.F); });
}

template <class A>
THRONG_FUNCTION Vec3f push(const A& /*me*/, const A& /*other*/, Vec3f offset) {
  return offset * (1 - length(offset) / 1.5F);
}

template <class A>
THRONG_FUNCTION void keep(A& me, Vec3f total) {
  me.force = total;
}

/// The fastest of ten passes over 64³ agents at rest, with 14 neighbours each.
template <class A>
double time_seeing() {
  Simulation simulation(1);
  Population<A> agents(simulation);
  agents.spawn(64 * 64 * 64, rule<scatter<A>>());
  Space<Vec3f> space(simulation);
  const auto sum = rule<push<A>>().into(Sum<Vec3f>{2}).template then<keep<A>>();
  return best_of(simulation, 10, [&] { see(agents, space, Sphere{1.5F}, sum); });
}

}  // namespace large_agents

void add_large_agents() {
  using namespace large_agents;
  add_ratio("unused_array/vs_thin", 1 / 1.5, time_seeing<Large>, time_seeing<Thin>);
}

}  // namespace bench
