#include <boids/boids.hpp>
#include <circles/circles.hpp>
#include <neighbours/neighbours.hpp>

#include "measure.hpp"
#include "yardsticks/yardsticks.hpp"

namespace bench {

using throng::Index;
using throng::Structure;
using throng::Vec3f;
using Particle = neighbours::Particle<3>;
using Cloud = neighbours::NeighboursIn<3>;

/// Tay's heavy interaction: 50 times the work for each pair, each time on the last result.
THRONG_FUNCTION auto fifty_fold(const Particle& /*me*/, const Particle& /*other*/, Vec3f offset) {
  Vec3f term = offset;
  throng::detail::unroll<49>([&](int /*repeat*/) { term = 0.49F * (term + offset); });
  return throng::terms(true, term);
}

struct HeavyCloud : Cloud {
  using Cloud::Cloud;

  void step() override {
    using namespace throng;
    const auto look = rule<fifty_fold>().into(Count{}, Sum<Vec3f>{given.radius});
    see(particles, space, Box{splat<3>(given.radius)}, look.then<neighbours::note<3>>());
    act(particles, rule<neighbours::bounce<3>>(given.width));
  }
};

namespace {

constexpr Index million = 1000000;

neighbours::Parameters cloud(Index agents, double mean_neighbours, Structure structure) {
  return {agents, 3,        static_cast<float>(std::cbrt(agents * 4.18879 / mean_neighbours)),
          1,      false,    false,
          false,  structure};
}

std::function<double()> timed(const neighbours::Parameters& parameters, int steps = 10) {
  return [=] { return measure<Cloud>(parameters, steps, {}, 3).ms_per_step; };
}

void add_against_nanoflann(int mean_neighbours) {
  // One timing of the yardstick would serve all four, but this keeps each next to its ratio.
  for (const auto& [name, structure] : throng::structure_names) {
    if (structure == Structure::brute) continue;
    const double target = structure == Structure::hash   ? 6
                          : structure == Structure::tree ? 4
                          : mean_neighbours < 70         ? 12
                                                         : 20;
    const neighbours::Parameters parameters = cloud(million, mean_neighbours, structure);
    add_ratio(fmt::format("neighbours/{}/{}/vs_nanoflann", mean_neighbours, name), target,
              timed(parameters),
              [=] { return yardsticks::nanoflann_pass(million, parameters.width, 2); });
  }
}

void add_neighbours_targets() {
  for (const int mean_neighbours : {10, 70}) {
    const neighbours::Parameters parameters = cloud(million, mean_neighbours, Structure::automatic);
    add_ratio(fmt::format("neighbours/{}/vs_cell_list", mean_neighbours), 1, timed(parameters),
              [=] { return yardsticks::cell_list_pass(million, parameters.width, 4); });
  }
  add_against_nanoflann(10);
  add_against_nanoflann(70);
  const auto clumps = [](Structure structure) {
    return timed({million, 3, 1e5, 1, false, false, true, structure})();
  };
  add_ratio(
      "neighbours/clumps/auto_vs_best", 1 / 1.2, [=] { return clumps(Structure::automatic); },
      [=] {
        return std::min(
            {clumps(Structure::grid), clumps(Structure::hash), clumps(Structure::tree)});
      });
  add_ratio(
      "circles/vs_nanoflann", 9,
      [] { return measure<circles::Circles>({million}, 5, {}, 1).ms_per_step; },
      [] { return yardsticks::nanoflann_pass(million, 50, 2); });
  add_ratio("neighbours/auto_vs_grid", 1 / 1.05, timed(cloud(million, 10, Structure::automatic)),
            timed(cloud(million, 10, Structure::grid)));
  add_ratio(
      "circles/vs_neighbours", 1.0 / 3,
      [] { return measure<circles::Circles>({million}, 5, {}, 1).ms_per_step; },
      timed({million, 3, 100, 2}));
  add_ratio("neighbours/ten_times_the_agents", 1.0 / 13,
            timed(cloud(10 * million, 10, Structure::automatic), 4),
            timed(cloud(million, 10, Structure::automatic)));
  for (const auto& [name, structure] : throng::structure_names) {
    if (structure == Structure::brute) continue;
    add(fmt::format("target/neighbours/memory/{}", name),
        [parameters = cloud(million, 10, structure)](Counters& counters) {
          const Measurement run = measure<Cloud>(parameters, 2);
          counters["bytes_per_agent"] = run.bytes / million;
          counters["at_most"] = 2.5 * sizeof(Particle) + 24;
          return run.ms_per_step;
        });
  }
}

void add_tays_table(const std::string& backend, std::string_view name, Structure structure) {
  for (const float radius : {50.0F, 100.0F, 200.0F}) {
    for (int depth = 0; depth <= (structure == Structure::brute ? 0 : 2); ++depth) {
      const neighbours::Parameters parameters{10000, 3,     1000,      radius, true,
                                              false, false, structure, depth};
      for (const bool heavy : {false, true}) {
        add(fmt::format("tay/{}/{}/range:{}/depth:{}/{}", backend, name, radius, depth,
                        heavy ? "heavy" : "light"),
            [=](Counters& /*counters*/) {
              return (heavy ? measure<HeavyCloud> : measure<Cloud>)(parameters, 3,
                                                                    throng::Executor(backend), 1)
                  .ms_per_step;
            });
      }
    }
  }
}

}  // namespace

void add_neighbours() {
  add_neighbours_targets();
  for (const std::string& backend : throng::Executor::backends()) {
    add("boids/" + backend, [=](Counters& /*counters*/) {
      return measure<boids::Boids>({}, 100, throng::Executor(backend)).ms_per_step;
    });
    for (const auto& [name, structure] : throng::structure_names)
      add_tays_table(backend, name, structure);
  }
}

}  // namespace bench
