#include "profile_text.hpp"

#include "io/tables/table_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace throng::detail {

namespace {

double nanoseconds_each(const PassTimes& pass, std::int64_t steps, std::int64_t agents) {
  return 1e9 * pass.seconds /
         static_cast<double>(pass.elements > 0 ? pass.elements
                                               : max<std::int64_t>(1, steps * agents));
}

std::string candidates_each(const PassTimes& pass, const char* missing) {
  if (pass.neighbours == 0) return missing;
  return fmt::format("{:.1f}",
                     static_cast<double>(pass.candidates) / static_cast<double>(pass.neighbours));
}

}  // namespace

std::string profile_as_table(const Profile& profile, std::int64_t steps, std::int64_t agents) {
  if (steps == 0) return "\nNo step was taken, so there is no profile.\n";
  const std::vector<PassTimes> passes = profile.passes();
  std::size_t width = 36;
  for (const PassTimes& pass : passes) width = max(width, pass.name.size());
  std::string text = fmt::format(
      "\n{:<{}}  % of step  ms a step  ns an agent  candidates a neighbour\n", "pass", width);
  const auto row = [&](std::string_view name, double seconds) {
    return fmt::format("{:<{}}  {:9.1f}  {:9.3f}", name.substr(0, width), width,
                       100 * seconds / profile.seconds(),
                       1e3 * seconds / static_cast<double>(steps));
  };
  double rest = profile.seconds();
  for (const PassTimes& pass : passes) {
    rest -= pass.seconds;
    text += fmt::format("{}  {:11.2f}  {:>22}\n", row(pass.name, pass.seconds),
                        nanoseconds_each(pass, steps, agents), candidates_each(pass, "-"));
    for (const auto& [label, seconds] : pass.kernels) {
      if (pass.kernels.size() == 1 || seconds < 0.01 * profile.seconds()) continue;
      std::string_view name = label;
      if (name.starts_with("throng::")) name.remove_prefix(8);
      if (name.size() > pass.name.size() + 2 && name.ends_with(pass.name))
        name.remove_suffix(pass.name.size() + 2);
      text += fmt::format("  {}\n", row(name, seconds).erase(width - 2, 2));
    }
  }
  return text + row("between passes", max(0.0, rest)) + "\n";
}

std::string profile_as_json(const Profile& profile, std::int64_t steps, std::int64_t agents) {
  std::vector<std::string> objects;
  for (const PassTimes& pass : profile.passes()) {
    objects.push_back(fmt::format(
        R"({{"pass": {}, "share": {:.4f}, "ns_per_agent": {:.4g}, "candidates_per_neighbour": {}}})",
        json_string(pass.name), pass.seconds / profile.seconds(),
        nanoseconds_each(pass, steps, agents), candidates_each(pass, "null")));
  }
  return fmt::format("[{}]", fmt::join(objects, ", "));
}

}  // namespace throng::detail
