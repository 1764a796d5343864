// What the readers of SUMO's networks and routes share.
#pragma once

#include <throng/io/sumo.hpp>

#include "io/text/xml_file.hpp"

#include <map>

namespace throng::detail {

template <class T>
using ByName = std::map<std::string, T, std::less<>>;

/// A scenario as far as it has been read, with its names.
struct SumoReading {
  SumoScenario scenario;
  ByName<Index> edges;
  ByName<VehicleClasses> classes;

  /// The bit of a class, which it gets when it is first named.
  VehicleClasses class_named(std::string_view name);
};

void read_sumo_network(const std::string& path, SumoReading& reading);
void read_sumo_routes(const std::vector<std::string>& paths, RandomStream stream,
                      SumoReading& reading);

/// An attribute in seconds, or as [days:]hours:minutes:seconds.
double sumo_time(const XmlFile& file, pugi::xml_node node, const char* name,
                 std::optional<double> otherwise = {});

}  // namespace throng::detail
