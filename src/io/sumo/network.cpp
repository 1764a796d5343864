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
    for (const pugi::xml_node edge : net.children("edge")) read_edge(edge);
    if (network_.edges.empty()) throw file_.fault(net, "has no edges");
    // Of several programs for one junction, SUMO runs the last.
    for (const pugi::xml_node program : net.children("tlLogic"))
      programs_[std::string(file_.text(program, "id"))] = program;
    for (const pugi::xml_node connection : net.children("connection")) read_connection(connection);
  }

 private:
  void read_edge(pugi::xml_node node) {
    const std::string name(file_.text(node, "id"));
    const std::string_view function = node.attribute("function").value();
    if (function == "internal" || function == "crossing" || function == "walkingarea") {
      inner_edges_.insert(name);
      reading_.scenario.not_modelled.insert("the insides of junctions");
      return;
    }
    const auto edge = static_cast<Index>(network_.edges.size());
    if (!reading_.edges.emplace(name, edge).second) throw file_.fault(node, "is defined twice");
    const auto first_lane = static_cast<Index>(network_.lanes.size());
    for (const pugi::xml_node lane : node.children("lane")) {
      network_.lanes.push_back(
          {edge,
           static_cast<float>(file_.number(lane, "length", 0, RoadNetwork::longest_lane)),
           std::max(0.01F, static_cast<float>(file_.number(lane, "speed", 0, 1e6))),
           shape_of(lane),
           {},
           permissions_of(lane)});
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
    network_.lanes[edge.first_lane + lane].exits.push_back(
        {to, read_signal(node), next.first_lane + next_lane});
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
    const pugi::xml_node program = known->second;
    if (std::string_view(program.attribute("type").as_string("static")) != "static")
      reading_.scenario.not_modelled.insert("actuated signals (they run on fixed times)");
    RoadNetwork::Signal signal{{}, file_.number(program, "offset", -1e9, 1e9, 0)};
    double cycle = 0;
    for (const pugi::xml_node phase : program.children("phase")) {
      const std::string_view state = file_.text(phase, "state");
      if (static_cast<std::size_t>(link) >= state.size())
        throw file_.fault(phase, fmt::format("has no light for the linkIndex {} of line {}", link,
                                             file_.line_of(connection)));
      const char letter = state[static_cast<std::size_t>(link)];
      const Light light = letter == 'r' || letter == 'R' || letter == 'u' ? Light::stop
                          : letter == 'y' || letter == 'Y'                ? Light::amber
                                                                          : Light::go;
      signal.phases.push_back({sumo_time(file_, phase, "duration"), light});
      cycle += signal.phases.back().duration;
    }
    if (cycle < 0.001) throw file_.fault(program, "has no phase that lasts");
    network_.signals.push_back(std::move(signal));
    return static_cast<Index>(network_.signals.size()) - 1;
  }

  XmlFile file_;
  SumoReading& reading_;
  RoadNetwork& network_;
  std::set<std::string, std::less<>> inner_edges_;
  ByName<pugi::xml_node> programs_;
};

}  // namespace

void read_sumo_network(const std::string& path, SumoReading& reading) {
  NetworkReader(path, reading).read();
}

}  // namespace throng::detail
