#pragma once

#include <throng/core/random.hpp>
#include <throng/io/roads.hpp>

#include <set>

namespace throng {

/// What read_sumo() finds in SUMO's files.
struct SumoScenario {
  /// The roads.
  RoadNetwork network;
  /// The trips of all route files.
  Demand demand;
  /// What the files have that is left out here, such as "<stop>" or "departLane".
  std::set<std::string> not_modelled;
  /// The time from which the trips of flows are left out, since there are too many.
  double horizon = INFINITY;
};

/// Reads a SUMO network and its route files, gzipped or not. `stream` draws from distributions and
/// for flows with a probability. Throws InputError, naming the file and the line.
SumoScenario read_sumo(const std::string& network, const std::vector<std::string>& routes,
                       RandomStream stream);

/// The same for a run that ends at the time `until`. Flows with more than 20 million trips are then
/// not refused, but cut off at the scenario's `horizon`, which is later.
SumoScenario read_sumo(const std::string& network, const std::vector<std::string>& routes,
                       RandomStream stream, double until);

}  // namespace throng
