// Benchmarks of whole programs, which are built beside this one.
#include <throng/core/error.hpp>
#include <wolfsheep/wolfsheep.hpp>

#include "measure.hpp"
#include "system/system.hpp"
#include "yardsticks/yardsticks.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <future>

namespace bench {
namespace {

/// What the program prints. Folders go through the environment, and so need no quoting.
std::string output_of(const std::string& command, const std::string& wrapper = "") {
  setenv("THRONG_BENCH", std::filesystem::path(__FILE__).parent_path().c_str(), 1);
  setenv("THRONG_PROGRAMS", throng::detail::os::program_path().parent_path().c_str(), 1);
  std::FILE* stream = popen((wrapper + " \"$THRONG_PROGRAMS\"/throng-" + command).c_str(), "r");
  std::array<char, 4096> text{};
  const std::size_t size = stream != nullptr ? std::fread(text.data(), 1, text.size(), stream) : 0;
  if (stream == nullptr || pclose(stream) != 0) throw throng::Error("cannot run throng-" + command);
  return {text.data(), size};
}

double number_in(const std::string& json, const std::string& key) {
  const std::size_t at = json.find(fmt::format("\"{}\":", key));
  if (at == std::string::npos) throw throng::Error("a program did not report its " + key);
  return std::stod(json.substr(at + key.size() + 3));
}

double ms_per_step(const std::string& command) {
  return number_in(output_of(command + " --json"), "ms_per_step");
}

/// Beside a thread that spins on every core.
double busy_ms(const std::string& command) {
  std::atomic<bool> done = false;
  std::vector<std::future<void>> hogs(thread_counts().back());
  for (std::future<void>& hog : hogs) {
    hog = std::async(std::launch::async, [&] {
      while (!done) continue;
    });
  }
  // As a future, so that the hogs are stopped if it throws.
  std::future<double> result = std::async(std::launch::async, ms_per_step, command);
  result.wait();
  done = true;
  return result.get();
}

void add_small_models() {
  const int cores = thread_counts().back();
  for (const auto& model : std::vector{
           std::pair{"boids_400", "boids --agents 400 --width 100 --steps 10000"},
           {"schelling_100", "schelling --size 100 --steps 10000"},
           {"boids_20000", "boids --agents 20000 --width 200 --steps 300"},
           {"sugarscape_20000",
            "sugarscape --width 250 --height 250 --agents 20000 --rules G,M,R --steps 300"}}) {
    const std::string name = fmt::format("small/{}/", model.first), command = model.second;
    const auto alone = [=] { return ms_per_step(command + " --threads 1"); };
    add_ratio(
        name + "default_vs_one_thread", 1, [=] { return ms_per_step(command); }, alone);
    add_ratio(
        name + "eight_threads_a_core_vs_one_thread", 0.5,
        [=] {
          return ms_per_step(fmt::format("{} --threads {}", command, std::min(1024, 8 * cores)));
        },
        alone);
    add_ratio(
        name + "busy_default_vs_one_thread", 0.5, [=] { return busy_ms(command); },
        [=] { return busy_ms(command + " --threads 1"); });
  }
}

#ifdef THRONG_MPIRUN
std::string json_on_ranks(int ranks, const std::string& command) {
  return output_of(
      command + " --threads 1 --json",
      fmt::format("'{}' --allow-run-as-root --oversubscribe -n {}", THRONG_MPIRUN, ranks));
}

void add_ranks() {
  add("target/mpi/circles/two_ranks_vs_one", [](Counters& counters) {
    const std::string command = "circles --agents 2000000 --steps 10";
    const std::string one = json_on_ranks(1, command), two = json_on_ranks(2, command);
    counters["other_ms"] = number_in(one, "ms_per_step");
    counters["speedup"] = counters["other_ms"] / number_in(two, "ms_per_step");
    counters["target"] = 1.6;
    counters["share_of_arrays"] = number_in(two, "array_bytes") / number_in(one, "array_bytes");
    counters["share_of_peak_memory"] = number_in(two, "peak_bytes") / number_in(one, "peak_bytes");
    return number_in(two, "ms_per_step");
  });
  for (const char* command :
       {"circles --agents 1000000", "boids --agents 1000000 --width 1414",
        "predprey --prey 900000 --predators 100000",
        "sugarscape --width 1150 --height 1150 --agents 1000000 --rules G,M,R",
        "schelling --size 1414 --occupancy 0.5 --movement local"}) {
    for (const int ranks : {2, 4, 8}) {
      add(fmt::format("mpi/{}/{}_ranks", std::string(command, std::strchr(command, ' ')), ranks),
          [=](Counters& counters) {
            const std::string json = json_on_ranks(ranks, std::string(command) + " --steps 4");
            for (const char* key : {"mpi_bytes", "mpi_messages", "mpi_collectives"})
              counters[key] = number_in(json, key);
            return number_in(json, "ms_per_step");
          });
    }
  }
}
#else
void add_ranks() {}
#endif

double sweep_ms(const std::string& runs, int jobs) {
  const std::string table = fmt::format("throng-bench-{}.csv", getpid());
  const auto start = std::chrono::steady_clock::now();
  output_of(fmt::format("{} --threads 1 --jobs {} --out {}", runs, jobs, table));
  const std::chrono::duration<double, std::milli> took = std::chrono::steady_clock::now() - start;
  std::filesystem::remove(table);
  return took.count();
}

/// The runs of a sweep, with their results, as a loop in this process.
double loop_of_runs_ms(int runs) {
  const auto start = std::chrono::steady_clock::now();
  const throng::Executor executor(throng::Executor::backends().front(), 1);
  for (int seed = 1; seed <= runs; ++seed) {
    throng::Simulation simulation(seed, executor);
    wolfsheep::WolfSheep model({simulation, {}});
    time_steps(simulation, model, wolfsheep::WolfSheep::about.steps);
    benchmark::DoNotOptimize(model.state_hash() + model.figures().size());
  }
  return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start)
      .count();
}

double viewed_ms(const std::string& command, const char* how) {
  constexpr int steps = 60;
  return 1000.0 / steps *
         std::stod(output_of(fmt::format("{} --steps {}", command, steps),
                             fmt::format("python3 \"$THRONG_BENCH\"/watch.py {}", how)));
}

}  // namespace

