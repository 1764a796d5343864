// A dam break by weakly compressible SPH (Monaghan, 1994), as in the experiment of Martin and Moyce
// (1952): a column of water, twice as high as wide, collapses along a channel. Lengths are in
// widths of the column, and gravity and the density at rest are 1.
#pragma once

#include <throng/throng.hpp>

namespace fluid {
using namespace throng;
using throng::min, throng::max;  // nvcc has others

constexpr float height = 2, channel = 5;
/// Ten times the speed of a fall from the top, so that the density varies by about 1%.
constexpr float sound = 20;

struct Drop {
  Vec3f pos, v;
  /// The density less 1.
  float compression = 0;
  float pressure = 0;
  THRONG_AGENT(pos, v, compression, pressure)

  THRONG_FUNCTION Colour colour() const {
    return blend({50, 110, 220}, {235, 245, 255}, length(v) / 2.5F);
  }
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
};

THRONG_FUNCTION void fill_column(Agent<Drop>& me, Index across, float spacing) {
  const auto i = static_cast<Index>(me.id);
  const Vec3i site{i % across, i / across / across, i / across % across};
  me.pos = make_vec<3>([&](int axis) { return (static_cast<float>(site[axis]) + 0.5F) * spacing; });
  // It starts at rest behind the dam.
  me.pressure = height - me.pos.y;
  me.compression = me.pressure / (sound * sound);
}

/// What another drop adds to the acceleration, and to the rate at which the density grows.
THRONG_FUNCTION auto interact(const Drop& me, const Drop& other, Vec3f offset,
                              const Method& method) {
  const float square = dot(offset, offset), rest = 1 - math::sqrt(square) * (1 / method.support);
  const float slope = method.steepness * rest * rest * rest, closing = dot(me.v - other.v, offset);
  const float friction =
      method.viscosity * max(closing, 0.F) / (square + 0.01F * method.spacing * method.spacing);
  return terms(offset * (-(me.pressure + other.pressure + friction) * slope), closing * slope);
}

/// The integral of the kernel over a wall that is this far away. The water's mirror image behind
/// the wall acts in proportion to it.
THRONG_FUNCTION float kernel_on_wall(float distance, const Method& method) {
  const float q = clamp(distance / method.support, 0.F, 1.F), rest = 1 - q;
  return 1.5F / method.support * rest * rest * rest * rest * rest * (1 + q * (5 + 8 * q));
}

THRONG_FUNCTION void advance(Drop& me, Vec3f acceleration, float rate, const Method& method) {
  // The channel has no lid.
  const Vec3f far{channel, 1e30F, 1};
  const Vec3f from_walls = make_vec<3>([&](int axis) {
    return kernel_on_wall(me.pos[axis], method) - kernel_on_wall(far[axis] - me.pos[axis], method);
  });
  rate -= 2 * dot(me.v, from_walls);
  me.v += method.time_step * (acceleration + 2 * me.pressure * from_walls - Vec3f{0, 1, 0});
  const Vec3f free = me.pos + method.time_step * me.v;
  me.pos = make_vec<3>([&](int axis) { return clamp(free[axis], 0.F, far[axis]); });
  me.v = make_vec<3>([&](int axis) { return me.pos[axis] == free[axis] ? me.v[axis] : 0; });
  me.compression += method.time_step * rate;
  // Looking a step ahead keeps sound waves from growing. Water bears no tension.
  me.pressure = sound * sound * max(me.compression + method.time_step * rate, 0.F);
}

THRONG_FUNCTION float reach_of(const Drop& me) { return me.pos.x; }

struct Parameters {
  Index across = 16;
  float viscosity = 0.1F;

  void declare(Flags& flags) {
    flags.number("across", across, 1, 1000,
                 "Drops across the column, which has twice the cube of that");
    flags.number("viscosity", viscosity, 0.01F, 1, "Monaghan's alpha").adjustable(0.01, 1);
  }
};

struct Fluid : ModelWith<Parameters> {
  static constexpr About about{"fluid", "A column of water that collapses, by SPH", 3000};
  Population<Drop>& drops = population<Drop>("drops");
  Space<Vec3f> space{simulation};

  explicit Fluid(const Setup& setup) : ModelWith(setup) {
    input().place_on(MapGrid(Lattice::bounded(10, 5), 0.5, {}, /*north_is_up=*/true));
    const std::int64_t across = given.across;
    populate(drops, 2 * across * across * across,
             rule<fill_column>(given.across, method().spacing));
  }

  Method method() const { return {given.across, given.viscosity}; }

  void step() override {
    const Method now = method();
    see(drops, space, Sphere{now.support}, rule<interact>(now).then<advance>(now));
  }

  /// In the terms of Martin and Moyce.
  std::vector<Figure> figures() const override {
    return {
        {"time", static_cast<double>(simulation.step()) * method().time_step * std::sqrt(height)},
        {"front", maximum(drops, rule<reach_of>()) + method().spacing / 2}};
  }

  void draw(Canvas& canvas) const override { draw_agents(canvas, drops, 0.8F * method().spacing); }
};

}  // namespace fluid
