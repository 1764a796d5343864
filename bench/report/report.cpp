#include "report.hpp"

#include <throng/app/flags.hpp>
#include <throng/core/error.hpp>

#include "../measure.hpp"
#include "system/system.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <fstream>

namespace bench {
namespace {

struct Request {
  throng::Index agents = 1000000;
  std::string out = throng::detail::os::program_path().parent_path().parent_path() / "report";
  std::vector<std::string> sections = {"backends", "yardsticks", "kernels", "sizes"};
  bool full = false, help = false;

  void declare(throng::Flags& flags) {
    flags.toggle("full", full, "Also redraw the papers' experiments");
    flags.number("agents", agents, 1000, 100000000, "Agents in each model");
    flags.text("out", out, "The folder for report.md and its plots");
    flags.list("only", sections, "Some of backends, yardsticks, kernels, sizes and papers");
    flags.toggle("help", help, "Print this");
  }

  bool wants(const std::string& section) const {
    return std::count(sections.begin(), sections.end(), section) > 0;
  }
};

void parse(const std::vector<std::string>& arguments, const throng::Flags& flags) {
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const std::string& word = arguments[i];
    const auto* flag = word.starts_with("--") ? flags.find(word.substr(2)) : nullptr;
    const bool has_value = flag != nullptr && flag->kind != throng::detail::Flag::Kind::toggle;
    if (flag == nullptr || (has_value && ++i == arguments.size()))
      throw throng::InputError(
          fmt::format("'{}' is no flag, or lacks its value; see --help", word));
    flag->set(has_value ? arguments[i] : "true");
  }
}

std::string processor() {
  const std::string name = throng::detail::os::processor_name();
  return name.empty() ? "an unnamed processor" : name;
}

}  // namespace

void report_yardsticks(Page& page) {
  page.paragraph(
      "## Against the yardsticks\n\nEach is timed beside its yardstick, on the default back end.");
  std::vector<Page::Row> rows = {{"case", "ms a step", "yardstick", "speed-up", "target", ""}};
  std::vector<Bar> bars;
  for (const std::string name :
       {"schelling/global/2048/0.5/vs_serial", "schelling/global/4096/0.9/vs_serial",
        "schelling/local/2048/0.5/vs_serial", "neighbours/10/auto/vs_nanoflann",
        "neighbours/70/auto/vs_nanoflann", "sugarscape/vs_serial", "births/10M/vs_copy",
        "traffic/ring/vs_sumo", "xmml/bins/10_neighbours/vs_nanoflann"}) {
    try {
      Counters counters;
      const double ours = run_case("target/" + name, counters);
      const double speedup = counters["speedup"], target = counters["target"];
      rows.push_back({name, rounded(ours), rounded(counters["other_ms"]), rounded(speedup),
                      fmt::format("{:g}", target), speedup < target ? "missed" : "met"});
      bars.push_back({name, speedup / target, 1});
    } catch (const throng::Error& error) {
      rows.push_back({name, "", "", "", "", fmt::format("SKIPPED: {}", error.what())});
    }
  }
  page.table(rows);
  page.picture("yardsticks",
               as_svg("Speed-up over the yardstick, as a multiple of the target", bars));
}

int make_report(const std::vector<std::string>& arguments) {
  Request request;
  throng::Flags flags;
  request.declare(flags);
  parse(arguments, flags);
  if (request.help) {
    fmt::print("Measures this machine, and prints and saves a report.\n\n");
    for (const auto& flag : flags.all()) fmt::print("  --{:8}{}\n", flag.name, flag.help);
    fmt::print(
        "\n--benchmark_filter=REGEX runs single cases instead, and --benchmark_list_tests lists "
        "them.\n");
    return 0;
  }
  if (request.full) request.sections.emplace_back("papers");
  bool agree = true;
  const std::vector<std::pair<std::string, std::function<void(Page&)>>> sections = {
      {"backends", [&](Page& page) { agree = report_back_ends(page, request.agents); }},
      {"yardsticks", report_yardsticks},
      {"kernels", [&](Page& page) { report_kernels(page, request.agents); }},
      {"sizes", [&](Page& page) { report_sizes(page, request.agents); }},
      {"papers", report_papers}};
  for (const std::string& name : request.sections) {
    if (std::none_of(sections.begin(), sections.end(),
                     [&](auto& each) { return each.first == name; }))
      throw throng::InputError(fmt::format("the report has no section '{}'; see --help", name));
  }

  Page page(request.out);
  page.paragraph(fmt::format("# Throng on {}\n\nKokkos {}.{} with {}; {} CPU threads; compiler {}.",
                             processor(), KOKKOS_VERSION / 10000, KOKKOS_VERSION / 100 % 100,
                             fmt::join(throng::Executor::backends(), ", "), thread_counts().back(),
                             __VERSION__));
  for (const auto& [name, write] : sections) {
    if (!request.wants(name)) continue;
    write(page);
    page.save();
  }
  fmt::print("Saved as {}\n", page.save());
  return agree ? 0 : 1;
}

}  // namespace bench