void add_programs() {
  add_small_models();
  add_ranks();
  for (const std::string command :
       {"boids --agents 2000000 --width 3000", "schelling --size 1600"}) {
    add_ratio(
        fmt::format("view/{}/watched_vs_not", command.substr(0, command.find(' '))), 0.85,
        [=] { return viewed_ms(command, "watched"); },
        [=] { return viewed_ms(command, "unwatched"); });
  }
  for (const auto& [neighbours, width] : std::vector{std::pair{10, 74.8F}, {70, 39.1F}}) {
    for (const char* spatial : {"bins", "radius"}) {
      add_ratio(
          fmt::format("xmml/{}/{}_neighbours/vs_nanoflann", spatial, neighbours),
          std::string_view(spatial) == "radius" ? 3 : 2,
          [spatial, width = width] {
            return ms_per_step(
                fmt::format("bench-xmml --steps 10 --env-WIDTH {} --spatial {}", width, spatial));
          },
          [width = width] { return yardsticks::nanoflann_pass(1000000, width, 3); });
    }
  }
  const std::string grid =
      "schelling --size 100 --sweep threshold=3:6 --sweep occupancy=0.5,0.9 --replicates 20";
  add_ratio(
      "sweep/two_jobs_vs_one", 1.7, [=] { return sweep_ms(grid, 2); },
      [=] { return sweep_ms(grid, 1); });
  add_ratio(
      "sweep/small_runs_vs_loop", 1 / 1.15,
      [] { return sweep_ms("wolfsheep --replicates 2000", 1); },
      [] { return loop_of_runs_ms(2000); });
}

}  // namespace bench
