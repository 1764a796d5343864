#include "catalogue.hpp"
#include "io/text/numbers.hpp"
#include "io/text/text_file.hpp"

#include <fmt/format.h>

#include <deque>
#include <numeric>

namespace throng::detail {
namespace {

/// Reads the vehicles, trips and flows of route files into a Demand.
class TripReader {
 public:
  TripReader(SumoReading& reading, RandomStream stream, double until)
      : reading_(reading),
        catalogue_(reading),
        scenario_(reading.scenario),
        demand_(scenario_.demand),
        stream_(stream),
        until_(until) {}

  /// Definitions come first, so that the order of the files does not matter.
  void read(const std::deque<XmlFile>& files) {
    std::vector<std::pair<const XmlFile*, pugi::xml_node>> others;
    for (const XmlFile& file : files) {
      if (std::string_view(file.root().name()) == "net")
        throw file.fault(file.root(), "is a network, not a route file");
      for (const pugi::xml_node node : file.root().children()) {
        const auto take = [&](pugi::xml_node element) {
          if (element.type() == pugi::node_element && !catalogue_.define(file, element))
            others.emplace_back(&file, element);
        };
        if (!is_interval(node)) take(node);
        for (const pugi::xml_node member : is_interval(node) ? node : pugi::xml_node())
          take(member);
      }
    }
    find_horizon(others);
    for (const auto& [file, node] : others) read_element(*file, node);
    sort_by_departure();
  }

 private:
  static constexpr double day = 86400, most_trips = 2e7, fewest_trips = 5e5;

  /// When the vehicles of a flow depart.
  struct Flow {
    double begin, end, number, period, chance;
    bool has_rate, is_poisson;

    double trips_before(double time) const {
      if (number == 0 || period == INFINITY || time < begin) return 0;
      const double span = std::min(end, time) - begin;
      return period > 0 ? std::min(number, span / period) : has_rate && span == 0 ? 0 : number;
    }
  };

  static bool is_interval(pugi::xml_node node) {
    return std::string_view(node.name()) == "interval";
  }

  void read_element(const XmlFile& file, pugi::xml_node node) {
    const std::string_view kind = node.name();
    if (kind != "vehicle" && kind != "trip" && kind != "flow") {
      scenario_.not_modelled.insert(fmt::format("<{}>", excerpt(kind)));
      return;
    }
    // Flows and vehicles have a set of names each.
    const std::string_view id = file.text(node, "id");
    if (!(kind == "flow" ? flow_sizes_.emplace(id, 0).second : ids_.emplace(id).second))
      throw file.fault(node, "is defined twice");
    Random random(stream_, static_cast<Id>(ids_.size() + flow_sizes_.size()));
    kind == "flow" ? read_flow(file, node, random) : read_vehicle(file, node, random);
  }

  void read_vehicle(const XmlFile& file, pugi::xml_node node, Random& random) {
    Demand::Trip trip = catalogue_.draw_trip(file, node, random);
    trip.depart = sumo_time(file, node, "depart");
    const auto number = [&](const char* name) {
      return parse_number<float>(node.attribute(name).value()).value_or(-1);
    };
    if (trip.depart == 0 && number("departPos") >= 0) {
      trip.position =
          static_cast<float>(file.number(node, "departPos", 0, RoadNetwork::longest_lane));
      trip.speed = number("departSpeed") > 0
                       ? static_cast<float>(file.number(node, "departSpeed", 0, 1000))
                       : 0;
      reading_.note_unknown(node, {"type", "route", "routeDistribution", "depart", "departPos",
                                   number("departSpeed") >= 0 ? "departSpeed" : ""});
    } else {
      reading_.note_unknown(node, {"type", "route", "routeDistribution", "depart"});
    }
    add(trip, std::string(file.text(node, "id")));
    const std::string& name = demand_.names.back();
    const std::size_t dot = min(name.rfind('.'), name.size());
    const auto flow = flow_sizes_.find(name.substr(0, dot));
    if (flow != flow_sizes_.end() && dot < name.size() &&
        parse_number<Id>(name.substr(dot + 1)).value_or(no_id) < flow->second)
      throw file.fault(node, "has the name of a vehicle of a flow");
  }

  /// Flows that hardly end have too many trips to list. They are cut off at a time that depends on
  /// the files alone, unless the run goes on beyond that.
  void find_horizon(const std::vector<std::pair<const XmlFile*, pugi::xml_node>>& elements) {
    std::vector<Flow> flows;
    for (const auto& [file, node] : elements) {
      if (std::string_view(node.name()) == "flow") flows.push_back(flow_of(*file, node));
    }
    const auto trips_before = [&](double time) {
      double trips = 0;
      for (const Flow& flow : flows) trips += flow.trips_before(time);
      return trips;
    };
    if (trips_before(INFINITY) <= most_trips || until_ == INFINITY) return;
    double horizon = 1;
    while (trips_before(2 * horizon) <= fewest_trips) horizon *= 2;
    scenario_.horizon = std::max(horizon, until_ + 1);
  }

