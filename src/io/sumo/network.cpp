#include "io/text/numbers.hpp"
#include "io/text/text_file.hpp"
#include "reading.hpp"

#include <fmt/format.h>

namespace throng::detail {
namespace {

/// Reads a .net.xml into a RoadNetwork.
class NetworkReader {
 public:
  NetworkReader(const std::string& path, SumoReading& reading)
      : file_(path), reading_(reading), network_(reading.scenario.network) {}

  void read() {
    const pugi::xml_node net = file_.root();
    if (std::string_view(net.name()) != "net")
      throw file_.fault(net,
                        "is not a SUMO network, which starts with <net>; netconvert makes one");
    for (const pugi::xml_node type : net.children("type")) read_class_limits(type);
    for (const pugi::xml_node node : net.children()) {
      if (node.type() == pugi::node_element &&
          !is_among(node.name(), {"location", "type", "edge", "tlLogic", "junction", "connection",
                                  "roundabout", "param"}))
        reading_.scenario.not_modelled.insert(fmt::format("<{}>", excerpt(node.name())));
    }
    for (const pugi::xml_node edge : net.children("edge")) read_edge(edge);
    if (network_.edges.empty()) throw file_.fault(net, "has no edges");
    // Of several programs for one junction, SUMO runs the last.
    for (const pugi::xml_node program : net.children("tlLogic")) {
      pugi::xml_node& last = programs_[std::string(file_.text(program, "id"))];
      if (!last.empty() && std::string_view(last.attribute("programID").value()) ==
                               program.attribute("programID").value())
        throw file_.fault(program, "is defined twice with one programID");
      last = program;
    }
    for (const pugi::xml_node connection : net.children("connection")) read_connection(connection);
  }

 private:
  void read_class_limits(pugi::xml_node type) {
    for (const pugi::xml_node limit : type.children("restriction")) {
      class_limits_[std::string(file_.text(type, "id"))].push_back(
          {reading_.class_named(file_.text(limit, "vClass")), speed_of(limit)});
    }
  }

  float speed_of(pugi::xml_node node) const {
    return std::max(0.01F, static_cast<float>(file_.number(node, "speed", 0, 1e6)));
  }

  void read_edge(pugi::xml_node node) {
    const std::string name(file_.text(node, "id"));
    const std::string_view function = node.attribute("function").value();
    if (function == "internal" || function == "crossing" || function == "walkingarea") {
      inner_edges_.insert(name);
      for (const pugi::xml_node lane : node.children("lane"))
        inner_lanes_[lane.attribute("id").value()] = permissions_of(lane);
      reading_.scenario.not_modelled.insert("the insides of junctions");
      return;
    }
    const auto edge = static_cast<Index>(network_.edges.size());
    if (!reading_.edges.emplace(name, edge).second) throw file_.fault(node, "is defined twice");
    const auto first_lane = static_cast<Index>(network_.lanes.size());
    reading_.note_unknown(node, {"from", "to", "priority", "type", "function", "spreadType",
                                 "length", "distance", "lane"});
    for (const pugi::xml_node lane : node.children("lane")) {
      reading_.note_unknown(lane, {"index", "speed", "length", "allow", "disallow", "type"});
      network_.lanes.push_back(
          {edge,
           static_cast<float>(file_.number(lane, "length", 0, RoadNetwork::longest_lane)),
           speed_of(lane),
           shape_of(lane),
           {},
           permissions_of(lane),
           class_limits_[node.attribute("type").value()]});
    }
    const Index lanes = static_cast<Index>(network_.lanes.size()) - first_lane;
    if (lanes == 0) throw file_.fault(node, "has no <lane>");
    if (lanes > 1) reading_.scenario.not_modelled.insert("lane changes along an edge");
    network_.edges.push_back({name, first_lane, lanes});
  }

  std::vector<Vec2f> shape_of(pugi::xml_node lane) const {
    std::vector<Vec2f> shape;
    for (const std::string_view point : words_of(lane.attribute("shape").value())) {
      const auto numbers = words_of(point, ",");
      const auto at = [&](std::size_t i) {
        return i < numbers.size() ? parse_number<float>(numbers[i]).value_or(NAN) : NAN;
      };
      if (!(std::abs(at(0)) < 1e12 && std::abs(at(1)) < 1e12))
        throw file_.fault(
            lane, fmt::format("has '{}' in its shape, which is no point x,y", excerpt(point)));
      shape.push_back({at(0), at(1)});
    }
    return shape;
  }

  VehicleClasses permissions_of(pugi::xml_node lane) {
    const auto listed = [&](const char* attribute) {
      VehicleClasses classes = 0;
      for (const std::string_view name : words_of(lane.attribute(attribute).value()))
        classes |= reading_.class_named(name);
      return classes;
    };
    return listed("allow") != 0 ? listed("allow") : ~listed("disallow");
  }

  void read_connection(pugi::xml_node node) {
    const auto edge_at = [&](const char* end) {
      const std::string_view name = file_.text(node, end);
      if (inner_edges_.count(name) != 0) return none;
      const auto known = reading_.edges.find(name);
      if (known != reading_.edges.end()) return known->second;
      throw file_.fault(
          node, fmt::format("names the edge '{}', which the network does not have", excerpt(name)));
    };
    const Index from = edge_at("from"), to = edge_at("to");
    if (from == none || to == none) return;
    const RoadNetwork::Edge& edge = network_.edges[from];
    const auto lane = static_cast<Index>(file_.number(node, "fromLane", 0, edge.lanes - 1));
    const RoadNetwork::Edge& next = network_.edges[to];
    const auto next_lane = static_cast<Index>(file_.number(node, "toLane", 0, next.lanes - 1));
    reading_.note_unknown(node, {"from", "to", "fromLane", "toLane", "via", "tl", "linkIndex",
                                 "dir", "state", "allow", "disallow", "uncontrolled", "type"});
    VehicleClasses allowed =
        permissions_of(node) & network_.lanes[next.first_lane + next_lane].allowed;
    if (const auto via = inner_lanes_.find(node.attribute("via").value());
        via != inner_lanes_.end())
      allowed &= via->second;
    network_.lanes[edge.first_lane + lane].exits.push_back(
        {to, read_signal(node), next.first_lane + next_lane, allowed});
    if (node.attribute("tl").empty() && std::string_view(node.attribute("state").value()) != "M")
      reading_.scenario.not_modelled.insert("right of way");
  }

  Index read_signal(pugi::xml_node connection) {
    if (connection.attribute("tl").empty()) return none;
    const auto known = programs_.find(file_.text(connection, "tl"));
    const double link = file_.number(connection, "linkIndex", -1, 1e6);
    if (known == programs_.end() || link < 0) {
      reading_.scenario.not_modelled.insert("signals without a program, such as at railways");
      return none;
    }
    network_.signals.push_back(read_sumo_signal(file_, known->second, connection,
                                                static_cast<std::size_t>(link), reading_));

    return static_cast<Index>(network_.signals.size()) - 1;
  }

  XmlFile file_;
  SumoReading& reading_;
  RoadNetwork& network_;
  std::set<std::string, std::less<>> inner_edges_;
  ByName<VehicleClasses> inner_lanes_;
  /// By the type of an edge.
  ByName<std::vector<RoadNetwork::ClassLimit>> class_limits_;
  ByName<pugi::xml_node> programs_;
};

}  // namespace

void read_sumo_network(const std::string& path, SumoReading& reading) {
  NetworkReader(path, reading).read();
}

}  // namespace throng::detail
