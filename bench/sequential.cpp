#include <flocking/flocking.hpp>
#include <segregation/segregation.hpp>
#include <wealth/wealth.hpp>
#include <wolfsheep/wolfsheep.hpp>

#include "measure.hpp"
#include "yardsticks/yardsticks.hpp"

namespace bench {
namespace {

/// As the ABM frameworks comparison times a case: the median of 100 whole runs, each with its
/// set-up.
template <class M>
void add_comparison_case(const char* size, const typename M::Parameters& parameters) {
  add(fmt::format("comparison/{}/{}", M::about.name, size), [=](Counters& /*counters*/) {
    std::vector<double> times(100);
    const throng::Executor executor;
    for (std::size_t seed = 0; seed < times.size(); ++seed) {
      const auto start = std::chrono::steady_clock::now();
      throng::Simulation simulation(seed, executor);
      M model({simulation, parameters});
      time_steps(simulation, model, M::about.steps);
      times[seed] =
          std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start)
              .count();
    }
    std::sort(times.begin(), times.end());
    return times[times.size() / 2];
  });
}

void add_wealth(int agents, int size, int steps, double target) {
  add_ratio(
      fmt::format("wealth/{}_on_{}/vs_serial", agents, size), target,
      [=] {
        return measure<wealth::Wealth>({agents, size}, steps, {}, 1).ms_per_step;
      },
      [=] { return yardsticks::wealth_serial(agents, size, steps); });
}

}  // namespace

void add_sequential() {
  add_wealth(1000000, 707, 5, 3);
  add_wealth(1000000, 3162, 5, 2);
  add_wealth(1000000, 316, 3, 2);
  add_wealth(1000, 22, 3000, 0.7);
  add_comparison_case<flocking::Flocking>("small", {});
  add_comparison_case<flocking::Flocking>("large", {400, 150, 15});
  add_comparison_case<segregation::Segregation>("small", {});
  add_comparison_case<segregation::Segregation>("large", {8000, 100, 2, 8});
  add_comparison_case<wolfsheep::WolfSheep>("small", {});
  add_comparison_case<wolfsheep::WolfSheep>("large", {100, 1000, 500, 10, 0.4F, 0.2F});
}

}  // namespace bench
