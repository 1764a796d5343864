// Vicsek's rule, where a bird heeds its k nearest however far they are (Ballerini et al., 2008).
#pragma once

#include <throng/throng.hpp>

namespace starlings {

using namespace throng;
using throng::max;

struct Bird {
  Vec2f pos, v;
  /// The distance to the farthest that it heeded.
  float reach = 0;
  THRONG_AGENT(pos, v, reach)
};

THRONG_FUNCTION void hatch(Bird& me, Step& step, float width) {
  me.pos = {step.uniform(0.F, width), step.uniform(0.F, width)};
  me.v = rotated(Vec2f{1, 0}, step.uniform(-math::pi<float>, math::pi<float>));
}

THRONG_FUNCTION auto heed(const Bird& /*me*/, const Bird& other, Vec2f offset) {
  return terms(normalised(other.v), dot(offset, offset));
}

THRONG_FUNCTION void align(Bird& me, Vec2f headings, float farthest) {
  me.v = normalised(me.v) + headings;
  me.reach = math::sqrt(max(farthest, 0.F));
}

THRONG_FUNCTION void fly(Bird& me, Step& step, float noise, float speed, Vec2f periods) {
  const Vec2f heading = dot(me.v, me.v) > 0 ? normalised(me.v) : Vec2f{1, 0};
  me.v = rotated(heading, noise * step.uniform(-math::pi<float>, math::pi<float>));
  me.pos = wrap(me.pos + speed * me.v, periods);
}

struct Parameters {
  Index agents = 2500;
  float width = 50;
  Index nearest = 7;
  float noise = 0.1F, speed = 0.5F;

  void declare(Flags& flags) {
    flags.number("agents", agents, 0, max_index, "Birds");
    flags.number("width", width, 1e-9F, 1e9F, "Side of the torus");
    flags.number("nearest", nearest, 1, KNearest<>::most, "How many others a bird heeds")
        .adjustable(1, 32);
    flags.number("noise", noise, 0, 1, "The most that it errs, in half turns").adjustable(0, 1);
    flags.number("speed", speed, 0, 1e9F, "How far it flies in a step").adjustable(0, 2);
  }
};

struct Starlings : ModelWith<Parameters> {
  static constexpr About about{"starlings", "Flocking with the k nearest, on a torus", 500};

  Population<Bird>& birds = population<Bird>("agents");
  Space<Vec2f> sky{simulation, {given.width, given.width}};

  explicit Starlings(const Setup& setup) : ModelWith(setup) {
    populate(birds, given.agents, rule<hatch>(given.width));
  }

  void step() override {
    see(birds, sky, KNearest{given.nearest},
        rule<heed>().into(Sum<Vec2f>{2}, Max<float>{}).then<align>());
    act(birds, rule<fly>(given.noise, given.speed, sky.periods()));
  }

  bool has_births() const override { return false; }

  std::vector<Figure> figures() const override {
    return {{"polarisation", length(mean(birds, &Bird::v))}, {"reach", mean(birds, &Bird::reach)}};
  }
};

}  // namespace starlings
