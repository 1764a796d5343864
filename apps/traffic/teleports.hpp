// SUMO's way out of a jam: the first vehicle of a lane that has stood too long jumps ahead.
#pragma once

#include "junctions.hpp"

namespace traffic {

/// In place of the steps that a vehicle has stood, and one short of 0.
inline constexpr Index just_jumped = -1;

THRONG_FUNCTION void count_standing(const Vehicle& me, View<Index> steps_stood) {
  steps_stood(me.trip) = me.speed < 0.1F ? min(steps_stood(me.trip), max_index - 1) + 1 : 0;
}

THRONG_FUNCTION bool is_stuck(const Vehicle& me, const Roads& roads, const Rows<Vehicle>& vehicles,
                              View<const Index> steps_stood, Index patience) {
  return steps_stood(me.trip) > patience && roads.leader_row(me, vehicles) == none;
}

/// The first lane further along the route with room at its start; without one, the trip ends.
THRONG_FUNCTION Approach plan_teleport(Index i, const Roads& roads, const Rows<Vehicle>& vehicles,
                                       View<const Index> rows) {
  const Vehicle me = vehicles[rows(i)];
  const VehicleType& type = roads.types(me.type);
  for (Index way = roads.way_after(me.way, me.trip); way != none;
       way = roads.way_after(way, me.trip)) {
    const Index lane = roads.ways(way).lane;
    const Obstacle next = roads.seen_from_start(lane, me.trip, vehicles);
    if (next.kind == Obstacle::nothing ||
        next.gap >= type.length + clearance + to_ticks(type.standing_gap))
      return {me.trip, way, lane, 0, roads.ends(lane).tail};
  }
  return {me.trip, none, none, -1, none};
}

/// Whoever loses the lane to another tries again in the next step.
THRONG_FUNCTION void jump_ahead(Vehicle& me, Index i, const Cross& cross,
                                View<const VehicleType> types, View<Index> steps_stood) {
  if (cross.approaches(i).way != none && cross.won(i) == none) return;
  steps_stood(me.trip) = just_jumped;
  me.to_end = 0;
  cross(me, i);
  // So that its rear no longer stands on any lane that it has left.
  me.odometer += types(me.type).length + clearance;
}

THRONG_FUNCTION bool has_just_jumped(const Vehicle& me, View<const Index> steps_stood) {
  return steps_stood(me.trip) == just_jumped;
}

}  // namespace traffic
