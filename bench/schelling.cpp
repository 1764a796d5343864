#include <schelling/schelling.hpp>

#include "measure.hpp"
#include "yardsticks/yardsticks.hpp"

namespace bench {
namespace {

using schelling::Movement;
using schelling::Schelling;
using throng::Method;

std::function<double()> city(int size, double occupancy, int steps, Movement movement,
                             Method method = Method::automatic) {
  return [=] {
    return measure<Schelling>({size, occupancy, 5, movement, method}, steps).ms_per_step;
  };
}

const char* name_of(Movement movement) { return movement == Movement::local ? "local" : "global"; }

void add_schelling_targets() {
  const auto against_serial = [](int size, double occupancy, int steps, Movement movement,
                                 double target) {
    add_ratio(fmt::format("schelling/{}/{}/{}/vs_serial", name_of(movement), size, occupancy),
              target, city(size, occupancy, steps, movement), [=] {
                return yardsticks::schelling_serial(size, occupancy, steps,
                                                    movement == Movement::local);
              });
  };
  against_serial(2048, 0.5, 100, Movement::global, 1.5);
  against_serial(4096, 0.9, 20, Movement::global, 6);
  against_serial(2048, 0.5, 100, Movement::local, 2);
  for (const Movement movement : {Movement::global, Movement::local}) {
    add_ratio(fmt::format("schelling/{}/push_vs_first_come", name_of(movement)), 1 / 1.3,
              city(2048, 0.5, 20, movement, Method::push),
              city(2048, 0.5, 20, movement, Method::first_come));
    add_ratio(fmt::format("schelling/{}/ten_times_the_cells", name_of(movement)), 1.0 / 15,
              city(6476, 0.5, 5, movement), city(2048, 0.5, 20, movement));
  }
}

void add_schelling_sweep(const std::string& backend, Movement movement, Method method) {
  // Global pull is quadratic, and at the others' size would take longer than all of them together.
  const bool quadratic =
      movement == Movement::global && (method == Method::pull || method == Method::rounds_pull);
  const int size = quadratic ? 256 : 1024;
  for (const double occupancy : {0.1, 0.3, 0.5, 0.7, 0.9}) {
    add(fmt::format("schelling/{}/{}/{}/{}/{}", name_of(movement), throng::name_of(method), backend,
                    size, occupancy),
        [=](Counters& counters) {
          const Measurement run = measure<Schelling>({size, occupancy, 5, movement, method}, 5,
                                                     throng::Executor(backend), 1);
          counters["bytes_per_cell"] = run.bytes / size / size;
          return run.ms_per_step;
        });
  }
}

}  // namespace

void add_schelling() {
  add_schelling_targets();
  for (const Method method : {Method::first_come, Method::push, Method::push_iterative,
                              Method::push_list, Method::pull}) {
    for (const int threads : thread_counts()) {
      add(fmt::format("resolvers/{}/{}_threads", throng::name_of(method), threads),
          [=](Counters& /*counters*/) {
            return measure<Schelling>({2048, 0.5, 5, Movement::local, method}, 10,
                                      threaded_cpu(threads), 1)
                .ms_per_step;
          });
    }
  }
  for (const Movement movement : {Movement::global, Movement::local}) {
    for (const auto& [name, method] : throng::method_names) {
      if (method == Method::automatic ||
          (method == Method::sampling && movement == Movement::local))
        continue;
      for (const std::string& backend : throng::Executor::backends())
        add_schelling_sweep(backend, movement, method);
    }
  }
}

}  // namespace bench
