// How vehicles get onto a lane: from another one, through a resolver, or from outside.
#pragma once

#include "roads.hpp"

namespace traffic {

THRONG_FUNCTION bool is_past_the_end(const Vehicle& me) { return me.to_end < 0; }

THRONG_FUNCTION bool has_arrived(const Vehicle& me) { return me.lane == none; }

/// When a trip entered and left the network, in steps.
struct Timing {
  std::int64_t entered = -1, arrived = -1;
};

/// What lies before a vehicle that has reached the end of its lane.
struct Approach {
  Index trip, way, lane;
  /// How far it may go into `lane`, or negative.
  Index room;
  Index tail;
};

THRONG_FUNCTION Approach plan_approach(Index i, const Roads& roads, const Rows<Vehicle>& vehicles,
                                       View<const Index> rows) {
  const Vehicle me = vehicles[rows(i)];
  const Index way = roads.way_after(me.way, me.trip);
  if (way == none) return {me.trip, none, none, -1, none};
  const Index lane = roads.ways(way).lane;
  const Obstacle next = roads.seen_from_start(lane, me.trip, vehicles);
  const Index room = next.kind == Obstacle::nothing ? max_index : next.gap - clearance;
  return {me.trip, way, lane, roads.light_at(me.way) == Light::stop ? -1 : room,
          roads.ends(lane).tail};
}

/// A lane takes one vehicle at a time.
struct Merges {
  View<const Approach> approaches;

  Index claimants() const { return static_cast<Index>(approaches.size()); }
  THRONG_FUNCTION Id id(Index i) const { return approaches(i).trip; }
  THRONG_FUNCTION Index wanted(Index i) const {
    return approaches(i).room < 0 ? none : approaches(i).lane;
  }
};

/// The winner enters its next lane, and a loser stops at the line.
struct Cross {
  View<const Lane> lanes;
  View<const Approach> approaches;
  View<const Index> won;
  View<LaneEnds> ends;
  View<Index> rows;
  View<Timing> timings;
  std::int64_t step;

  THRONG_FUNCTION void operator()(Vehicle& me, Index i) const {
    const Approach& next = approaches(i);
    const Index surplus = -me.to_end;
    me.to_end = 0;
    if (next.way != none && won(i) == none) {
      me.speed = 0;
      return;
    }
    LaneEnds& left = ends(me.lane);
    left.leaver = me.trip;
    left.leaver_odometer = me.odometer;
    left.exit_steps += step;
    ++left.passed;
    me.lane = next.lane;
    if (next.way == none) {
      rows(me.trip) = none;
      timings(me.trip).arrived = step;
      return;
    }
    const Index advance = min(surplus, next.room);
    if (advance < surplus) me.speed *= static_cast<float>(advance) / static_cast<float>(surplus);
    me.way = next.way;
    me.leader = next.tail;
    me.to_end = lanes(next.lane).length - advance;
    me.odometer += min(advance, lanes(next.lane).length);
    ends(next.lane).tail = me.trip;
    ends(next.lane).entry_steps += step;
  }
};

/// A trip that waits outside the network, in the queue of its first lane.
struct Departure {
  std::int64_t time_ms;
  Index way, type, next_in_queue, no_padding = 0;
};

/// The head of one lane's queue.
struct Source {
  Index trip = 0;
  THRONG_AGENT(trip)
};

/// A vehicle enters as fast as is safe, and only where it leaves room for the traffic behind it.
THRONG_FUNCTION void enter_network(Source& me, Life<Vehicle>& life, const Roads& roads,
                                   const Rows<Vehicle>& vehicles, View<const Departure> departures,
                                   View<LaneEnds> ends, View<Timing> timings) {
  const Departure& next = departures(me.trip);
  if (next.time_ms > roads.now_ms) return;
  const Index lane = roads.ways(next.way).lane;
  const VehicleType& type = roads.types(next.type);
  Obstacle ahead = roads.seen_from_start(lane, me.trip, vehicles);
  float speed = min(type.top_speed, roads.speed_limit(next.way, lane));
  if (ahead.kind != Obstacle::nothing) {
    const float spare = to_metres(ahead.gap - clearance - type.length) - 2 * type.standing_gap;
    if (spare < type.headway * min(speed, ahead.speed)) return;
    speed = min(min(speed, spare / max(type.headway, 0.1F)),
                math::sqrt(ahead.speed * ahead.speed + type.deceleration * spare));
  }
  life.give_birth(Vehicle{me.trip, next.type, next.way, lane, roads.lanes(lane).length, 0, speed,
                          ends(lane).tail});
  ends(lane).tail = me.trip;
  ends(lane).entry_steps += life.number() - 1;
  timings(me.trip).entered = life.number() - 1;
  me.trip = next.next_in_queue;
  if (me.trip == none) life.die();
}

/// Spaces vehicles evenly round a ring of equal roads, at rest, each behind the next.
struct LineUp {
  View<LaneEnds> ends;
  Index vehicles, roads, road_length, length;

  THRONG_FUNCTION std::int64_t front_of(std::int64_t number) const {
    const std::int64_t round = std::int64_t{roads} * road_length;
    return length + number * (round / vehicles) + number * (round % vehicles) / vehicles;
  }

  THRONG_FUNCTION void operator()(Agent<Vehicle>& me) const {
    me.trip = static_cast<Index>(me.id);
    me.way = me.lane = static_cast<Index>(front_of(me.trip) / road_length);
    const auto position = static_cast<Index>(front_of(me.trip) % road_length);
    me.to_end = road_length - position;
    me.leader = me.trip + 1 < vehicles ? me.trip + 1 : none;
    if (me.trip > 0 && front_of(me.trip - 1) / road_length == me.lane) return;
    ends(me.lane).tail = me.trip;
    LaneEnds& behind = ends((me.lane + roads - 1) % roads);
    behind.leaver = me.trip;
    behind.leaver_odometer = -static_cast<std::uint32_t>(position);
  }
};

}  // namespace traffic
