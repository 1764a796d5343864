// What a cell does, after PhysiCell (Ghaffarizadeh and others, 2018). Lengths are in microns, times
// in minutes, and oxygen in mmHg.
#pragma once

#include <throng/throng.hpp>

namespace tumour {
using namespace throng;
using throng::min, throng::max;  // nvcc has others

constexpr float full_radius = 8.41F;
/// Cells stick together up to this many times the sum of their radii.
constexpr float adhesion_reach = 1.25F;
/// As speeds.
constexpr float repulsion = 10, adhesion = 0.4F;
/// Cells die below the first, and divide fastest from the second on.
constexpr float necrosis_level = 5, saturation_level = 38;

enum class Phase : std::uint8_t { live, necrotic };

struct Cell {
  Vec3f pos;
  float radius = full_radius;
  /// The sum of the squares of its overlaps with others.
  float crowding = 0;
  Phase phase = Phase::live;
  THRONG_AGENT(pos, radius, crowding, phase)

  THRONG_FUNCTION Colour colour() const {
    return phase == Phase::necrotic ? Colour{125, 75, 55} : Colour{235, 205, 120};
  }
};

/// A live cell clears `rate` times its own volume in a minute.
THRONG_FUNCTION Exchange breathe(const Cell& me, float rate) {
  const float volume = 4 * math::pi<float> / 3 * me.radius * me.radius * me.radius;
  return {.uptake = me.phase == Phase::live ? rate * volume : 0};
}

/// The velocity that another cell gives this one, and how much they overlap.
THRONG_FUNCTION auto touch(const Cell& me, const Cell& other, Vec3f offset) {
  const float distance = max(length(offset), 1e-5F), apart = distance / (me.radius + other.radius);
  const float overlap = max(1 - apart, 0.F), grip = max(1 - apart * (1 / adhesion_reach), 0.F);
  const float speed = adhesion * grip * grip - repulsion * overlap * overlap;
  return terms(offset * (speed / distance), overlap * overlap);
}

THRONG_FUNCTION void creep(Cell& me, Vec3f velocity, float crowding, float minutes, float side) {
  me.pos = make_vec<3>(
      [&](int axis) { return clamp(me.pos[axis] + minutes * velocity[axis], 1.F, side - 1); });
  me.crowding = crowding;
}

struct Rates {
  float division = 1.F / 600, necrosis = 1.F / 30, growth = 0.005F, lysis = 0.001F;
};

THRONG_FUNCTION void develop(Cell& me, Life<Cell>& life, const Concentrations<Vec3f>& oxygen,
                             const Rates& rates, float minutes) {
  if (me.phase == Phase::necrotic) {
    me.radius *= 1 - rates.lysis * minutes;
    if (me.radius < full_radius / 3) life.die();
    return;
  }
  me.radius += (full_radius - me.radius) * rates.growth * minutes;
  const float level = oxygen.at(me.pos);
  const float vigour = min((level - necrosis_level) / (saturation_level - necrosis_level), 1.F);
  if (level < necrosis_level) {
    if (life.chance(rates.necrosis * minutes)) me.phase = Phase::necrotic;
  } else if (me.crowding < 0.3F && life.chance(vigour * rates.division * minutes)) {
    // Each daughter has half the volume.
    me.radius *= 0.7937F;
    const Vec3f shift =
        me.radius / 2 * normalised(Vec3f{life.normal(), life.normal(), life.normal()});
    Cell daughter = me;
    daughter.pos += shift;
    me.pos -= shift;
    life.give_birth(daughter);
  }
}

}  // namespace tumour
