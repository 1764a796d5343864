// The intelligent driver model (Treiber, Hennecke and Helbing, 2000), with a ballistic update.
#pragma once

#include "roads.hpp"

namespace traffic {

struct Drive {
  Roads roads;
  float dt, limit_factor;

  struct Percept {
    Obstacle ahead;
    float speed_limit = 0;
  };

  struct Move {
    Index advance = 0;
    float speed = 0, gap = 0;
  };

  THRONG_FUNCTION Percept sense(const Vehicle& me, const Sensed<Vehicle>& world) const {
    return {roads.look(me, world), roads.speed_limit(me.way, me.lane) * limit_factor};
  }

  THRONG_FUNCTION Move think(const Vehicle& me, const Percept& seen) const {
    const VehicleType& type = roads.types(me.type);
    const Obstacle& ahead = seen.ahead;
    const float gap = to_metres(ahead.gap);
    const float standing_gap = type.standing_gap;
    const float haste = me.speed / min(seen.speed_limit, type.top_speed);
    const float wanted_gap =
        standing_gap +
        max(0.F, me.speed * (type.headway + (me.speed - ahead.speed) * type.caution));
    // Drivers stop a metre short of a light.
    const float crowding =
        wanted_gap / max(0.01F, ahead.kind == Obstacle::light ? gap + standing_gap - 1 : gap);
    const float acceleration =
        type.acceleration * (1 - haste * haste * haste * haste -
                             (ahead.kind == Obstacle::nothing ? 0 : crowding * crowding));
    const float speed = me.speed + acceleration * dt;
    const float distance = speed > 0 ? (me.speed + speed) / 2 * dt
                                     : me.speed * me.speed / max(1e-9F, -2 * acceleration);

    // Obstacles never move back, so this keeps vehicles apart at any step length.
    const Index room = max(0, ahead.kind == Obstacle::vehicle ? ahead.gap - clearance : ahead.gap);
    const Index advance = to_ticks(min(distance, 1e6F));
    return {min(advance, room),
            advance > room ? min(max(speed, 0.F), to_metres(room) / dt) : max(speed, 0.F),
            ahead.kind == Obstacle::vehicle ? gap : me.least_gap};
  }

  THRONG_FUNCTION static void apply(Vehicle& me, const Move& move) {
    me.odometer += min(move.advance, me.to_end);
    me.to_end -= move.advance;
    me.speed = move.speed;
    me.least_gap = min(me.least_gap, move.gap);
  }

  // For the ordered scheme: a lane is updated from its last vehicle to its first.
  THRONG_FUNCTION static Index group(const Vehicle& me) { return me.lane; }
  THRONG_FUNCTION bool starts_group(const Vehicle& me) const {
    return roads.ends(me.lane).tail == me.trip;
  }
  THRONG_FUNCTION Index next_in_group(const Vehicle& me, const Sensed<Vehicle>& world) const {
    return roads.leader_row(me, world);
  }
};

}  // namespace traffic
