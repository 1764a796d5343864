// A dam break by weakly compressible SPH (Monaghan, 1994), as in the experiment of Martin and Moyce
// (1952): a column of water, twice as high as wide, collapses along a channel. Lengths are in widths
// of the column, and gravity and the density at rest are 1.
#pragma once

#include <throng/throng.hpp>

namespace fluid {
using namespace throng;

constexpr float height = 2, channel = 5;
/// Ten times the speed of a fall from the top, so that the density varies by about 1%.
constexpr float sound = 20;

struct Drop {
  Vec3f pos, v;
  /// The density less 1.
  float compression = 0;
  float pressure = 0;
  THRONG_AGENT(pos, v, compression, pressure)

  THRONG_FUNCTION Colour colour() const { return blend({50, 110, 220}, {235, 245, 255}, length(v) / 2.5F); }
};

/// What follows from the spacing of the drops.
struct Method {
  float spacing, support, time_step;
  /// The factor of the gradient of Wendland's kernel, times a drop's mass.
  float steepness;
  /// Monaghan's alpha times the speed of sound and the smoothing length.
  float viscosity;

  Method(Index across, float alpha)
      : spacing(1 / static_cast<float>(across)),
        support(2.4F * spacing),
        time_step(0.25F * spacing / sound),
        steepness(210 / math::pi<float> * math::pow(spacing / support, 3.F) / (support * support)),
        viscosity(alpha * sound * support / 2) {}

  /// The most that the gradient can be.
  float steepest() const { return 0.11F * steepness * support; }
};

THRONG_FUNCTION void fill_column(Agent<Drop>& me, Index across, float spacing) {
  const auto i = static_cast<Index>(me.id);
  const Vec3i site{i % across, i / across / across, i / across % across};
  me.pos = make_vec<3>([&](int axis) { return (static_cast<float>(site[axis]) + 0.5F) * spacing; });
}

/// What another drop adds to the acceleration, and to the rate at which the density grows.
THRONG_FUNCTION auto interact(const Drop& me, const Drop& other, Vec3f offset, const Method& method) {
  const float square = dot(offset, offset), rest = 1 - math::sqrt(square) * (1 / method.support);
  const float slope = method.steepness * rest * rest * rest, closing = dot(me.v - other.v, offset);
  const float friction = method.viscosity * max(closing, 0.F) / (square + 0.01F * method.spacing * method.spacing);
  return terms(offset * (-(me.pressure + other.pressure + friction) * slope), closing * slope);
}

THRONG_FUNCTION void advance(Drop& me, Vec3f acceleration, float rate, const Method& method) {
  // The walls are springs that begin half a spacing away. The channel has no lid.
  const float margin = method.spacing / 2, stiffness = sound * sound / (method.spacing * method.spacing);
  const Vec3f far{channel, 1e30F, 1};
  const Vec3f walls = make_vec<3>([&](int axis) {
    return stiffness * (max(margin - me.pos[axis], 0.F) - max(me.pos[axis] + margin - far[axis], 0.F));
  });
  me.v += method.time_step * (acceleration + walls - Vec3f{0, 1, 0});
  me.pos += method.time_step * me.v;
  me.compression += method.time_step * rate;
  // Looking a step ahead keeps sound waves from growing. Water bears no tension.
  me.pressure = sound * sound * max(me.compression + method.time_step * rate, 0.F);
}

THRONG_FUNCTION float reach_of(const Drop& me) { return me.pos.x; }

struct Parameters {
  Index across = 16;
  float viscosity = 0.1F;

  void declare(Flags& flags) {
    flags.number("across", across, 1, 1000, "Drops across the column, which has twice the cube of that");
    flags.number("viscosity", viscosity, 0.01F, 1, "Monaghan's alpha").adjustable(0.01, 1);
  }
};

struct Fluid : ModelWith<Parameters> {
  static constexpr About about{"fluid", "A column of water that collapses, by SPH", 2400};
  Population<Drop>& drops = population<Drop>("drops");
  Space<Vec3f> space{simulation};

  explicit Fluid(const Setup& setup) : ModelWith(setup) {
    input().place_on(MapGrid(Lattice::bounded(10, 5), 0.5, {}, /*north_is_up=*/true));
    const std::int64_t across = given.across;
    populate(drops, 2 * across * across * across, rule<fill_column>(given.across, method().spacing));
  }

  Method method() const { return {given.across, given.viscosity}; }

  void step() override {
    // The bounds are those of a pressure or a speed that would compress water by half.
    const Method now = method();
    const auto pair = rule<interact>(now).into(Antisymmetric{Sum<Vec3f>{sound * sound * now.steepest()}},
                                               Symmetric{Sum<float>{sound * now.steepest()}});
    see(drops, space, Sphere{now.support}, pair.then<advance>(now));
  }

  /// In the terms of Martin and Moyce.
  std::vector<Figure> figures() const override {
    return {{"time", static_cast<double>(simulation.step()) * method().time_step * std::sqrt(height)},
            {"front", maximum(drops, rule<reach_of>()) + method().spacing / 2}};
  }

  void draw(Canvas& canvas) const override { draw_agents(canvas, drops, 0.8F * method().spacing); }
};

}  // namespace fluid