  static Flow flow_of(const XmlFile& file, pugi::xml_node node) {
    const pugi::xml_node interval = is_interval(node.parent()) ? node.parent() : pugi::xml_node();
    const auto has = [&](const char* name) { return !node.attribute(name).empty(); };
    const double begin = sumo_time(file, node, "begin", sumo_time(file, interval, "begin", 0));
    const double number = std::floor(file.number(node, "number", 0, 1e19, INFINITY));
    const char* hourly = has("perHour") ? "perHour" : "vehsPerHour";
    const bool has_rate = has("period") || has(hourly) || has("probability");
    if (!has_rate && !has("number"))
      throw file.fault(node, "needs a period, vehsPerHour, probability or number");
    const double end =
        sumo_time(file, node, "end",
                  sumo_time(file, interval, "end", has_rate && has("number") ? 1e9 : begin + day));
    if (end < begin) throw file.fault(node, "ends before it begins");

    // Departures are evenly spaced, or come at random: at any time, or on whole seconds.
    const std::string_view period_text = node.attribute("period").value();
    const bool poisson = period_text.starts_with("exp(") && period_text.ends_with(')');
    const double chance = file.number(node, "probability", 0, 1, 1);
    double period = (end - begin) / number;
    if (poisson) {
      period =
          1 / parse_number<double>(period_text.substr(4, period_text.size() - 5)).value_or(NAN);
    } else if (has_rate) {
      period = has("period") ? sumo_time(file, node, "period")
               : has(hourly) ? 3600 / file.number(node, hourly, 0, 1e12)
                             : 1 / chance;
    }
    if (number > 0 && !(period >= 0))
      throw file.fault(node, "has a period that is not a time, or exp(rate)");
    return {begin, end, number, period, chance, has_rate, poisson};
  }

  void read_flow(const XmlFile& file, pugi::xml_node node, Random& random) {
    reading_.note_unknown(
        node, {"type", "route", "routeDistribution", "from", "to", "via", "begin", "end", "number",
               "period", "vehsPerHour", "perHour", "probability"});
    const Flow flow = flow_of(file, node);
    const auto [begin, end, number, period, chance, has_rate, poisson] = flow;
    if (number == 0 || period == INFINITY) return;
    if (static_cast<double>(demand_.trips.size()) + flow.trips_before(scenario_.horizon) >
        most_trips)
      throw file.fault(
          node,
          fmt::format("takes the number of trips past the limit of {:.0f}; give it an earlier "
                      "end, or end the run earlier with --steps",
                      most_trips));
    Id& sent = flow_sizes_[std::string(file.text(node, "id"))];
    double depart = begin - (poisson ? 0 : 1);
    for (Index count = 0; count < number; ++count) {
      if (poisson) {
        depart -= period * math::log(1 - random.uniform<double>());
      } else if (chance < 1) {
        depart += 1 + std::floor(math::log(1 - random.uniform<double>()) /
                                 std::min(-1e-300, math::log(1 - chance)));
      } else {
        depart = begin + count * period;
      }
      if ((has_rate && !(depart < end)) || depart >= scenario_.horizon) break;
      Demand::Trip trip = catalogue_.draw_trip(file, node, random);
      trip.depart = depart;
      add(trip, fmt::format("{}.{}", file.text(node, "id"), count));
      if (ids_.count(demand_.names.back()) > 0)
        throw file.fault(node, fmt::format("sends a vehicle '{}', and there is one already",
                                           excerpt(demand_.names.back())));
      sent = count + 1;
    }
  }

  void add(const Demand::Trip& trip, std::string name) {
    demand_.trips.push_back(trip);
    demand_.names.push_back(std::move(name));
  }

  void sort_by_departure() {
    std::vector<std::size_t> order(demand_.trips.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](auto a, auto b) {
      return demand_.trips[a].depart < demand_.trips[b].depart;
    });
    const auto trips = std::exchange(demand_.trips, {});
    auto names = std::exchange(demand_.names, {});
    for (const std::size_t i : order) add(trips[i], std::move(names[i]));
  }

  SumoReading& reading_;
  SumoCatalogue catalogue_;
  SumoScenario& scenario_;
  Demand& demand_;
  RandomStream stream_;
  double until_;
  std::set<std::string, std::less<>> ids_;
  ByName<Id> flow_sizes_;
};

}  // namespace

void read_sumo_routes(const std::vector<std::string>& paths, RandomStream stream, double until,
                      SumoReading& reading) {
  const std::deque<XmlFile> files(paths.begin(), paths.end());
  TripReader(reading, stream, until).read(files);
}

}  // namespace throng::detail
