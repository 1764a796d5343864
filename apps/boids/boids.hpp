#pragma once

#include <throng/throng.hpp>

namespace boids {
using namespace throng;

struct Bird {
  Vec2f pos, v;
  THRONG_AGENT(pos, v)
};

THRONG_FUNCTION void hatch(Bird& me, Step& step, float width) {
  me.pos = {step.uniform(0.F, width), step.uniform(0.F, width)};
  me.v = normalised(Vec2f{step.normal(), step.normal()});
}

THRONG_FUNCTION auto notice(const Bird& /*me*/, const Bird& other, Vec2f offset) {
  return terms(true, true, dot(offset, offset) < 1, other.v);
}

THRONG_FUNCTION void steer(Bird& me, Index n, Vec2f cohere, Vec2f separate, Vec2f match) {
  me.v = normalised(me.v + (0.03F * cohere - 0.015F * separate + 0.05F * match) / max(n, 1));
}

THRONG_FUNCTION void fly(Bird& me, Vec2f periods) { me.pos = wrap(me.pos + me.v, periods); }

struct Parameters {
  Index agents = 80000;
  float width = 400, radius = 5;
  Structure structure = Structure::automatic;

  void declare(Flags& flags) {
    flags.number("agents", agents, 0, max_index, "Birds");
    flags.number("width", width, 1e-18F, 1e18F, "Side of the torus");
    flags.number("radius", radius, 1e-18F, 1e18F, "How far a bird sees").adjustable(0.5, 15);
    flags.choice("structure", structure, structure_names, "How neighbours are found").incidental();
  }
};

struct Boids : ModelWith<Parameters> {
  static constexpr About about{"boids", "Flocking on a torus", 500};

  Population<Bird>& birds = population<Bird>("agents");
  Space<Vec2f> sky{simulation, {given.width, given.width}, given.structure};

  explicit Boids(const Setup& setup) : ModelWith(setup) {
    populate(birds, given.agents, rule<hatch>(given.width));
  }

  void step() override {
    // Each of a neighbour's terms goes into one reduction. No velocity is longer than 4.
    const auto look = rule<notice>().into(Count{}, OffsetSum{}, OffsetSum{}, Sum<Vec2f>{4});
    see(birds, sky, Sphere{given.radius}, look.then<steer>());
    act(birds, rule<fly>(sky.periods()));
  }

  std::vector<Figure> figures() const override {
    return {{"polarisation", length(mean(birds, &Bird::v))}};
  }
};

}  // namespace boids
