// A spheroid of cells in a bath of oxygen. Its core dies where too little reaches it.
#pragma once

#include "rules.hpp"

namespace tumour {

/// The time steps of the three processes.
constexpr double diffusion_step = 0.01, mechanics_step = 0.1, phenotype_step = 6;
constexpr double voxel_width = 20;

struct Parameters {
  float radius = 300, margin = 80;
  float uptake = 20, bath = 38;
  double diffusion = 1e5;
  Rates rates = {};

  void declare(Flags& flags) {
    flags.number("radius", radius, 0, 5000, "Of the spheroid at first, in microns");
    flags.number("margin", margin, 20, 5000, "Between the spheroid and the sides of the bath");
    flags.number("uptake", uptake, 0, 1e4F, "Of oxygen by a live cell, for each minute")
        .adjustable(0, 50);
    flags.number("bath", bath, 0, 1000, "Oxygen at the sides, in mmHg").adjustable(0, 160);
    flags.number("diffusion", diffusion, 0, 1e9, "Of oxygen, in square microns a minute");
    flags.number("division", rates.division, 0, 0.1F,
                 "Rate with plenty of oxygen, for each minute");
    flags.number("necrosis", rates.necrosis, 0, 0.1F, "Rate below 5 mmHg, for each minute");
  }

  MapGrid3 grid() const {
    const auto voxels = static_cast<Index>(std::ceil(2 * (radius + margin) / voxel_width));
    return {Lattice3::bounded(voxels, voxels, voxels), voxel_width};
  }
};

/// The sites of a close packing, with cells 15 microns apart, that are within a radius.
inline std::vector<Cell> packed_sphere(float radius, float centre, RandomStream stream) {
  constexpr float pitch = 10.6F;
  std::vector<Cell> cells;
  const auto most = static_cast<Index>(radius / pitch);
  for (Index z = -most; z <= most; ++z) {
    for (Index y = -most; y <= most; ++y) {
      for (Index x = -most + ((most + y + z) & 1); x <= most; x += 2) {
        const Vec3f pos = pitch * make_vec<3>([&](int axis) {
                            return static_cast<float>(Vec3i{x, y, z}[axis]);
                          });
        if (length(pos) >= radius) continue;
        Random random(stream, static_cast<Id>(cells.size()));
        cells.push_back({pos + splat<3>(centre), random.uniform(7.F, full_radius)});
      }
    }
  }
  return cells;
}

struct Tumour : ModelWith<Parameters> {
  static constexpr About about{"tumour", "A spheroid whose core dies for lack of oxygen", 1200};
  Population<Cell>& cells = population<Cell>("cells");
  Substance<Vec3f>& oxygen = substance<Vec3f>("oxygen", given.grid(), {});
  Space<Vec3f> space{simulation};
  Timeline time{simulation, mechanics_step};
  float side = static_cast<float>(oxygen.grid().extent().x);

  explicit Tumour(const Setup& setup) : ModelWith(setup) {
    populate(cells, 0);
    if (input().path().empty())
      cells.add(packed_sphere(given.radius, side / 2, simulation.next_stream()));
    oxygen.field().fill(given.bath);
  }

  void step() override {
    oxygen.transport = {given.diffusion, 0, diffusion_step, Boundary::fixed(given.bath)};
    oxygen.advance(mechanics_step, cells, rule<breathe>(given.uptake));

    for (const double minutes : time.every(phenotype_step))
      act(cells, rule<develop>(oxygen, given.rates, minutes), cells);

    const auto forces =
        rule<touch>().into(Antisymmetric{Sum<Vec3f>{1.01F * repulsion}}, Symmetric{Sum<float>{1}});
    see(cells, space, Sphere{2 * adhesion_reach * full_radius},
        forces.then<creep>(mechanics_step, side));
  }

  void draw(Canvas& canvas) const override {
    draw_field(canvas, oxygen.field());
    draw_agents(canvas, cells, 1.4F * full_radius);
  }

  std::vector<Figure> figures() const override {
    std::vector<Figure> all = figures_by(cells, &Cell::phase, {"live", "necrotic"});
    all.push_back({"least_oxygen", minimum(oxygen.field())});
    return all;
  }
};

}  // namespace tumour
