#pragma once

#include "reading.hpp"
#include "vehicle_classes.hpp"

namespace throng::detail {

/// The vehicle types and routes that SUMO's route files define, and their distributions.
class SumoCatalogue {
 public:
  explicit SumoCatalogue(SumoReading& reading);

  /// Takes in `node` if it is such a definition.
  bool define(const XmlFile& file, pugi::xml_node node);

  /// Draws the type and the route of one vehicle of a <vehicle> or a <flow>.
  Demand::Trip draw_trip(const XmlFile& file, pugi::xml_node node, Random& random);

 private:
  /// A type, or a list of edges, with its weight.
  using Lottery = std::vector<std::pair<Index, double>>;

  /// Types or routes by name.
  struct Definitions {
    ByName<Lottery> by_name;
    /// Those that nothing may replace. SUMO's default types, and routes inside others, are not.
    std::set<std::string, std::less<>> settled;

    void add(const XmlFile& file, pugi::xml_node node, const Lottery& lottery, bool settles);
  };

  /// What SUMO knows of a type beyond what the driving needs.
  struct TypeFacts {
    const VehicleClass* vehicle_class;
    float most_speed, desired_speed;
  };

  void add_default_type(std::string_view name);
  const Lottery& type_named(std::string_view name, const XmlFile& file, pugi::xml_node node);
  Lottery read_types(const XmlFile& file, pugi::xml_node node);
  Lottery read_paths(const XmlFile& file, pugi::xml_node node, bool is_named);
  Index add_type(const XmlFile& file, pugi::xml_node node);
  Index add_type(Demand::VehicleType type, const TypeFacts& facts);
  Index add_path(std::vector<std::string> edges);
  Index route_along(const XmlFile& file, pugi::xml_node vehicle, Index path, Index type,
                    bool complete);

  SumoReading& reading_;
  Definitions types_, paths_;
  std::vector<TypeFacts> type_facts_;
  /// Edges by name, since only the vehicle that takes a broken route is to blame for it.
  std::map<std::vector<std::string>, Index> path_numbers_;
  std::vector<const std::vector<std::string>*> path_edges_;
  /// By path, class, and the top speed for which the gaps were filled or else 0.
  std::map<std::tuple<Index, VehicleClasses, float>, Index> routes_;
  /// Types of different speeds that take the same edges share a route.
  std::map<std::tuple<Index, VehicleClasses, std::vector<Index>>, Index> found_routes_;
};

}  // namespace throng::detail
