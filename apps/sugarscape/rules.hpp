// Epstein and Axtell's Sugarscape (1996), updated synchronously.
#pragma once

#include <throng/throng.hpp>

namespace sugarscape {
using namespace throng;
using throng::min, throng::max;  // nvcc has others

inline constexpr Index most_sugar_in_cell = 4;
/// Wealth stops here, so that it cannot overflow however long an agent lives.
inline constexpr Index most_wealth = 1000000000;

enum class Sex : std::int16_t { female, male };

struct Citizen {
  Vec2i pos;
  Index sugar = 15;
  /// What it started life with.
  std::int16_t endowment = 15;
  std::int16_t metabolism = 2, vision = 3, age = 0, lifespan = 80;
  Sex sex = Sex::female;
  THRONG_AGENT(pos, sugar, endowment, metabolism, vision, age, lifespan, sex)

  THRONG_FUNCTION Colour colour() const {
    return blend({215, 50, 70}, {40, 50, 150}, static_cast<float>(sugar) / 100);
  }
};

/// Takes a number from the top of `bits`, and leaves the rest of their randomness there.
THRONG_FUNCTION std::int16_t between(Index low, Index high, std::uint32_t& bits) {
  const auto count = static_cast<std::uint32_t>(high - low + 1);
  const std::uint32_t number = Draw::scale(bits, count);
  bits *= count;
  return static_cast<std::int16_t>(low + number);
}

/// Two hills on a diagonal of each tile, in terraces of 4 down to 0.
THRONG_FUNCTION std::uint8_t hills(Index cell, const Lattice& lattice, Vec2f tile) {
  const Vec2i site = lattice.site(cell);
  const Vec2f at = {wrap(static_cast<float>(site.x) + 0.5F, tile.x) / tile.x,
                    wrap(static_cast<float>(site.y) + 0.5F, tile.y) / tile.y};
  const float distance = min(length(at - Vec2f{0.3F, 0.7F}), length(at - Vec2f{0.7F, 0.3F}));
  return static_cast<std::uint8_t>(
      max(0, most_sugar_in_cell - static_cast<Index>(distance / 0.105F)));
}

/// A new adult, for the first generation and for rule R.
THRONG_FUNCTION void grow_up(Citizen& me, Step& step, Index most_vision, bool rich) {
  Draw draw = step.draw();
  me.sugar = me.endowment = between(rich ? 50 : 5, rich ? 100 : 25, draw.high);
  me.metabolism = between(1, 4, draw.high);
  me.vision = between(1, most_vision, draw.low);
  me.lifespan = between(60, 100, draw.low);
  me.sex = static_cast<Sex>(between(0, 1, draw.high));
}

THRONG_FUNCTION void arrive(Citizen& me, Step& step, const Lattice& lattice,
                            View<std::uint8_t> occupied, Index most_vision, bool rich) {
  grow_up(me, step, most_vision, rich);
  occupied(lattice.cell(me.pos)) = 1;
}

THRONG_FUNCTION float appeal_of(Index cell, View<const std::uint8_t> sugar,
                                View<const std::uint8_t> occupied, View<const float> pollution) {
  const float worth = static_cast<float>(sugar(cell)) / (1 + pollution(cell));
  return occupied(cell) == 0 ? worth : -1;
}

THRONG_FUNCTION void digest(Citizen& me, Index gathered, std::int16_t ageing) {
  me.sugar = clamp(me.sugar + gathered - me.metabolism, 0, most_wealth);
  me.age = static_cast<std::int16_t>(me.age + ageing);
}

THRONG_FUNCTION bool survives(const Citizen& me, Index ageing) {
  return me.sugar > 0 && me.age * ageing <= me.lifespan;
}

/// Each agent has its cell to itself, so it can write there.
THRONG_FUNCTION void eat_here(Citizen& me, const Lattice& lattice, View<std::uint8_t> sugar,
                              std::int16_t ageing) {
  std::uint8_t& here = sugar(lattice.cell(me.pos));
  digest(me, here, ageing);
  here = 0;
}

/// Rule P: a unit for each unit of sugar that an agent is about to gather, and to burn.
THRONG_FUNCTION float waste_of(const Citizen& me, const Lattice& lattice,
                               View<const std::uint8_t> sugar) {
  return static_cast<float>(sugar(lattice.cell(me.pos)) + me.metabolism);
}

THRONG_FUNCTION void die_or_stay(const Citizen& me, Life<>& life, const Lattice& lattice,
                                 View<std::uint8_t> occupied, Index ageing) {
  const bool lives = survives(me, ageing);
  if (!lives) life.die();
  occupied(lattice.cell(me.pos)) = lives ? 1 : 0;
}

}  // namespace sugarscape
