#pragma once

#include "reading.hpp"

namespace throng::detail {

/// The vehicle types and routes that SUMO's route files define, and their distributions.
class SumoCatalogue {
 public:
  explicit SumoCatalogue(SumoReading& reading);

  /// Takes in `node` if it is such a definition.
  bool define(const XmlFile& file, pugi::xml_node node);

  /// Draws the type and the route of one vehicle of a <vehicle> or a <flow>.
  Demand::Trip draw_trip(const XmlFile& file, pugi::xml_node node, Random& random);

  /// Notes the attributes and children of `node` that are not among `known`, or only for show.
  void note_unknown(pugi::xml_node node, std::initializer_list<std::string_view> known);

 private:
  /// A type, or a list of edges, with its weight.
  using Lottery = std::vector<std::pair<Index, double>>;

  Lottery read_types(const XmlFile& file, pugi::xml_node node);
  Lottery read_paths(const XmlFile& file, pugi::xml_node node);
  Index add_type(const XmlFile& file, pugi::xml_node node);
  Index add_path(std::vector<std::string> edges);
  Index route_along(const XmlFile& file, pugi::xml_node vehicle, Index path,
                    VehicleClasses vehicles, bool complete);

  SumoReading& reading_;
  ByName<Lottery> types_, paths_;
  std::vector<VehicleClasses> class_of_type_;
  /// Edges by name, since only the vehicle that takes a broken route is to blame for it.
  std::map<std::vector<std::string>, Index> path_numbers_;
  std::vector<const std::vector<std::string>*> path_edges_;
  std::map<std::tuple<Index, VehicleClasses, bool>, Index> routes_;
};

}  // namespace throng::detail
