// SUMO's classes of vehicles, with the defaults that version 1.28 gives them.
#pragma once

#include <throng/io/roads.hpp>

namespace throng::detail {

/// A class, and a vehicle of it about which nothing else is said.
struct VehicleClass {
  std::string_view name;
  Demand::VehicleType usual;
  /// What its drivers want, if that is less than the vehicle can do.
  float desired_speed = INFINITY;
};

/// By its present or its former name; null if SUMO has no such class.
const VehicleClass* vehicle_class_named(std::string_view name);

}  // namespace throng::detail
