// FLAME GPU 2's benchmark: particles that repel at short range and attract further out.
#pragma once

#include <throng/throng.hpp>

namespace circles {
using namespace throng;

struct Circle {
  Vec3f pos;
  /// The length of the last move.
  float drift_ = 0;
  THRONG_AGENT(pos, drift_)

  THRONG_FUNCTION Colour colour() const {
    return blend({60, 110, 230}, {255, 215, 130}, 0.5F + math::sin(pos.z / 3) / 2);
  }
};

THRONG_FUNCTION void scatter(Circle& me, Step& step, float width) {
  me.pos = {step.uniform(0.F, width), step.uniform(0.F, width), step.uniform(0.F, width)};
}

constexpr float strength = 0.05F;

/// `frequency` is the radians of the force's sine for each unit of distance.
THRONG_FUNCTION auto feel(const Circle& /*me*/, const Circle& /*other*/, Vec3f offset,
                          float frequency) {
  const float distance = length(offset);
  const Vec3f full_force = offset * (distance > 0 ? strength / distance : 0);
  return terms(distance > 0, full_force * math::sin(frequency * distance));
}

THRONG_FUNCTION void give_way(Circle& me, Index neighbours, Vec3f force) {
  const Vec3f move = force / max(neighbours, 1);
  me.pos += move;
  me.drift_ = length(move);
}

struct Parameters {
  Index agents = 64000;
  float width = 0, radius = 2;
  Structure structure = Structure::automatic;

  void declare(Flags& flags) {
    flags.number("agents", agents, 0, max_index, "Particles");
    flags.number("width", width, 0, 1e18F, "Side of the cube they start in; 0 gives density 1");
    flags.number("radius", radius, 1e-18F, 1e18F, "Reach of the force").adjustable(0.5, 6);
    flags.choice("structure", structure, structure_names, "How neighbours are found").incidental();
  }

  float side() const {
    return width > 0 ? width : static_cast<float>(math::pow<double>(agents, 1.0 / 3));
  }
};

struct Circles : ModelWith<Parameters> {
  static constexpr About about{"circles",
                               "Particles in open space that gather into hollow spheres"};

  Population<Circle>& circles = population<Circle>("agents");
  Space<Vec3f> space{simulation, {}, given.structure};

  explicit Circles(const Setup& setup) : ModelWith(setup) {
    populate(circles, given.agents, rule<scatter>(given.side()));
  }

  void step() override {
    // Two particles push each other equally hard, so each pair need be met only once.
    const auto forces = rule<feel>(-2 * 3.141F / given.radius)
                            .into(Symmetric{Count{}}, Antisymmetric{Sum<Vec3f>{1.25F * strength}});
    see(circles, space, Sphere{given.radius}, forces.then<give_way>());
  }

  std::vector<Figure> figures() const override {
    return {{"mean_drift", mean(circles, &Circle::drift_)}};
  }
};

}  // namespace circles
