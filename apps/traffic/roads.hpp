// The network as kernels see it, and how a driver looks along it.
#pragma once

#include <throng/throng.hpp>

namespace traffic {
using namespace throng;
using throng::min, throng::max;  // nvcc has others

/// Distances are whole ticks, so that gaps are exact however far a vehicle has come.
inline constexpr float ticks_per_metre = 1024;
/// Bumpers never come closer than this, whatever the driver does.
inline constexpr Index clearance = 256;
inline constexpr Index horizon = 500 * 1024;

THRONG_FUNCTION Index to_ticks(float metres) {
  return static_cast<Index>(math::floor(metres * ticks_per_metre + 0.5F));
}
THRONG_FUNCTION float to_metres(Index ticks) { return static_cast<float>(ticks) / ticks_per_metre; }

/// A vehicle is on the lane that its front bumper is on. Others are named by their trips.
struct Vehicle {
  Index trip = 0, type = 0, way = 0, lane = 0;
  /// To the end of the lane. Negative for the part of a move that is still to be granted.
  Index to_end = 0;
  std::uint32_t odometer = 0;
  float speed = 0;
  /// Who was last on the lane when this one entered it.
  Index leader = none;
  float least_gap = std::numeric_limits<float>::infinity();
  THRONG_AGENT(trip, type, way, lane, to_end, odometer, speed, leader, least_gap)
};

struct VehicleType {
  float acceleration, deceleration, headway, standing_gap, top_speed;
  /// 1 / (2 sqrt(acceleration * deceleration)).
  float caution;
  Index length;
};

struct Lane {
  Index length;
  float speed_limit;
};

/// One lane that a route can take along one of its edges, and the ways along its next edge.
struct Way {
  Index lane, signal, first_onward, onward;
};

struct Signal {
  std::int64_t cycle_ms, offset_ms;
  /// Phases before the cycle end at times of up to 0.
  Index first_phase, lead_in_ms = 0;
};

struct Phase {
  std::int64_t end_ms;
  Light light;
  Index no_padding = 0;
};

/// Who last entered and left a lane. The sums of steps give the mean time on it.
struct LaneEnds {
  Index tail = none, leaver = none;
  std::uint32_t leaver_odometer = 0;
  Index passed = 0;
  std::int64_t entry_steps = 0, exit_steps = 0;
};

/// The first thing in a driver's way.
struct Obstacle {
  enum Kind : Index { nothing, vehicle, junction, light };
  Kind kind = nothing;
  /// For `nothing`, how far the driver has looked.
  Index gap = 0;
  float speed = 0;
};

struct Roads {
  View<const Lane> lanes;
  View<const Way> ways;
  /// By way; empty unless some class has limits of its own.
  View<const float> class_limits;
  View<const VehicleType> types;
  View<const Signal> signals;
  View<const Phase> phases;
  View<const LaneEnds> ends;
  /// Of each trip that is under way, else `none`.
  View<const Index> rows;
  RandomStream lane_choices;
  std::int64_t now_ms;

  THRONG_FUNCTION Index row_of(Index trip) const { return trip == none ? none : rows(trip); }

  THRONG_FUNCTION float speed_limit(Index way, Index lane) const {
    return class_limits.size() > 0 ? class_limits(way) : lanes(lane).speed_limit;
  }

  /// A vehicle always picks the same way, so it can look ahead along it.
  THRONG_FUNCTION Index way_after(Index way, Index trip) const {
    const Way& from = ways(way);
    if (from.onward <= 1) return from.onward == 0 ? none : from.first_onward;
    return from.first_onward + lane_choices.draw(trip, from.first_onward).below(from.onward);
  }

  THRONG_FUNCTION Light light_at(Index way) const {
    if (ways(way).signal == none) return Light::go;
    const Signal& signal = signals(ways(way).signal);
    const std::int64_t time =
        now_ms < signal.lead_in_ms
            ? now_ms - signal.lead_in_ms
            : ((now_ms - signal.offset_ms) % signal.cycle_ms + signal.cycle_ms) % signal.cycle_ms;
    Index phase = signal.first_phase;
    while (phases(phase).end_ms <= time) ++phase;
    return phases(phase).light;
  }

  /// The row of the vehicle in front on the same lane, or `none`.
  template <class World>
  THRONG_FUNCTION Index leader_row(const Vehicle& me, const World& world) const {
    const Index row = row_of(me.leader);
    if (row == none) return none;
    const Vehicle leader = world[row];
    return leader.lane == me.lane && leader.to_end < me.to_end ? row : none;
  }

  /// The last vehicle to leave `lane` if it still stands out into it, with the gap from the lane's
  /// end.
  template <class World>
  THRONG_FUNCTION Obstacle overhang(Index lane, Index trip, const World& world) const {
    const Index row = ends(lane).leaver == trip ? none : row_of(ends(lane).leaver);
    if (row == none) return {};
    const Vehicle leaver = world[row];
    const std::uint32_t gone = leaver.odometer - ends(lane).leaver_odometer;
    const Index length = types(leaver.type).length;
    if (gone >= static_cast<std::uint32_t>(length + clearance)) return {};
    return {Obstacle::vehicle, static_cast<Index>(gone) - length, leaver.speed};
  }

  /// What there is on `lane`, seen from its start. A vehicle that is not all on it yet may have
  /// come from elsewhere, and only blocks the junction.
  template <class World>
  THRONG_FUNCTION Obstacle seen_from_start(Index lane, Index trip, const World& world) const {
    Obstacle last;
    if (const Index row = row_of(ends(lane).tail); row != none) {
      const Vehicle tail = world[row];
      if (tail.lane == lane)
        last = {Obstacle::vehicle, -max(tail.to_end, 0) - types(tail.type).length, tail.speed};
    }
    if (last.kind == Obstacle::nothing) last = overhang(lane, trip, world);
    last.gap += lanes(lane).length;
    if (last.kind == Obstacle::nothing || last.gap >= clearance) return last;
    return {Obstacle::junction, 0, last.speed};
  }

  /// For the first vehicle on its lane, if no other stands out into that.
  template <class World>
  THRONG_FUNCTION Obstacle look_across_junctions(const Vehicle& me, const World& world) const {
    Index distance = me.to_end;
    for (Index way = me.way, hops = 0; hops == 0 || (hops < 64 && distance < horizon); ++hops) {
      const Light light = light_at(way);
      const bool can_stop =
          me.speed * me.speed < 2 * types(me.type).deceleration * to_metres(distance);
      if (light == Light::stop || (light == Light::amber && can_stop))
        return {Obstacle::light, distance, 0};
      way = way_after(way, me.trip);
      if (way == none) return {Obstacle::nothing, distance + horizon, 0};
      const Obstacle next = seen_from_start(ways(way).lane, me.trip, world);
      distance += next.gap;
      if (next.kind != Obstacle::nothing) return {next.kind, distance, next.speed};
    }
    return {Obstacle::nothing, distance, 0};
  }

  template <class World>
  THRONG_FUNCTION Obstacle look(const Vehicle& me, const World& world) const {
    if (const Index row = leader_row(me, world); row != none) {
      const Vehicle leader = world[row];
      return {Obstacle::vehicle, me.to_end - leader.to_end - types(leader.type).length,
              leader.speed};
    }
    const Obstacle leaver = overhang(me.lane, me.trip, world);
    if (leaver.kind == Obstacle::nothing) return look_across_junctions(me, world);
    return {Obstacle::vehicle, me.to_end + leaver.gap, leaver.speed};
  }
};

}  // namespace traffic
