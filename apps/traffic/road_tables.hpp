// Turns a network and its routes into the tables that kernels read.
#pragma once

#include "roads.hpp"

namespace traffic {

inline std::int64_t to_ms(double seconds) { return std::llround(seconds * 1000); }

inline std::string lane_name(const RoadNetwork& network, Index lane) {
  const RoadNetwork::Edge& edge = network.edges[network.lanes[lane].edge];
  return edge.lanes == 1 ? "road " + printable(edge.name)
                         : fmt::format("lane {}_{}", printable(edge.name), lane - edge.first_lane);
}

class RoadTables {
 public:
  /// If `closed`, a route goes on with its first edge after its last.
  RoadTables(const Executor& executor, const RoadNetwork& network, const Demand& demand,
             bool closed)
      : lanes_(executor, "lanes"),
        ways_(executor, "ways"),
        class_limits_(executor, "class_limits"),
        types_(executor, "types"),
        signals_(executor, "signals"),
        phases_(executor, "phases") {
    std::vector<Lane> lanes(network.lanes.size());
    std::transform(network.lanes.begin(), network.lanes.end(), lanes.begin(), [](const auto& lane) {
      return Lane{max(1, to_ticks(lane.length)), lane.speed_limit};
    });
    lanes_.assign(lanes);
    std::vector<VehicleType> types(demand.types.size());
    std::transform(demand.types.begin(), demand.types.end(), types.begin(), [](const auto& type) {
      return VehicleType{
          type.acceleration,    type.deceleration,
          type.headway,         type.standing_gap,
          type.top_speed,       0.5F / std::sqrt(type.acceleration * type.deceleration),
          to_ticks(type.length)};
    });
    types_.assign(types);
    add_signals(network);
    for (const Demand::Route& route : demand.routes) add_ways(network, route, closed);
    route_starts_.push_back(static_cast<Index>(all_ways_.size()));
    ways_.assign(all_ways_);
    add_class_limits(network, demand);
  }

  Roads roads(const Array<LaneEnds>& ends, const Array<Index>& rows, RandomStream lane_choices,
              double now) const {
    return {lanes_.view(),  ways_.view(), class_limits_.view(), types_.view(), signals_.view(),
            phases_.view(), ends.view(),  rows.view(),          lane_choices,  to_ms(now)};
  }

  std::uint64_t hash() const {
    return lanes_.state_hash() + 3 * ways_.state_hash() + 5 * types_.state_hash() +
           7 * signals_.state_hash() + 11 * phases_.state_hash() + 13 * class_limits_.state_hash();
  }

  /// The most seconds for which a light that does turn green is not green.
  double longest_wait() const { return longest_wait_; }
  /// A lane that some route cannot leave, since its light never turns green; or `none`.
  Index lane_that_stays_red() const {
    const auto found = std::find_if(all_ways_.begin(), all_ways_.end(), [&](const Way& way) {
      return way.signal != none && stays_red_[way.signal];
    });
    return found == all_ways_.end() ? none : found->lane;
  }
  Index lane_of(Index way) const { return all_ways_[way].lane; }

  Index first_way(Index route, Draw draw) const {
    return route_starts_[route] + draw.below(first_choices_[route]);
  }

  /// The first way of `route` on `lane`, or `none`.
  Index way_on(Index route, Index lane) const {
    for (Index way = route_starts_[route]; way < route_starts_[route + 1]; ++way) {
      if (all_ways_[way].lane == lane) return way;
    }
    return none;
  }

  /// Its agents are lanes. Looking further ahead adds only accesses that follow from these.
  AccessGraph accesses(const RoadNetwork& network) const {
    AccessGraph graph(lanes_.size());
    graph.name_agents([&network](Index lane) { return lane_name(network, lane); });
    for (const Way& way : all_ways_) {
      for (Index i = 0; i < way.onward; ++i)
        graph.senses_agent(way.lane, lane_of(way.first_onward + i));
    }
    return graph;
  }

  /// A lane that leads onto itself, whose vehicles thus sense each other in a circle; or `none`.
  Index looping_lane() const {
    for (const Way& way : all_ways_) {
      for (Index i = 0; i < way.onward; ++i) {
        if (lane_of(way.first_onward + i) == way.lane) return way.lane;
      }
    }
    return none;
  }

