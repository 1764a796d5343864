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

struct Hatch {
  float width;

  THRONG_FUNCTION void operator()(Bird& me, Step& step) const {
    me.pos = {step.uniform(0.F, width), step.uniform(0.F, width)};
    me.v = rotated(Vec2f{1, 0}, step.uniform(-math::pi<float>, math::pi<float>));
  }
};

struct Align {
  auto reductions() const { return throng::reductions(Sum<Vec2f>{2}, Max<float>{}); }

  THRONG_FUNCTION auto see(const Bird& /*me*/, const Bird& other, Vec2f offset) const {
    return terms(normalised(other.v), dot(offset, offset));
  }

  THRONG_FUNCTION void apply(Bird& me, Vec2f headings, float farthest) const {
    me.v = normalised(me.v) + headings;
    me.reach = math::sqrt(max(farthest, 0.F));
  }
};

struct Fly {
  float noise, speed;
  Vec2f periods;

  THRONG_FUNCTION void operator()(Bird& me, Step& step) const {
    const Vec2f heading = dot(me.v, me.v) > 0 ? normalised(me.v) : Vec2f{1, 0};
    me.v = rotated(heading, noise * step.uniform(-math::pi<float>, math::pi<float>));
    me.pos = wrap(me.pos + speed * me.v, periods);
  }
};

class Starlings : public PopulationModel<Bird> {
 public:
  static constexpr About about{"starlings", "Flocking with the k nearest, on a torus", 500};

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

  Starlings(Simulation& simulation, const Parameters& given, const Input& input = {})
      : PopulationModel(simulation, input, given.agents, Hatch{given.width}),
        given_(given),
        sky_(simulation, {given.width, given.width}) {}

  void step() override {
    see(population(), sky_, KNearest{given_.nearest}, Align{});
    act(population(), Fly{given_.noise, given_.speed, sky_.periods()});
  }

  void adjust(const Parameters& given) { given_ = given; }
  bool has_births() const override { return false; }

  std::vector<Figure> figures() const override {
    return {{"polarisation", length(mean(population(), &Bird::v))},
            {"reach", mean(population(), &Bird::reach)}};
  }

 private:
  Parameters given_;
  Space<Vec2f> sky_;
};

}  // namespace starlings
