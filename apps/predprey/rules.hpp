// Predators and prey after Richmond et al. (2009). They know of each other only through messages.
#pragma once

#include <throng/throng.hpp>

namespace predprey {
using namespace throng;

inline constexpr float sight = 3, reach = 0.6F;
inline constexpr float prey_speed = 0.3F, predator_speed = 0.4F;

struct Prey {
  Vec2f pos, v;
  float energy = 1;
  THRONG_AGENT(pos, v, energy)

  THRONG_FUNCTION Colour colour() const {
    return blend({40, 120, 110}, {140, 245, 170}, energy / 2);
  }
};

struct Predator {
  Vec2f pos, v;
  float energy = 1;
  /// The prey that it snaps at in this step, and whether it got it.
  Id quarry_ = no_id;
  Index fed_ = 0;
  THRONG_AGENT(pos, v, energy, quarry_, fed_)

  THRONG_FUNCTION static Colour colour() { return {255, 105, 85}; }
};

struct Sighting {
  Vec2f pos, v;
  THRONG_AGENT(pos, v)
};

struct Kill {
  Id to;
  THRONG_AGENT(to)
};

THRONG_FUNCTION Vec2f any_way(Random& random) {
  const float angle = random.uniform(-math::pi<float>, math::pi<float>);
  return {math::cos(angle), math::sin(angle)};
}

template <class Animal>
THRONG_FUNCTION void scatter(Animal& me, Step& step, Vec2f periods) {
  me.pos = {step.uniform(0.F, periods.x), step.uniform(0.F, periods.y)};
  me.v = any_way(step);
  me.energy = step.uniform(0.5F, 2.F);
}

template <class Animal>
THRONG_FUNCTION void show(const Animal& me, Life<Sighting>& life) {
  life.send(Sighting{me.pos, me.v});
}

THRONG_FUNCTION auto mind_herd(const Prey& /*me*/, const Sighting& other, Vec2f offset) {
  return terms(true, true, dot(offset, offset) < 2, other.v);
}

/// Prey keep together, and share the grass. Its own message is seen too, so `herd` is at least 1.
THRONG_FUNCTION void flock(Prey& me, Index herd, Vec2f cohere, Vec2f separate, Vec2f match,
                           float grass) {
  me.v = normalised(me.v + (0.03F * cohere - 0.6F * separate + 0.15F * match) / herd);
  me.energy += grass * (1 - static_cast<float>(herd) / 30);
}

template <class Animal>
THRONG_FUNCTION bool spot(const Animal& /*me*/, const Sighting& /*other*/) {
  return true;
}

THRONG_FUNCTION void flee(Prey& me, const Neighbour<Sighting>& hunter) {
  if (hunter.found) me.v = normalised(me.v - 0.5F * normalised(hunter.offset));
}

THRONG_FUNCTION void chase(Predator& me, const Neighbour<Sighting>& prey, Step& step, float skill) {
  const bool lucky = step.chance(skill);
  me.v = normalised(me.v + (prey.found ? normalised(prey.offset) : 0.3F * any_way(step)));
  me.quarry_ = prey.found && lucky && length(prey.offset) < reach ? prey.id : no_id;
  me.fed_ = 0;
}

/// Several predators may snap at one prey.
struct Bites {
  Rows<Predator> predators;

  Index claimants() const { return predators.size(); }
  THRONG_FUNCTION Id id(Index row) const { return predators[row].id; }
  THRONG_FUNCTION Id wanted(Index row) const { return predators[row].quarry_; }
};

THRONG_FUNCTION void seize(Index row, Id /*prey*/, const Rows<Predator>& predators) {
  Predator winner = predators[row];
  winner.fed_ = 1;
  predators.set(row, winner);
}

/// Moves on. An animal starves at an energy of 0, and at 2 gives half to a child.
template <class Animal, class Turn>
THRONG_FUNCTION void live(Animal& me, float speed, Vec2f periods, Turn& life) {
  me.pos = wrap(me.pos + speed * me.v, periods);
  if (me.energy <= 0) life.die();
  if (me.energy < 2) return;
  me.energy /= 2;
  life.give_birth(Animal{me.pos, any_way(life), me.energy});
}

THRONG_FUNCTION void feed_and_live(Predator& me, Life<Kill, Predator>& life, Vec2f periods,
                                   float meal, float hunger) {
  if (me.fed_ != 0) life.send(Kill{me.quarry_});
  me.energy += (me.fed_ != 0 ? meal : 0) - hunger;
  live(me, predator_speed, periods, life);
}

THRONG_FUNCTION bool is_fatal(const Prey& /*me*/, const Kill& /*kill*/) { return true; }

THRONG_FUNCTION void die_or_live(Prey& me, Index kills, Life<Prey>& life, Vec2f periods) {
  if (kills > 0) me.energy = 0;
  live(me, prey_speed, periods, life);
}

}  // namespace predprey
