#pragma once

#include "networks.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace traffic {

struct Parameters {
  std::string network = "in-tree";
  Index roads = 0, vehicles = 10000;
  Scheme scheme = Scheme::two_state;
  double dt = 0.6;
  Method resolver = Method::automatic;
  float limit_factor = 1;
  bool check = false;
  std::vector<std::string> routes = {};
  std::string trips = {}, dot = {};
  double teleport = 0;

  void declare(Flags& flags) {
    flags
        .text("network", network, "out-tree, in-tree, cyclic, ring, or a SUMO network FILE.net.xml")
        .incidental();
    flags.list("routes", routes, "SUMO route files for that network; may be repeated").incidental();
    flags.number("roads", roads, 0, 10000000, "Roads of 2 km; 0 for 30, 30, 20 or 100");
    flags.number("vehicles", vehicles, 0, 1000000000, "Vehicles on a generated network");
    flags.number("dt", dt, 0.001, 10, "Seconds in a step");
    flags.choice("scheme", scheme, std::span(scheme_names).first(4), "The state update scheme")
        .incidental();
    flags.choice("resolver", resolver, method_names, "Who goes first where roads merge");
    flags.number("limit-factor", limit_factor, 0.01F, 10, "What all speed limits are multiplied by")
        .adjustable(0.1, 1.5);
    flags.number("teleport", teleport, -1, 1e6,
                 "Seconds in a jam after which a vehicle jumps ahead; 0 for never");
    flags.toggle("check", check, "Verify in every step that the scheme keeps causality")
        .incidental();
    flags.text("trips", trips, "Write each vehicle's travel time to this CSV file").incidental();
    flags.text("dot", dot, "Write the dependencies among the roads to this Graphviz file")
        .incidental();
  }

  bool is_ring() const { return network == "ring"; }
  bool is_file() const { return network.find_first_of("./") != std::string::npos; }

  SumoScenario scenario(RandomStream stream, std::int64_t last_step = INT64_MAX) const {
    for (const std::string& path : {trips, dot}) {
      if (!path.empty()) check_writable(path);
    }
    if (teleport > 0 && is_ring())
      throw InputError("--teleport needs routes that end, and the ring has none");
    SumoScenario made;
    made.demand.types = {paper_vehicle};
    if (network == "out-tree" || network == "in-tree") {
      make_tree(made, roads == 0 ? 30 : roads, vehicles, network == "in-tree");
    } else if (network == "cyclic") {
      make_cyclic(made, roads == 0 ? 20 : roads, vehicles);
    } else if (is_ring()) {
      make_ring(made, roads == 0 ? 100 : roads);
    } else {
      return read(stream, last_step == INT64_MAX ? INFINITY : static_cast<double>(last_step) * dt);
    }
    if (!routes.empty()) throw InputError("--routes goes with a SUMO file as the --network");
    return made;
  }

 private:
  SumoScenario read(RandomStream stream, double until) const {
    if (!is_file()) {
      throw InputError(fmt::format(
          "--network is '{}'; it must be out-tree, in-tree, cyclic, ring or a FILE.net.xml",
          printable(network)));
    }
    SumoScenario scenario = read_sumo(network, routes, stream, until);
    if (routes.empty()) throw InputError("a SUMO network needs --routes FILE.rou.xml");
    if (!scenario.not_modelled.empty())
      fmt::print(stderr, "warning: in these files, but not modelled: {}\n",
                 fmt::join(scenario.not_modelled, ", "));
    if (scenario.demand.trips.empty())
      throw InputError("the --routes have no <vehicle>, and no <flow> that sends any");
    return scenario;
  }
};

}  // namespace traffic
