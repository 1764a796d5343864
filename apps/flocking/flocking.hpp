// Birds that steer one after another, as the ABM frameworks comparison declares them.
#pragma once

#include <throng/throng.hpp>

namespace flocking {

using namespace throng;

struct Bird {
  Vec2d pos, v;
  THRONG_AGENT(pos, v)
};

struct Hatch {
  double width;

  THRONG_FUNCTION void operator()(Bird& me, Step& step) const {
    me.pos = {step.uniform(0.0, width), step.uniform(0.0, width)};
    me.v = {step.uniform(-1.0, 1.0), step.uniform(-1.0, 1.0)};
  }
};

struct Steer {
  static constexpr Index births = 0;
  double radius;

  THRONG_FUNCTION void operator()(Bird& me, SpaceTurn<Bird>& turn) const {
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
};

class Flocking : public PopulationModel<Bird> {
 public:
  static constexpr About about{"flocking", "Birds that steer one after another, on a torus", 100};

  struct Parameters {
    Index agents = 200;
    double width = 100, radius = 5;

    void declare(Flags& flags) {
      flags.number("agents", agents, 0, max_index, "Birds");
      flags.number("width", width, 1e-9, 1e9, "Side of the torus");
      flags.number("radius", radius, 0, 1e9, "How far a bird sees").adjustable(0, 15);
    }
  };

  Flocking(Simulation& simulation, const Parameters& given, const Input& input = {})
      : PopulationModel(simulation, input, given.agents, Hatch{given.width}),
        given_(given),
        turns_(simulation) {}

  void step() override {
    turns_.run(population(), SpaceReach{splat<2>(given_.width), std::max(given_.radius, 1.0)},
               Steer{given_.radius});
  }

  void adjust(const Parameters& given) { given_ = given; }

  std::vector<Figure> figures() const override {
    return {{"polarisation", length(mean(population(), &Bird::v))}};
  }

 private:
  Parameters given_;
  SequentialPass turns_;
};

}  // namespace flocking
