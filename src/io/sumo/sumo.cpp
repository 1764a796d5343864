#include "reading.hpp"

#include "io/text/numbers.hpp"
#include "io/text/text_file.hpp"

#include <fmt/format.h>

namespace throng {
namespace detail {

VehicleClasses SumoReading::class_named(std::string_view name) {
  if (name == "all" || name == "ignoring") return ~VehicleClasses{0};
  if (const auto known = classes.find(name); known != classes.end()) return known->second;
  if (classes.size() == 64)
    throw InputError(
        fmt::format("'{}' is one class of vehicles more than the limit of 64", excerpt(name)));
  return classes.emplace(name, VehicleClasses{1} << classes.size()).first->second;
}

double sumo_time(const XmlFile& file, pugi::xml_node node, const char* name,
                 std::optional<double> otherwise) {
  constexpr double latest = 1e9;
  const auto parts = words_of(node.attribute(name).value(), ":");
  if (parts.size() != 3 && parts.size() != 4) return file.number(node, name, 0, latest, otherwise);
  constexpr double units[] = {1, 60, 3600, 86400};
  double time = 0;
  for (std::size_t i = 0; i < parts.size(); ++i)
    time += units[i] * parse_number<double>(parts[parts.size() - 1 - i]).value_or(NAN);
  return time >= 0 && time <= latest ? time : file.number(node, name, 0, latest);
}

}  // namespace detail

SumoScenario read_sumo(const std::string& network, const std::vector<std::string>& routes,
                       RandomStream stream) {
  detail::SumoReading reading;
  detail::read_sumo_network(network, reading);
  detail::read_sumo_routes(routes, stream, reading);
  return std::move(reading.scenario);
}

}  // namespace throng
