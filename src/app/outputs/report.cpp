#include "report.hpp"

#include "io/tables/table_text.hpp"
#include "profile_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace throng::detail {
namespace {

std::string with_commas(std::int64_t count) {
  std::string digits = std::to_string(count);
  for (auto at = std::ssize(digits) - 3; at > (count < 0 ? 1 : 0); at -= 3)
    digits.insert(digits.begin() + at, ',');
  return digits;
}

std::string readable_value(const Figure& figure) {
  if (const auto* count = std::get_if<std::int64_t>(&figure.value)) return with_commas(*count);
  const double value = std::get<double>(figure.value);
  return std::isfinite(value) ? fmt::format("{:.5g}", value) : "none";
}

}  // namespace

std::string value_text(const Figure& figure, std::string_view missing) {
  return std::visit(
      [&](auto value) {
        return std::isfinite(value) ? fmt::format("{}", value) : std::string(missing);
      },
      figure.value);
}

std::string as_json(const Report& report) {
  std::string json = fmt::format(
      R"({{"model": {}, "backend": {}, "threads": {}, "seed": {}, "steps": {}, "agents": {}, )"
      R"("state_hash": "{:016x}", "ms_per_step": {:.6g})",
      json_string(report.model), json_string(report.backend), report.threads, report.seed,
      report.steps, report.agents, report.state_hash, report.ms_per_step);
  json += fmt::format(R"(, "array_bytes": {}, "peak_bytes": {}, "ranks": {})", report.array_bytes,
                      report.peak_bytes, report.ranks);
  if (report.ranks > 1) {
    const auto each = [&](std::int64_t total) {
      return static_cast<double>(total) / static_cast<double>(report.loaded_steps * report.ranks);
    };
    json += fmt::format(
        R"(, "mpi_bytes": {:.6g}, "mpi_messages": {:.6g}, "mpi_collectives": {:.6g})",
        each(report.load.bytes), each(report.load.messages), each(report.load.collectives));
  }
  for (const Figure& figure : report.figures) {
    json += fmt::format(", {}: {}", json_string(figure.name), value_text(figure, "null"));
  }
  if (report.profile != nullptr)
    json +=
        R"(, "profile": )" + profile_as_json(*report.profile, report.profiled_steps, report.agents);
  return json + "}\n";
}

std::string as_summary(const Report& report) {
  std::string text =
      fmt::format("{}: {} agents after {} steps, seed {}\n", report.model,
                  with_commas(report.agents), with_commas(report.steps), report.seed);
  const auto add_row = [&](std::string name, const std::string& value) {
    std::replace(name.begin(), name.end(), '_', ' ');
    text += fmt::format("  {:<20} {}\n", name, value);
  };
  for (const Figure& figure : report.figures) add_row(figure.name, readable_value(figure));
  add_row("state hash", fmt::format("{:016x}", report.state_hash));
  const std::string rate =
      report.ms_per_step > 0 ? fmt::format(" ({:.4g} a second)", 1000 / report.ms_per_step) : "";
  const std::string ranks = report.ranks > 1 ? fmt::format("{} ranks of ", report.ranks) : "";
  add_row("speed",
          fmt::format("{:.4g} ms a step{} on {}, {}{} thread{}", report.ms_per_step, rate,
                      report.backend, ranks, report.threads, report.threads == 1 ? "" : "s"));
  if (report.profile != nullptr)
    text += profile_as_table(*report.profile, report.profiled_steps, report.agents);
  return text;
}

}  // namespace throng::detail
