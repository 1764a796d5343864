#pragma once

#include "rules.hpp"

namespace neighbours {

struct Parameters {
  Index agents = 10000;
  int dims = 3;
  float width = 1000, radius = 50;
  bool box = false, periodic = false, clumped = false;
  Structure structure = Structure::automatic;
  int depth_correction = 0;

  void declare(Flags& flags) {
    flags.number("agents", agents, 0, max_index, "Agents");
    flags.number("dims", dims, 1, 4, "Dimensions");
    flags.number("width", width, 1e-18F, 1e18F, "Side of the world");
    flags.number("radius", radius, 1e-18F, 1e18F, "Range of sight").adjustable(1, 250);
    flags.choice("range", box, {{"sphere", false}, {"box", true}}, "Shape of that range");
    flags.choice("boundary", periodic, {{"open", false}, {"periodic", true}}, "Walls, or a torus");
    flags.choice("distribution", clumped, {{"uniform", false}, {"clumps", true}},
                 "Where agents start");
    flags.choice("structure", structure, structure_names, "How neighbours are found").incidental();
    flags.number("depth-correction", depth_correction, -3, 3, "Each step up halves the cells")
        .incidental();
  }
};

template <int N>
struct NeighboursIn : ModelWith<Parameters> {
  Population<Particle<N>>& particles = population<Particle<N>>("agents");
  Space<Vec<float, N>> space{simulation, splat<N>(given.periodic ? given.width : 0)};

  /// Agents cross their range in 50 steps. Clumps are as dense whatever the width, if they fit.
  explicit NeighboursIn(const Setup& setup) : ModelWith(setup) {
    const Index clumps = max(8, given.agents / 10000);
    const float size =
        0.15F * given.radius * math::pow(static_cast<float>(given.agents) / clumps, 1.F / N);
    populate(particles, given.agents,
             rule<launch<N>>(given.width, given.radius / 50, given.clumped ? clumps : 0,
                             min(size, given.width / 20), simulation.next_stream()));
    space.use(given.structure, given.depth_correction);
  }

  void step() override {
    const auto look = rule<take_in<N>>().into(Count{}, OffsetSum{}).template then<note<N>>();
    if (given.box) {
      see(particles, space, Box{splat<N>(given.radius)}, look);
    } else {
      see(particles, space, Sphere{given.radius}, look);
    }
    if (given.periodic) {
      act(particles, rule<drift<N>>(space.periods()));
    } else {
      act(particles, rule<bounce<N>>(given.width));
    }
  }

  bool has_births() const override { return false; }

  std::vector<Figure> figures() const override {
    return {{"mean_neighbours", mean(particles, &Particle<N>::count)}};
  }
};

/// The program: the number of dimensions is a flag, and a type.
struct Neighbours {
  static constexpr About about{"neighbours", "Agents in straight flight count their neighbours"};
  using Parameters = neighbours::Parameters;

  template <int N = 1>
  static std::unique_ptr<Model> make(Simulation& simulation, const Parameters& given,
                                     const Input& input) {
    if constexpr (N < 4) {
      if (given.dims > N) return make<N + 1>(simulation, given, input);
    }
    return std::make_unique<NeighboursIn<N>>(
        ModelWith<Parameters>::Setup{simulation, given, input});
  }

  static void adjust(Model& model, const Parameters& given) {
    static_cast<ModelWith<Parameters>&>(model).adjust(given);
  }
};

}  // namespace neighbours
