#include "catalogue.hpp"

#include "io/text/text_file.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace throng::detail {
namespace {

/// SUMO's defaults for a class.
Demand::VehicleType usual_type(std::string_view vehicle_class) {
  static const ByName<Demand::VehicleType> usual = {
      {"truck", {1.3F, 4, 1, 2.5F, 7.1F, 36.11F}},
      {"trailer", {1.1F, 4, 1, 2.5F, 16.5F, 36.11F}},
      {"bus", {1.2F, 4, 1, 2.5F, 12, 27.78F}},
      {"coach", {2, 4, 1, 2.5F, 14, 27.78F}},
      {"tram", {1, 3, 1, 2.5F, 22, 22.22F}},
      {"delivery", {2.6F, 4.5F, 1, 2.5F, 6.5F, 55.56F}},
      {"bicycle", {1.2F, 3, 1, 0.5F, 1.6F, 5.56F}},
      {"motorcycle", {6, 10, 1, 2.5F, 2.2F, 55.56F}},
      {"moped", {1.1F, 7, 1, 2.5F, 2.1F, 16.67F}},
      {"pedestrian", {1.5F, 2, 1, 0.25F, 0.215F, 1.39F}}};
  const auto known = usual.find(vehicle_class);
  return known != usual.end() ? known->second : Demand::VehicleType{2.6F, 4.5F, 1, 2.5F, 5, 55.56F};
}

template <class Lottery>
const Lottery& look_up(const ByName<Lottery>& defined, std::string_view name, const char* kind,
                       const XmlFile& file, pugi::xml_node node) {
  const auto known = defined.find(name);
  if (known != defined.end()) return known->second;
  throw file.fault(
      node,
      fmt::format("has the {} '{}', which no file defines; give that file with the routes too",
                  kind, excerpt(name)));
}

Index draw_from(const std::vector<std::pair<Index, double>>& lottery, Random& random) {
  if (lottery.size() == 1) return lottery[0].first;
  double left = 0;
  for (const auto& ticket : lottery) left += ticket.second;
  left *= random.uniform<double>();
  for (const auto& [number, weight] : lottery) {
    if ((left -= weight) < 0) return number;
  }
  return lottery.back().first;
}

std::vector<std::string> names_in(std::string_view list) {
  const auto words = words_of(list);
  return {words.begin(), words.end()};
}

bool is_called(pugi::xml_node node, std::string_view name) { return node.name() == name; }

}  // namespace

SumoCatalogue::SumoCatalogue(SumoReading& reading) : reading_(reading) {
  for (const auto& [name, vehicle_class] : {std::pair{"DEFAULT_VEHTYPE", "passenger"},
                                            {"DEFAULT_BIKETYPE", "bicycle"},
                                            {"DEFAULT_TAXITYPE", "taxi"}}) {
    types_[name] = {{static_cast<Index>(class_of_type_.size()), 1}};
    class_of_type_.push_back(reading_.class_named(vehicle_class));
    reading_.scenario.demand.types.push_back(usual_type(vehicle_class));
  }
}

void SumoCatalogue::note_unknown(pugi::xml_node node,
                                 std::initializer_list<std::string_view> known) {
  const auto is_known = [&](std::string_view name) {
    constexpr std::string_view for_show[] = {"id",    "color",  "guiShape", "osgFile", "imgFile",
                                             "width", "height", "param",    ""};
    return std::count(known.begin(), known.end(), name) +
               std::count(std::begin(for_show), std::end(for_show), name) >
           0;
  };
  std::set<std::string>& left_out = reading_.scenario.not_modelled;
  for (const pugi::xml_attribute attribute : node.attributes()) {
    if (!is_known(attribute.name())) left_out.insert(excerpt(attribute.name()));
  }
  for (const pugi::xml_node child : node.children()) {
    if (!is_known(child.name())) left_out.insert(fmt::format("<{}>", excerpt(child.name())));
  }
}

bool SumoCatalogue::define(const XmlFile& file, pugi::xml_node node) {
  if (is_called(node, "vType") || is_called(node, "vtype") ||
      is_called(node, "vTypeDistribution")) {
    read_types(file, node);
  } else if (is_called(node, "route") || is_called(node, "routeDistribution")) {
    read_paths(file, node);
  } else {
    return false;
  }
  return true;
}

Index SumoCatalogue::add_type(const XmlFile& file, pugi::xml_node node) {
  note_unknown(node,
               {"vClass", "accel", "decel", "tau", "minGap", "length", "maxSpeed", "probability"});
  const std::string_view vehicle_class = node.attribute("vClass").as_string("passenger");
  const Demand::VehicleType usual = usual_type(vehicle_class);
  const auto read = [&](const char* name, double low, float otherwise) {
    return static_cast<float>(file.number(node, name, low, 10000, otherwise));
  };
  reading_.scenario.demand.types.push_back(
      {read("accel", 0.01, usual.acceleration), read("decel", 0.01, usual.deceleration),
       read("tau", 0, usual.headway), read("minGap", 0, usual.standing_gap),
       read("length", 0.01, usual.length), read("maxSpeed", 0.01, usual.top_speed)});
  class_of_type_.push_back(reading_.class_named(vehicle_class));
  return static_cast<Index>(class_of_type_.size()) - 1;
}

