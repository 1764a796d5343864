#include <throng/core/error.hpp>

#include "measure.hpp"
#include "report/report.hpp"

#include <fmt/format.h>

namespace {

int run_cases(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  const throng::Executor executor;
  benchmark::AddCustomContext(
      "default back end", fmt::format("{}, {} threads", executor.backend(), executor.threads()));
  for (const bench::Case& each : bench::cases()) {
    const auto run = [&each](benchmark::State& state) {
      try {
        while (state.KeepRunning()) state.SetIterationTime(each.body(state.counters) / 1000);
      } catch (const throng::Error& error) {
        state.SkipWithError(error.what());
      }
    };
    benchmark::RegisterBenchmark(each.name.c_str(), run)
        ->UseManualTime()
        ->Iterations(1)
        ->Unit(benchmark::kMillisecond);
  }
  return benchmark::RunSpecifiedBenchmarks() > 0 ? 0 : 2;
}

}  // namespace

int main(int argc, char** argv) try {
  const throng::Runtime runtime;
  bench::add_schelling();
  bench::add_neighbours();
  bench::add_births();
  bench::add_schemes();
  bench::add_rules();
  bench::add_sums();
  bench::add_large_agents();
  bench::add_forms();
  bench::add_textbook();
  bench::add_sequential();
  bench::add_constructs();
  bench::add_research();
  bench::add_files();
  bench::add_programs();
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  const bool single_cases = std::any_of(arguments.begin(), arguments.end(), [](const auto& each) {
    return each.starts_with("--benchmark_");
  });
  return single_cases ? run_cases(argc, argv) : bench::make_report(arguments);
} catch (const std::exception& error) {
  std::fprintf(stderr, "throng-bench: error: %s\n", error.what());
  return dynamic_cast<const throng::InputError*>(&error) != nullptr ? 2 : 1;
}
