#include "reading.hpp"

#include "io/text/numbers.hpp"
#include "io/text/text_file.hpp"
#include "vehicle_classes.hpp"

#include <fmt/format.h>

namespace throng {
namespace detail {
namespace {

/// For show, for outputs that Throng does not have, or with the value that Throng has anyway.
bool changes_no_trip(pugi::xml_attribute attribute) {
  const std::string_view name = attribute.name(), text = attribute.value();
  const std::optional<double> number = parse_number<double>(text);
  return is_among(name,
                  {"id", "name", "color", "guiShape", "osgFile", "imgFile", "width", "height",
                   "shape", "customShape", "outlineShape", "emissionClass", "line",
                   "personCapacity", "containerCapacity", "personNumber", "containerNumber"}) ||
         (is_among(name, {"sigma", "speedDev", "endOffset", "repeat"}) && number == 0.0) ||
         (is_among(name, {"speedFactor", "scale", "friction"}) && number == 1.0) ||
         (name == "carFollowModel" && text == "IDM");
}

/// Most parameters are the user's own notes.
bool steers_sumo(std::string_view key) {
  return key.starts_with("has.") || key.starts_with("device.") ||
         key.find("Model.") != std::string_view::npos;
}

}  // namespace

void SumoReading::note_unknown(pugi::xml_node node, std::initializer_list<std::string_view> known) {
  for (const pugi::xml_attribute attribute : node.attributes()) {
    if (!is_among(attribute.name(), known) && !changes_no_trip(attribute))
      scenario.not_modelled.insert(excerpt(attribute.name()));
  }
  for (const pugi::xml_node child : node.children()) {
    const std::string_view name = child.name(), key = child.attribute("key").value();
    if (name == "param" && steers_sumo(key)) scenario.not_modelled.insert(excerpt(key));
    if (!name.empty() && name != "param" && !is_among(name, known))
      scenario.not_modelled.insert(fmt::format("<{}>", excerpt(name)));
  }
}

VehicleClasses SumoReading::class_named(std::string_view name) {
  if (name == "all" || name == "ignoring") return ~VehicleClasses{0};
  if (const VehicleClass* own = vehicle_class_named(name)) name = own->name;
  if (const auto known = classes.find(name); known != classes.end()) return known->second;
  if (classes.size() == 64)
    throw InputError(
        fmt::format("'{}' is one class of vehicles more than the limit of 64", excerpt(name)));
  return classes.emplace(name, VehicleClasses{1} << classes.size()).first->second;
}

double sumo_time(const XmlFile& file, pugi::xml_node node, const char* name,
                 std::optional<double> otherwise, double earliest) {
  // Any large number may stand for "never".
  const double latest = std::string_view(name) == "end" ? 1e30 : 1e9;
  const std::string_view text = trimmed(node.attribute(name).value());
  if (text == "begin") return 0;
  const double sign = text.starts_with('-') ? -1 : 1;
  const auto parts = words_of(text.substr(sign < 0 ? 1 : 0), ":");
  if (parts.size() != 3 && parts.size() != 4)
    return file.number(node, name, earliest, latest, otherwise);
  constexpr double units[] = {1, 60, 3600, 86400};
  double time = 0;
  for (std::size_t i = 0; i < parts.size(); ++i)
    time += sign * units[i] * parse_number<double>(parts[parts.size() - 1 - i]).value_or(NAN);
  return time >= earliest && time <= latest ? time : file.number(node, name, earliest, latest);
}

}  // namespace detail

SumoScenario read_sumo(const std::string& network, const std::vector<std::string>& routes,
                       RandomStream stream) {
  return read_sumo(network, routes, stream, INFINITY);
}

SumoScenario read_sumo(const std::string& network, const std::vector<std::string>& routes,
                       RandomStream stream, double until) {
  detail::SumoReading reading;
  detail::read_sumo_network(network, reading);
  detail::read_sumo_routes(routes, stream, until, reading);
  return std::move(reading.scenario);
}

}  // namespace throng
