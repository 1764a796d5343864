#include <throng/io/roads.hpp>

#include <algorithm>
#include <queue>
#include <unordered_map>

namespace throng {

const RoadNetwork::Exit* RoadNetwork::exit(Index lane, Index edge, VehicleClasses vehicles) const {
  if ((lanes[lane].allowed & vehicles) == 0) return nullptr;
  const auto& exits = lanes[lane].exits;
  const auto found = std::find_if(exits.begin(), exits.end(), [&](Exit each) {
    return each.edge == edge && (each.allowed & vehicles) != 0;
  });
  return found == exits.end() ? nullptr : &*found;
}

float RoadNetwork::Lane::limit_for(VehicleClasses vehicles) const {
  for (const ClassLimit& limit : class_limits) {
    if (limit.vehicles == vehicles) return limit.speed_limit;
  }
  return speed_limit;
}

std::vector<Index> fastest_route(const RoadNetwork& network, Index from, Index to,
                                 VehicleClasses vehicles) {
  return fastest_route(network, from, to, vehicles, INFINITY);
}

std::vector<Index> fastest_route(const RoadNetwork& network, Index from, Index to,
                                 VehicleClasses vehicles, float top_speed) {
  // The time, the edge and the one before it.
  using Arrival = std::tuple<double, Index, Index>;
  std::priority_queue<Arrival, std::vector<Arrival>, std::greater<>> frontier;
  std::unordered_map<Index, Index> before;
  for (frontier.emplace(0, from, none); !frontier.empty() && before.count(to) == 0;) {
    const auto [time, edge, previous] = frontier.top();
    frontier.pop();
    if (!before.emplace(edge, previous).second) continue;
    for (Index i = 0; i < network.edges[edge].lanes; ++i) {
      const RoadNetwork::Lane& lane = network.lanes[network.edges[edge].first_lane + i];
      if ((lane.allowed & vehicles) == 0) continue;
      const float speed = min(lane.limit_for(vehicles), top_speed);
      for (const RoadNetwork::Exit& exit : lane.exits) {
        if ((exit.allowed & vehicles) != 0)
          frontier.emplace(time + lane.length / speed, exit.edge, edge);
      }
    }
  }
  std::vector<Index> route;
  for (Index edge = to; edge != none && before.count(to) != 0; edge = before[edge])
    route.push_back(edge);
  std::reverse(route.begin(), route.end());
  return route;
}

}  // namespace throng
