#pragma once

#include <throng/core/detail/gpu_results.hpp>
#include <throng/core/simulation.hpp>
#include <throng/core/storage.hpp>

#include <benchmark/benchmark.h>

#include <chrono>
#include <functional>

namespace bench {

struct Measurement {
  double ms_per_step;
  double bytes;
};

/// Milliseconds for each of the model's next `steps` steps.
template <class Model>
double time_steps(throng::Simulation& simulation, Model& model, int steps) {
  simulation.executor().fence();
  const auto start = std::chrono::steady_clock::now();
  for (int step = 0; step < steps; ++step) {
    simulation.begin_step();
    throng::detail::run_with_deferred_checks(simulation, [&] { model.step(); });
  }
  simulation.executor().fence();
  const std::chrono::duration<double, std::milli> took = std::chrono::steady_clock::now() - start;
  return took.count() / std::max(1, steps);
}

/// Milliseconds for each of `steps` steps that consist of one pass.
inline double time_pass(throng::Simulation& simulation, const std::function<void()>& pass,
                        int steps = 1) {
  struct {
    const std::function<void()>& step;
  } model{pass};
  return time_steps(simulation, model, steps);
}

/// The fastest of several steps, since these are so short that the machine's noise would decide.
inline double best_of(throng::Simulation& simulation, int steps,
                      const std::function<void()>& pass) {
  double best = INFINITY;
  for (int step = 0; step < steps; ++step) best = std::min(best, time_pass(simulation, pass));
  return best;
}

/// Times `steps` steps of a new model, after `warm_up` that are not timed.
template <class Model>
Measurement measure(const typename Model::Parameters& parameters, int steps,
                    const throng::Executor& executor = {}, int warm_up = 0) {
  throng::Simulation simulation(1, executor);
  Model model({simulation, parameters});
  time_steps(simulation, model, warm_up);
  return {time_steps(simulation, model, steps),
          static_cast<double>(throng::detail::allocated_bytes(executor))};
}

/// The CPU's threaded back end, also beside a GPU; with 0, on all its threads.
throng::Executor threaded_cpu(int threads);
/// 1, 2, 4 and so on, up to all of those.
std::vector<int> thread_counts();

using Counters = benchmark::UserCounters;

struct Case {
  std::string name;
  std::function<double(Counters&)> body;
};
std::vector<Case>& cases();
double run_case(const std::string& name, Counters& counters);

/// Registers a benchmark whose body returns its own milliseconds per step and may set counters.
void add(const std::string& name, const std::function<double(Counters&)>& body);

/// Registers `ours` beside `other`, both in milliseconds per step, in one run. The counters are the
/// other's time, how many times as fast `ours` is, and the least that it is meant to be.
void add_ratio(const std::string& name, double target, const std::function<double()>& ours,
               const std::function<double()>& other);

void add_schelling();
void add_neighbours();
void add_births();
void add_schemes();
void add_rules();
void add_sums();
void add_large_agents();
void add_forms();
void add_textbook();
void add_sequential();
void add_constructs();
void add_research();
void add_files();
void add_programs();

}  // namespace bench
