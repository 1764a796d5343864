// The experiments of the papers that Throng's methods come from.
#include "../measure.hpp"
#include "report.hpp"

#include <fmt/format.h>

namespace bench {
namespace {

double milliseconds_of(const std::string& name) {
  Counters ignored;
  return run_case(name, ignored);
}

/// Adds a series for each name, with value(name, x) at each of the chart's xs.
Chart filled(Chart chart, const std::vector<std::string>& names,
             const std::function<double(const std::string&, double)>& value) {
  for (const std::string& name : names) {
    chart.series.push_back({name, {}});
    for (const double x : chart.xs) chart.series.back().ys.push_back(value(name, x));
  }
  return chart;
}

void report_yang(Page& page, const std::string& backend) {
  page.paragraph(
      "## Yang et al., figures 3 and 4\n\nSchelling on 1024 x 1024, the smaller of their "
      "two sizes, for 5 steps. Their iterative push is `rounds-push`.");
  for (const std::string movement : {"global", "local"}) {
    page.chart("yang-" + movement,
               filled({"Movement " + movement, "occupancy", "ms a step", {0.1, 0.3, 0.5, 0.7, 0.9}},
                      {"push", "rounds-push", "postponed",
                       movement == "global" ? "sampling" : "rounds-pull"},
                      [&](const std::string& method, double occupancy) {
                        return milliseconds_of(fmt::format("schelling/{}/{}/{}/1024/{}", movement,
                                                           method, backend, occupancy));
                      }));
  }
}

void report_tan(Page& page) {
  const std::vector<int> counts = thread_counts();
  // Relative to the first name on one thread, which is timed first.
  const auto speedups = [&](const std::string& title, const std::string& prefix,
                            const std::vector<std::string>& names) {
    double base = 0;
    return filled({title,
                   "threads",
                   "speed-up over " + names[0] + " on one thread",
                   {counts.begin(), counts.end()}},
                  names, [&](const std::string& name, double threads) {
                    const double time =
                        milliseconds_of(fmt::format("{}/{}/{:g}_threads", prefix, name, threads));
                    if (base == 0) base = time;
                    return base / time;
                  });
  };
  page.paragraph(
      "## Tan et al., figure 6\n\nTraffic with 10,000 vehicles, in steps 5,001 to 10,000.");
  for (const std::string network : {"out-tree", "in-tree"})
    page.chart("tan-" + network, speedups("The " + network, "schemes/" + network + "/30_roads",
                                          {"two-state", "temporary", "ordered"}));
  page.chart("tan-cyclic",
             speedups("The cycle", "schemes/cyclic/20_roads", {"two-state", "temporary"}));
  page.paragraph(
      "## Tan et al., figure 7\n\nSchelling with local movement on 2048 x 2048, half full, for 10 "
      "steps.");
  page.chart("tan-resolvers",
             speedups("Resolvers", "resolvers",
                      {"first-come", "push", "push-iterative", "push-list", "pull"}));
}

void report_dsouza(Page& page) {
  page.paragraph(
      "## D'Souza et al., figure 5\n\nThey ran 2 million agents at 50 steps a second on a "
      "GPU, and let agents share a cell.");
  page.chart("dsouza", filled({"Sugarscape on 2560 x 1024",
                               "agents",
                               "steps a second",
                               {62500, 125000, 250000, 500000, 1e6, 2e6},
                               {},
                               true},
                              {"shared", "exclusive"}, [](const std::string& cells, double agents) {
                                return 1000 / milliseconds_of(fmt::format(
                                                  "sugarscape/{}/{:.0f}_agents", cells, agents));
                              }));
}

void report_tay(Page& page, const std::string& backend) {
  page.paragraph(
      "## Tay's tables\n\n10,000 agents in a cube of 1,000, in ms a step, with light or "
      "50-fold work for each pair, at depth corrections 0 to 2.");
  for (const int range : {50, 100, 200}) {
    std::vector<Page::Row> rows = {
        {fmt::format("range {}", range), "light 0", "1", "2", "heavy 0", "1", "2"}};
    for (const std::string structure : {"brute", "tree", "hash", "grid"}) {
      rows.push_back({structure});
      for (int column = 0; column < 6; ++column) {
        const std::string name = fmt::format("tay/{}/{}/range:{}/depth:{}/{}", backend, structure,
                                             range, column % 3, column < 3 ? "light" : "heavy");
        rows.back().push_back(
            structure == "brute" && column % 3 > 0 ? "" : rounded(milliseconds_of(name)));
      }
    }
    page.table(rows);
  }
}

}  // namespace

void report_papers(Page& page) {
  const std::string backend = throng::Executor().backend();
  report_yang(page, backend);
  report_tan(page);
  report_dsouza(page);
  report_tay(page, backend);
}

}  // namespace bench
