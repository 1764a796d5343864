// The report's sections that run every model.
#include "../measure.hpp"
#include "report.hpp"
#include "specimens.hpp"

#include <fmt/format.h>

namespace bench {
namespace {

struct Sample {
  double ms_per_step;
  std::int64_t agents;
  std::uint64_t hash;
};

Sample sample(const Specimen& specimen, throng::Index agents, const throng::Executor& executor,
              int steps) {
  throng::Simulation simulation(1, executor);
  const auto model = specimen.make(simulation, agents);
  time_steps(simulation, *model, 2);
  const double milliseconds = time_steps(simulation, *model, steps);
  return {milliseconds, model->agents(), model->state_hash()};
}

}  // namespace

bool report_back_ends(Page& page, throng::Index agents) {
  page.paragraph(
      "## Back ends\n\nThe time is that of steps 3 to 7, and the hash is of the state after them.");
  std::vector<Page::Row> rows = {
      {"model", "agents", "back end", "ms a step", "speed-up", "state hash", ""}};
  std::vector<std::string> backends = throng::Executor::backends();
  std::reverse(backends.begin(), backends.end());
  std::vector<Bar> bars;
  bool agree = true;
  for (const Specimen& specimen : specimens()) {
    std::optional<Sample> slowest;
    for (const std::string& backend : backends) {
      const Sample run = sample(specimen, agents, throng::Executor(backend), 5);
      const bool first = !slowest;
      if (first) slowest = run;
      agree = agree && run.hash == slowest->hash;
      const double speedup = slowest->ms_per_step / run.ms_per_step;
      rows.push_back({specimen.name, std::to_string(run.agents), backend, rounded(run.ms_per_step),
                      rounded(speedup), fmt::format("{:016x}", run.hash),
                      first                       ? ""
                      : run.hash == slowest->hash ? "same"
                                                  : "DIFFERS"});
      bars.push_back({fmt::format("{}, {}", specimen.name, backend), speedup});
    }
  }
  page.table(rows);
  page.paragraph(backends.size() == 1 ? "This build has only one back end."
                 : agree              ? "All back ends give the same bits."
                                      : "**The back ends disagree. That is a fault.**");
  page.picture("backends", as_svg("Speed-up over " + backends[0], bars));
  return agree;
}

void report_sizes(Page& page, throng::Index agents) {
  page.paragraph("## Cost against size");
  Chart chart{"The default back end, at constant density",
              "agents",
              "ns for each agent and step",
              {},
              {},
              true};
  for (std::int64_t size = 1000; size <= agents; size *= 10)
    chart.xs.push_back(static_cast<double>(size));
  chart.xs.push_back(4.0 * agents);
  for (const Specimen& specimen : specimens()) {
    if (specimen.kernels.empty()) continue;
    chart.series.push_back({specimen.name, {}});
    for (const double size : chart.xs) {
      const int steps = std::clamp(static_cast<int>(agents / size), 2, 20);
      const Sample run = sample(specimen, static_cast<throng::Index>(size), {}, steps);
      chart.series.back().ys.push_back(1e6 * run.ms_per_step / size);
    }
  }
  page.chart("sizes", chart);
}

}  // namespace bench