SumoCatalogue::Lottery SumoCatalogue::read_types(const XmlFile& file, pugi::xml_node node) {
  Lottery lottery;
  if (is_called(node, "vTypeDistribution")) {
    for (const std::string_view name : words_of(node.attribute("vTypes").value()))
      lottery.push_back(look_up(types_, name, "type", file, node).front());
    for (const pugi::xml_node member : node.children("vType"))
      lottery.push_back(read_types(file, member).front());
    if (lottery.empty()) throw file.fault(node, "has no types");
  } else {
    lottery = {{add_type(file, node), file.number(node, "probability", 0, 1e12, 1)}};
  }
  return types_[std::string(file.text(node, "id"))] = lottery;
}

Index SumoCatalogue::add_path(std::vector<std::string> edges) {
  const auto [entry, is_new] =
      path_numbers_.emplace(std::move(edges), static_cast<Index>(path_edges_.size()));
  if (is_new) path_edges_.push_back(&entry->first);
  return entry->second;
}

SumoCatalogue::Lottery SumoCatalogue::read_paths(const XmlFile& file, pugi::xml_node node) {
  Lottery lottery;
  if (is_called(node, "routeDistribution")) {
    for (const std::string_view name : words_of(node.attribute("routes").value()))
      lottery.push_back(look_up(paths_, name, "route", file, node).front());
    for (const pugi::xml_node member : node.children("route"))
      lottery.push_back(read_paths(file, member).front());
    if (lottery.empty()) throw file.fault(node, "has no routes");
  } else {
    note_unknown(node, {"edges", "refId", "probability", "cost", "exitTimes"});
    const Index path =
        node.attribute("refId").empty()
            ? add_path(names_in(node.attribute("edges").value()))
            : look_up(paths_, file.text(node, "refId"), "route", file, node).front().first;
    lottery = {{path, file.number(node, "probability", 0, 1e12, 1)}};
  }
  if (!node.attribute("id").empty()) paths_[std::string(file.text(node, "id"))] = lottery;
  return lottery;
}

Demand::Trip SumoCatalogue::draw_trip(const XmlFile& file, pugi::xml_node node, Random& random) {
  const std::string_view type_name = trimmed(node.attribute("type").as_string("DEFAULT_VEHTYPE"));
  const Index type = draw_from(look_up(types_, type_name, "type", file, node), random);
  const pugi::xml_node own =
      node.child("route").empty() ? node.child("routeDistribution") : node.child("route");
  const bool complete = !own.empty() || !node.attribute("route").empty();
  Index path = none;
  if (!own.empty()) {
    path = draw_from(read_paths(file, own), random);
  } else if (complete) {
    path = draw_from(look_up(paths_, file.text(node, "route"), "route", file, node), random);
  } else if (is_called(node, "flow") && !node.attribute("from").empty()) {
    path = add_path(names_in(fmt::format("{} {} {}", file.text(node, "from"),
                                         node.attribute("via").value(), file.text(node, "to"))));
  } else {
    throw file.fault(node,
                     "has no route. Route it first: duarouter -n NETWORK.net.xml -r THIS_FILE -o "
                     "routed.rou.xml");
  }
  return {0, route_along(file, node, path, class_of_type_[type], complete), type};
}

Index SumoCatalogue::route_along(const XmlFile& file, pugi::xml_node vehicle, Index path,
                                 VehicleClasses vehicles, bool complete) {
  std::vector<Demand::Route>& routes = reading_.scenario.demand.routes;
  const auto [known, is_new] =
      routes_.emplace(std::tuple(path, vehicles, complete), static_cast<Index>(routes.size()));
  if (!is_new) return known->second;

  const RoadNetwork& network = reading_.scenario.network;
  const auto broken = [&](const std::string& cause) {
    return file.fault(vehicle, "has a broken route: " + cause);
  };
  const auto name_of = [&](Index edge) { return excerpt(network.edges[edge].name); };
  std::vector<Index> edges;
  for (const std::string& name : *path_edges_[path]) {
    const auto edge = reading_.edges.find(name);
    if (edge == reading_.edges.end())
      throw broken(fmt::format("the network has no edge '{}'", excerpt(name)));
    if (complete || edges.empty()) {
      edges.push_back(edge->second);
      continue;
    }
    const std::vector<Index> way = fastest_route(network, edges.back(), edge->second, vehicles);
    if (way.empty())
      throw broken(fmt::format("no way leads it from edge '{}' to edge '{}'", name_of(edges.back()),
                               excerpt(name)));
    edges.insert(edges.end(), way.begin() + 1, way.end());
  }
  if (edges.empty()) throw broken("it has no edges");
  for (std::size_t i = 0; i < edges.size(); ++i) {
    const RoadNetwork::Edge& edge = network.edges[edges[i]];
    bool allowed = false, leads_on = i + 1 == edges.size();
    for (Index lane = edge.first_lane; lane < edge.first_lane + edge.lanes; ++lane) {
      allowed = allowed || (network.lanes[lane].allowed & vehicles) != 0;
      leads_on = leads_on || network.exit(lane, edges[i + 1], vehicles) != nullptr;
    }
    if (!allowed)
      throw broken(fmt::format("no lane of edge '{}' allows its class", name_of(edges[i])));
    if (!leads_on)
      throw broken(fmt::format("no lane that it may use leads from edge '{}' to edge '{}'",
                               name_of(edges[i]), name_of(edges[i + 1])));
  }
  routes.push_back({std::move(edges), vehicles});
  return known->second;
}

}  // namespace throng::detail
