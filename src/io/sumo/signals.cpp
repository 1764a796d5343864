#include "io/text/numbers.hpp"
#include "reading.hpp"

#include <fmt/format.h>

namespace throng::detail {
namespace {

double duration_of(const std::vector<RoadNetwork::Phase>& phases) {
  double total = 0;
  for (const RoadNetwork::Phase& phase : phases) total += phase.duration;
  return total;
}

/// SUMO finds the phase of time 0 as if all came in turn, and only then follows each one's `next`.
RoadNetwork::Signal following(const RoadNetwork::Signal& listed,
                              const std::vector<std::size_t>& next) {
  const double whole = duration_of(listed.phases);
  double elapsed = std::fmod(std::fmod(-listed.offset, whole) + whole, whole);
  std::size_t at = 0;
  while (at + 1 < next.size() && elapsed >= listed.phases[at].duration)
    elapsed -= listed.phases[at++].duration;

  std::vector<RoadNetwork::Phase> shown = {
      {listed.phases[at].duration - elapsed, listed.phases[at].light}};
  std::vector<std::ptrdiff_t> place(next.size(), 0);
  for (at = next[at]; place[at] == 0; at = next[at]) {
    place[at] = std::ssize(shown);
    shown.push_back(listed.phases[at]);
  }
  const std::vector<RoadNetwork::Phase> lead_in(shown.begin(), shown.begin() + place[at]);
  return {{shown.begin() + place[at], shown.end()}, duration_of(lead_in), lead_in};
}

}  // namespace

RoadNetwork::Signal read_sumo_signal(const XmlFile& file, pugi::xml_node program,
                                     pugi::xml_node connection, std::size_t link,
                                     SumoReading& reading) {
  std::set<std::string>& left_out = reading.scenario.not_modelled;
  if (std::string_view(program.attribute("type").as_string("static")) != "static")
    left_out.insert("actuated signals (they run on fixed times)");
  const auto phases = program.children("phase");
  const auto count = static_cast<std::size_t>(std::distance(phases.begin(), phases.end()));
  RoadNetwork::Signal signal{{}, sumo_time(file, program, "offset", 0, -1e9)};
  std::vector<std::size_t> next;
  bool jumps = false;
  for (const pugi::xml_node phase : phases) {
    const std::string_view state = file.text(phase, "state");
    if (link >= state.size())
      throw file.fault(phase, fmt::format("has no light for the linkIndex {} of line {}", link,
                                          file.line_of(connection)));
    const char letter = state[link];
    if (letter == 'g' || letter == 's' || letter == 'o') left_out.insert("right of way");
    const Light light = letter == 'r' || letter == 'R' || letter == 'u' ? Light::stop
                        : letter == 'y' || letter == 'Y'                ? Light::amber
                                                                        : Light::go;
    signal.phases.push_back({sumo_time(file, phase, "duration"), light});

    // Only actuated signals choose among several.
    const auto named = words_of(phase.attribute("next").value());
    const std::int64_t first =
        named.empty() ? -1 : parse_number<std::int64_t>(named[0]).value_or(INT64_MAX);
    if (first >= static_cast<std::int64_t>(count))
      throw file.fault(phase,
                       fmt::format("has a 'next' that is none of the phases 0 to {}", count - 1));
    const std::size_t in_turn = signal.phases.size() % count;
    jumps = next.emplace_back(first < 0 ? in_turn : first) != in_turn || jumps;
  }
  if (jumps && duration_of(signal.phases) > 0) signal = following(signal, next);
  if (duration_of(signal.phases) < 0.001) throw file.fault(program, "has no phase that lasts");
  if (duration_of(signal.lead_in) > 2e6)
    throw file.fault(program, "takes longer to reach its cycle than the limit of 2,000,000 s");
  return signal;
}

}  // namespace throng::detail
