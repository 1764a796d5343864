// What the readers of SUMO's networks and routes share.
#pragma once

#include <throng/io/sumo.hpp>

#include "io/text/xml_file.hpp"

#include <algorithm>
#include <map>

namespace throng::detail {

template <class T>
using ByName = std::map<std::string, T, std::less<>>;

inline bool is_among(std::string_view name, std::initializer_list<std::string_view> names) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

/// A scenario as far as it has been read, with its names.
struct SumoReading {
  SumoScenario scenario;
  ByName<Index> edges;
  ByName<VehicleClasses> classes;

  /// The bit of a class, which it gets when it is first named.
  VehicleClasses class_named(std::string_view name);
  /// Notes the attributes and children of `node` that are not among `known`, and change SUMO's
  /// result.
  void note_unknown(pugi::xml_node node, std::initializer_list<std::string_view> known);
};

void read_sumo_network(const std::string& path, SumoReading& reading);
/// The light that a <tlLogic> shows to the `link` of a connection.
RoadNetwork::Signal read_sumo_signal(const XmlFile& file, pugi::xml_node program,
                                     pugi::xml_node connection, std::size_t link,
                                     SumoReading& reading);
void read_sumo_routes(const std::vector<std::string>& paths, RandomStream stream, double until,
                      SumoReading& reading);

/// An attribute in seconds, as [days:]hours:minutes:seconds, or as "begin", which is 0.
double sumo_time(const XmlFile& file, pugi::xml_node node, const char* name,
                 std::optional<double> otherwise = {}, double earliest = 0);

}  // namespace throng::detail
