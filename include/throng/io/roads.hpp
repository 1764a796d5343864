// A road network and the trips on it, on the host. Lengths are metres, and times seconds.
#pragma once

#include <throng/core/vec.hpp>

#include <string>
#include <vector>

namespace throng {

/// A bit for each class of vehicles, such as passenger or bus.
using VehicleClasses = std::uint64_t;

/// What a traffic signal shows.
enum class Light : Index { go, amber, stop };

/// Roads with their lanes, the ways between them, and their signals.
struct RoadNetwork {
  /// The limit on a lane's length.
  static constexpr double longest_lane = 1e6;

  /// A road in one direction.
  struct Edge {
    /// What the file calls it.
    std::string name;
    /// Its first place in the network's `lanes`.
    Index first_lane;
    /// How many it has.
    Index lanes;
  };

  /// A way from the end of a lane on to an edge.
  struct Exit {
    /// Where it leads.
    Index edge;
    /// Its place in `signals`, or `none`.
    Index signal = none;
    /// The lane of that edge to which it leads, if it says.
    Index lane = none;
    /// The classes that may take it.
    VehicleClasses allowed = ~VehicleClasses{0};
  };
  /// A speed limit that holds for one class in place of a lane's own.
  struct ClassLimit {
    /// That class.
    VehicleClasses vehicles;
    /// In m/s.
    float speed_limit;
  };

  /// One lane of an edge.
  struct Lane {
    /// The edge that it belongs to.
    Index edge;
    /// At most `longest_lane`.
    float length;
    /// In m/s.
    float speed_limit;
    /// Points along it, for drawing.
    std::vector<Vec2f> shape = {};
    /// The ways on from its end.
    std::vector<Exit> exits = {};
    /// The classes that may use it.
    VehicleClasses allowed = ~VehicleClasses{0};
    /// For the classes that have limits of their own.
    std::vector<ClassLimit> class_limits = {};

    /// The speed limit for a class.
    float limit_for(VehicleClasses vehicles) const;
  };
  /// A stretch of time in which a signal shows one light.
  struct Phase {
    /// How long it lasts.
    double duration;
    /// What is shown meanwhile.
    Light light;
  };

  /// The light for one way across a junction. Its first phase begins at `offset`.
  struct Signal {
    /// They repeat in this order.
    std::vector<Phase> phases;
    /// The time at which the first phase begins.
    double offset;
    /// Phases that are shown only once, from time 0 on. If there are any, they end at `offset`.
    std::vector<Phase> lead_in = {};
  };

  /// All roads.
  std::vector<Edge> edges;
  /// Those of one edge lie together.
  std::vector<Lane> lanes;
  /// Those that exits refer to.
  std::vector<Signal> signals;

  /// The exit by which these vehicles can go from `lane` to `edge`, or null.
  const Exit* exit(Index lane, Index edge, VehicleClasses vehicles) const;
};

/// The vehicles that will drive on a RoadNetwork.
struct Demand {
  /// The parameters of the intelligent driver model.
  struct VehicleType {
    /// The highest, in m/s².
    float acceleration;
    /// The comfortable one, in m/s².
    float deceleration;
    /// The time that it keeps to the vehicle ahead.
    float headway;
    /// The gap that it keeps when standing.
    float standing_gap;
    /// From bumper to bumper.
    float length;
    /// In m/s.
    float top_speed;
  };

  /// A way through the network.
  struct Route {
    /// In the order in which they are driven.
    std::vector<Index> edges;
    /// The classes that drive it.
    VehicleClasses vehicles = 1;
  };

  /// One vehicle's journey.
  struct Trip {
    /// The time at which it wants to start.
    double depart;
    /// Its place in `routes`.
    Index route;
    /// Its place in `types`.
    Index type;
    /// Where it stands on its first edge if it is there from the start, else negative.
    float position = -1;
    /// Its speed at the start.
    float speed = 0;
  };

  /// Those that trips refer to.
  std::vector<VehicleType> types;
  /// Those that trips refer to.
  std::vector<Route> routes;
  /// By rising time of departure.
  std::vector<Trip> trips;
  /// Of each trip; empty if they have only their numbers.
  std::vector<std::string> names;
};

/// The edges from `from` to `to`, both included, that take the least time at the speed limits;
/// empty if there is no way.
std::vector<Index> fastest_route(const RoadNetwork& network, Index from, Index to,
                                 VehicleClasses vehicles);

/// The same for vehicles that go no faster than `top_speed`.
std::vector<Index> fastest_route(const RoadNetwork& network, Index from, Index to,
                                 VehicleClasses vehicles, float top_speed);

}  // namespace throng