 private:
  void add_signals(const RoadNetwork& network) {
    std::vector<Signal> signals;
    std::vector<Phase> phases;
    for (const RoadNetwork::Signal& signal : network.signals) {
      const auto first = static_cast<Index>(phases.size());
      double cycle = 0, green = 0, start = -signal.offset;
      for (const auto& [duration, light] : signal.lead_in)
        phases.push_back({min<std::int64_t>(0, to_ms(start += duration)), light});
      const double lead_in = signal.lead_in.empty() ? 0 : signal.offset;
      for (const auto& [duration, light] : signal.phases) {
        phases.push_back({to_ms(cycle += duration), light});
        green += light == Light::go ? duration : 0;
      }
      signals.push_back(
          {to_ms(cycle), to_ms(signal.offset), first, static_cast<Index>(to_ms(lead_in))});
      stays_red_.push_back(green == 0);
      if (green > 0) longest_wait_ = max(longest_wait_, lead_in + cycle - green);
    }
    signals_.assign(signals);
    phases_.assign(phases);
  }

  void add_class_limits(const RoadNetwork& network, const Demand& demand) {
    if (std::all_of(network.lanes.begin(), network.lanes.end(),
                    [](const auto& lane) { return lane.class_limits.empty(); }))
      return;
    std::vector<float> limits;
    for (std::size_t route = 0; route < demand.routes.size(); ++route) {
      for (Index way = route_starts_[route]; way < route_starts_[route + 1]; ++way)
        limits.push_back(network.lanes[lane_of(way)].limit_for(demand.routes[route].vehicles));
    }
    class_limits_.assign(limits);
  }

  /// Drivers keep to the lanes that theirs is connected to, if any of those leads on.
  void join(const RoadNetwork& network, VehicleClasses vehicles, Way& way, Index first_onward,
            Index onward) const {
    const auto& exits = network.lanes[way.lane].exits;
    const auto is_connected = [&](Index next) {
      return std::any_of(exits.begin(), exits.end(), [&](const auto& exit) {
        return exit.lane == lane_of(next) && (exit.allowed & vehicles) != 0;
      });
    };
    Index first = first_onward, last = first_onward + onward - 1;
    while (first <= last && !is_connected(first)) ++first;
    while (first <= last && !is_connected(last)) --last;
    way.first_onward = first <= last ? first : first_onward;
    way.onward = first <= last ? last - first + 1 : onward;
  }

  void add_ways(const RoadNetwork& network, const Demand::Route& route, bool closed) {
    const auto count = [&] { return static_cast<Index>(all_ways_.size()); };
    const auto join_all = [&](Index from, Index until, Index first_onward, Index onward) {
      for (Index way = from; way < until; ++way)
        join(network, route.vehicles, all_ways_[way], first_onward, onward);
    };
    route_starts_.push_back(count());
    Index previous = count();
    for (std::size_t leg = 0; leg < route.edges.size(); ++leg) {
      const RoadNetwork::Edge& edge = network.edges[route.edges[leg]];
      const Index first = count();
      for (Index lane = edge.first_lane; lane < edge.first_lane + edge.lanes; ++lane) {
        if (leg + 1 == route.edges.size()) {
          if ((network.lanes[lane].allowed & route.vehicles) != 0)
            all_ways_.push_back({lane, none, none, 0});
        } else if (const auto* exit = network.exit(lane, route.edges[leg + 1], route.vehicles)) {
          all_ways_.push_back({lane, exit->signal, none, 0});
        }
      }
      if (leg == 0) first_choices_.push_back(count() - first);
      join_all(std::exchange(previous, first), first, first, count() - first);
    }
    if (closed) join_all(previous, count(), route_starts_.back(), first_choices_.back());
  }

  Array<Lane> lanes_;
  Array<Way> ways_;
  Array<float> class_limits_;
  Array<VehicleType> types_;
  Array<Signal> signals_;
  Array<Phase> phases_;
  std::vector<Way> all_ways_;
  std::vector<Index> route_starts_, first_choices_;
  std::vector<bool> stays_red_;
  double longest_wait_ = 0;
};

}  // namespace traffic
