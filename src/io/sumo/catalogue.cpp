#include "catalogue.hpp"

#include "io/text/numbers.hpp"
#include "io/text/text_file.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace throng::detail {
namespace {

using Tickets = std::vector<std::pair<Index, double>>;

/// Every file has the first three, whose numbers are part of the state.
constexpr std::pair<std::string_view, std::string_view> default_types[] = {
    {"DEFAULT_VEHTYPE", "passenger"},  {"DEFAULT_BIKETYPE", "bicycle"},
    {"DEFAULT_TAXITYPE", "taxi"},      {"DEFAULT_RAILTYPE", "rail"},
    {"DEFAULT_PEDTYPE", "pedestrian"}, {"DEFAULT_CONTAINERTYPE", "container"}};

double total_weight(const Tickets& tickets) {
  double total = 0;
  for (const auto& ticket : tickets) total += ticket.second;
  return total;
}

/// A member of a distribution, which may be one itself, with `weight` in all.
void add_member(Tickets& tickets, const Tickets& member, double weight) {
  for (const auto& [number, own] : member)
    tickets.emplace_back(number, member.size() == 1 ? weight : weight * own / total_weight(member));
}

/// The attribute `probabilities`, with an entry for each of the members that `list` names.
std::vector<std::optional<double>> listed_weights(const XmlFile& file, pugi::xml_node node,
                                                  const char* list) {
  const std::size_t members = words_of(node.attribute(list).value()).size();
  std::vector<std::optional<double>> weights;
  for (const std::string_view word : words_of(node.attribute("probabilities").value())) {
    const double weight = parse_number<double>(word).value_or(NAN);
    if (!(weight >= 0 && weight <= 1e12))
      throw file.fault(node, fmt::format("has the probability '{}'; it must be a number from 0 on",
                                         excerpt(word)));
    weights.emplace_back(weight);
  }
  if (!weights.empty() && weights.size() != members)
    throw file.fault(node,
                     fmt::format("has {} probabilities for {} {}", weights.size(), members, list));
  weights.resize(members);
  return weights;
}

void check_distribution(const XmlFile& file, pugi::xml_node node, const Tickets& tickets,
                        const char* members) {
  if (tickets.empty()) throw file.fault(node, fmt::format("has no {}", members));
  if (!(total_weight(tickets) > 0)) throw file.fault(node, "has only probabilities of 0");
  if (tickets.size() > 1000000)
    throw file.fault(node, "has more members than the limit of a million");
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

Index draw_from(const Tickets& lottery, Random& random) {
  if (lottery.size() == 1) return lottery[0].first;
  double left = total_weight(lottery) * random.uniform<double>();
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
  for (int i = 0; i < 3; ++i) add_default_type(default_types[i].first);
}

void SumoCatalogue::add_default_type(std::string_view name) {
  for (const auto& [own_name, class_name] : default_types) {
    if (own_name != name || types_.by_name.count(name) > 0) continue;
    const VehicleClass* own = vehicle_class_named(class_name);
    types_.by_name[std::string(name)] = {
        {add_type(own->usual, {own, own->usual.top_speed, own->desired_speed}), 1}};
  }
}

const SumoCatalogue::Lottery& SumoCatalogue::type_named(std::string_view name, const XmlFile& file,
                                                        pugi::xml_node node) {
  add_default_type(name);
  return look_up(types_.by_name, name, "type", file, node);
}

void SumoCatalogue::Definitions::add(const XmlFile& file, pugi::xml_node node,
                                     const Lottery& lottery, bool settles) {
  const std::string name(file.text(node, "id"));
  if (settled.count(name) > 0 && settles) throw file.fault(node, "is defined twice");
  if (settled.count(name) == 0) by_name[name] = lottery;
  if (settles) settled.insert(name);
}

bool SumoCatalogue::define(const XmlFile& file, pugi::xml_node node) {
  if (is_called(node, "vType") || is_called(node, "vtype") ||
      is_called(node, "vTypeDistribution")) {
    read_types(file, node);
  } else if (is_called(node, "route") || is_called(node, "routeDistribution")) {
    read_paths(file, node, true);
  } else {
    return false;
  }
  return true;
}

Index SumoCatalogue::add_type(Demand::VehicleType type, const TypeFacts& facts) {
  type.top_speed = min(facts.most_speed, facts.desired_speed);
  reading_.scenario.demand.types.push_back(type);
  type_facts_.push_back(facts);
  return static_cast<Index>(type_facts_.size()) - 1;
}

Index SumoCatalogue::add_type(const XmlFile& file, pugi::xml_node node) {
  reading_.note_unknown(node, {"vClass", "refId", "accel", "decel", "tau", "minGap", "length",
                               "maxSpeed", "desiredMaxSpeed", "probability"});
  const std::string_view class_name = trimmed(node.attribute("vClass").as_string("passenger"));
  const VehicleClass* own = vehicle_class_named(class_name);
  if (own == nullptr)
    throw file.fault(
        node, fmt::format("has the vClass '{}', which SUMO does not know", excerpt(class_name)));
  Demand::VehicleType usual = own->usual;
  TypeFacts facts{own, usual.top_speed, own->desired_speed};
  if (!node.attribute("refId").empty()) {
    const Lottery& parent = type_named(file.text(node, "refId"), file, node);
    if (parent.size() > 1) throw file.fault(node, "cannot take its values from a distribution");
    usual = reading_.scenario.demand.types[parent[0].first];
    facts = type_facts_[parent[0].first];
    if (!node.attribute("vClass").empty()) facts.vehicle_class = own;
  }
  const auto read = [&](const char* name, double low, float otherwise) {
    return static_cast<float>(file.number(node, name, low, 10000, otherwise));
  };
  // For these two, SUMO keeps the meaning that maxSpeed had before there was a desiredMaxSpeed.
  if (is_among(facts.vehicle_class->name, {"bicycle", "pedestrian"}))
    facts.desired_speed = read("maxSpeed", 0.01, facts.desired_speed);
  facts.most_speed = read("maxSpeed", 0.01, facts.most_speed);
  facts.desired_speed = read("desiredMaxSpeed", 0.01, facts.desired_speed);
  return add_type({read("accel", 0.01, usual.acceleration), read("decel", 0.01, usual.deceleration),
                   read("tau", 0, usual.headway), read("minGap", 0, usual.standing_gap),
                   read("length", 0.01, usual.length), 0},
                  facts);
}

SumoCatalogue::Lottery SumoCatalogue::read_types(const XmlFile& file, pugi::xml_node node) {
  // A single type brings its own probability along.
  const auto weight_of = [](const Lottery& member) {
    return member.size() == 1 ? member[0].second : 1;
  };
  Lottery lottery;
  if (is_called(node, "vTypeDistribution")) {
    reading_.note_unknown(node, {"vTypes", "probabilities", "vType", "vtype"});
    const auto names = words_of(node.attribute("vTypes").value());
    const auto weights = listed_weights(file, node, "vTypes");
    for (std::size_t i = 0; i < names.size(); ++i) {
      const Lottery& member = type_named(names[i], file, node);
      add_member(lottery, member, weights[i].value_or(weight_of(member)));
    }
    for (const pugi::xml_node child : node.children()) {
      if (!is_called(child, "vType") && !is_called(child, "vtype")) continue;
      const bool refers = child.attribute("id").empty() && !child.attribute("refId").empty();
      if (refers) reading_.note_unknown(child, {"refId", "probability"});
      const Lottery member =
          refers ? type_named(file.text(child, "refId"), file, child) : read_types(file, child);
      add_member(lottery, member, file.number(child, "probability", 0, 1e12, weight_of(member)));
    }
    check_distribution(file, node, lottery, "types");
    if (lottery.size() == 1) lottery[0].second = 1;
  } else {
    lottery = {{add_type(file, node), file.number(node, "probability", 0, 1e12, 1)}};
  }
  types_.add(file, node, lottery, true);
  return lottery;
}

Index SumoCatalogue::add_path(std::vector<std::string> edges) {
  const auto [entry, is_new] =
      path_numbers_.emplace(std::move(edges), static_cast<Index>(path_edges_.size()));
  if (is_new) path_edges_.push_back(&entry->first);
  return entry->second;
}

SumoCatalogue::Lottery SumoCatalogue::read_paths(const XmlFile& file, pugi::xml_node node,
                                                 bool is_named) {
  Lottery lottery;
  if (is_called(node, "routeDistribution")) {
    reading_.note_unknown(node, {"routes", "probabilities", "route", "last"});
    const auto names = words_of(node.attribute("routes").value());
    const auto weights = listed_weights(file, node, "routes");
    for (std::size_t i = 0; i < names.size(); ++i)
      add_member(lottery, look_up(paths_.by_name, names[i], "route", file, node),
                 weights[i].value_or(1));
    for (const pugi::xml_node member : node.children("route"))
      add_member(lottery, read_paths(file, member, false),
                 file.number(member, "probability", 0, 1e12, 1));
    check_distribution(file, node, lottery, "routes");
  } else {
    reading_.note_unknown(node,
                          {"edges", "refId", "probability", "cost", "exitTimes", "routeLength"});
    lottery = node.attribute("refId").empty()
                  ? Lottery{{add_path(names_in(node.attribute("edges").value())), 1}}
                  : look_up(paths_.by_name, file.text(node, "refId"), "route", file, node);
  }
  if (!node.attribute("id").empty()) paths_.add(file, node, lottery, is_named);
  return lottery;
}

Demand::Trip SumoCatalogue::draw_trip(const XmlFile& file, pugi::xml_node node, Random& random) {
  const std::string_view type_name = trimmed(node.attribute("type").as_string("DEFAULT_VEHTYPE"));
  const Index type = draw_from(type_named(type_name, file, node), random);
  const pugi::xml_node own =
      node.child("route").empty() ? node.child("routeDistribution") : node.child("route");
  const bool complete = !own.empty() || !node.attribute("route").empty();
  Index path = none;
  if (!own.empty()) {
    path = draw_from(read_paths(file, own, false), random);
  } else if (complete) {
    path =
        draw_from(look_up(paths_.by_name, file.text(node, "route"), "route", file, node), random);
  } else if (is_called(node, "flow") && !node.attribute("from").empty()) {
    path = add_path(
        names_in(fmt::format("{} {} {}", file.text(node, "from"), node.attribute("via").value(),
                             node.attribute("to").value())));
  } else {
    throw file.fault(node,
                     "has no route. Route it first: duarouter -n NETWORK.net.xml -r THIS_FILE -o "
                     "routed.rou.xml");
  }
  return {0, route_along(file, node, path, type, complete), type};
}

Index SumoCatalogue::route_along(const XmlFile& file, pugi::xml_node vehicle, Index path,
                                 Index type, bool complete) {
  const VehicleClasses vehicles = reading_.class_named(type_facts_[type].vehicle_class->name);
  const float top_speed = reading_.scenario.demand.types[type].top_speed;
  std::vector<Demand::Route>& routes = reading_.scenario.demand.routes;
  const auto [known, is_new] = routes_.emplace(std::tuple(path, vehicles, complete ? 0 : top_speed),
                                               static_cast<Index>(routes.size()));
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
    const std::vector<Index> way =
        fastest_route(network, edges.back(), edge->second, vehicles, top_speed);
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
  if (!complete)
    known->second =
        found_routes_.emplace(std::tuple(path, vehicles, edges), known->second).first->second;
  if (known->second == std::ssize(routes)) routes.push_back({std::move(edges), vehicles});
  return known->second;
}

}  // namespace throng::detail
