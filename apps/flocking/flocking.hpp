// Birds that steer one after another, as the ABM frameworks comparison declares them.
#pragma once

#include <throng/throng.hpp>

namespace flocking {

using namespace throng;

struct Bird {
  Vec2d pos, v;
  THRONG_AGENT(pos, v)
};

THRONG_FUNCTION void hatch(Bird& me, Step& step, double width) {
  me.pos = {step.uniform(0.0, width), step.uniform(0.0, width)};
  me.v = {step.uniform(-1.0, 1.0), step.uniform(-1.0, 1.0)};
}

THRONG_FUNCTION void steer(Bird& me, SpaceTurn<Bird>& turn, double radius) {
  Vec2d cohere, separate, match;
  Index seen = 0;
  turn.for_each(Sphere{radius}, [&](const Bird& other, Vec2d offset) {
    ++seen;
    cohere += offset;
    if (dot(offset, offset) < 1) separate -= offset;
    match += other.v;
  });
  me.v = normalised(me.v + (0.03 * cohere + 0.015 * separate + 0.05 * match) / max(seen, 1));
  me.pos += me.v;
}

struct Parameters {
  Index agents = 200;
  double width = 100, radius = 5;

  void declare(Flags& flags) {
    flags.number("agents", agents, 0, max_index, "Birds");
    flags.number("width", width, 1e-9, 1e9, "Side of the torus");
    flags.number("radius", radius, 0, 1e9, "How far a bird sees").adjustable(0, 15);
  }
};

struct Flocking : ModelWith<Parameters> {
  static constexpr About about{"flocking", "Birds that steer one after another, on a torus", 100};

  Population<Bird>& birds = population<Bird>("agents");
  SequentialPass turns{simulation};

  explicit Flocking(const Setup& setup) : ModelWith(setup) {
    populate(birds, given.agents, rule<hatch>(given.width));
  }

  void step() override {
    turns.run(birds, SpaceReach{splat<2>(given.width), std::max(given.radius, 1.0)},
              rule<steer>(given.radius).most_births<0>());
  }

  std::vector<Figure> figures() const override {
    return {{"polarisation", length(mean(birds, &Bird::v))}};
  }
};

}  // namespace flocking
