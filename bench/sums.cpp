// A Sum without a bound beside one with it.
#include "measure.hpp"

#include <throng/throng.hpp>

namespace bench {
namespace sums {

using namespace throng;

template <class Real>
struct Drop {
  Vec<Real, 3> pos, total;
  THRONG_AGENT(pos, total)
};

template <class Real>
THRONG_FUNCTION void sprinkle(Drop<Real>& me, Step& step, Real width) {
  me.pos = make_vec<3>([&](int /*axis*/) { return step.uniform(Real(0), width); });
}

template <class Real>
THRONG_FUNCTION Real density(const Drop<Real>& /*me*/, const Drop<Real>& /*other*/,
                             Vec<Real, 3> offset) {
  return 4 - dot(offset, offset);
}

template <class Real>
THRONG_FUNCTION Vec<Real, 3> pull(const Drop<Real>& /*me*/, const Drop<Real>& /*other*/,
                                  Vec<Real, 3> offset) {
  return offset * (2 - length(offset));
}

template <class Real>
THRONG_FUNCTION void keep_number(Drop<Real>& me, Real total) {
  me.total.x = total;
}

template <class Real>
THRONG_FUNCTION void keep_vector(Drop<Real>& me, Vec<Real, 3> total) {
  me.total = total;
}

/// 300,000 drops with 33 neighbours each. The passes alternate, with and without the sieve, and the
/// fastest of each kind counts.
template <class Real, class Total, auto Look, auto Keep>
void add_sum(const std::string& name) {
  add("target/unbounded_sum/" + name, [](Counters& counters) {
    Simulation simulation(1);
    Population<Drop<Real>> drops(simulation);
    drops.spawn(300000, rule<sprinkle<Real>>(67));
    Space<Vec<Real, 3>> space(simulation);
    double best[2] = {INFINITY, INFINITY};
    for (int round = 0; round < 24; ++round) {
      using throng::detail::Form;
      simulation.executor().launcher().forms.sieve = round % 4 < 2 ? Form::always : Form::never;
      const auto sum =
          rule<Look>().into(Sum<Total>{round % 2 == 0 ? Real(0) : Real(4)}).template then<Keep>();
      best[round % 2] = std::min(
          best[round % 2], time_pass(simulation, [&] { see(drops, space, Sphere{Real(2)}, sum); }));
    }
    counters["other_ms"] = best[1];
    counters["speedup"] = best[1] / best[0];
    counters["target"] = 1 / 1.5;
    return best[0];
  });
}

}  // namespace sums

void add_sums() {
  using namespace sums;
  add_sum<float, float, density<float>, keep_number<float>>("float");
  add_sum<float, Vec3f, pull<float>, keep_vector<float>>("Vec3f");
  add_sum<double, Vec3d, pull<double>, keep_vector<double>>("Vec3d");
}

}  // namespace bench
