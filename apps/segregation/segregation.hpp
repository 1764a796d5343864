// Schelling's model with one move after another, as the ABM frameworks comparison declares it.
#pragma once

#include <throng/throng.hpp>

namespace segregation {

using namespace throng;

struct Resident {
  Vec2i pos;
  Index group = 0;
  bool happy = false;
  THRONG_AGENT(pos, group, happy)

  THRONG_FUNCTION Colour colour() const {
    return group == 1 ? Colour{240, 150, 60} : Colour{80, 160, 240};
  }
};

struct Settle {
  Lattice city;
  Permutation homes;

  THRONG_FUNCTION void operator()(Agent<Resident>& me) const {
    me.pos = city.site(homes(static_cast<Index>(me.id)));
    me.group = static_cast<Index>(1 + me.id % 2);
  }
};

struct MoveIfUnhappy {
  static constexpr Index births = 0;
  Index radius, threshold;

  THRONG_FUNCTION void operator()(Resident& me, LatticeTurn<Resident>& turn) const {
    const auto is_alike = [&](const Resident& other) { return other.group == me.group; };
    me.happy = turn.count(Moore{radius}, is_alike) >= threshold;
    if (!me.happy) me.pos = turn.random_free_site();
  }
};

class Segregation : public PopulationModel<Resident> {
 public:
  static constexpr About about{"segregation", "Schelling's model, with one move after another", 20};

  struct Parameters {
    Index agents = 1000, size = 40, radius = 1, threshold = 3;

    void declare(Flags& flags) {
      flags.number("agents", agents, 0, max_index, "Residents, half of each group");
      flags.number("size", size, 1, 46340, "Cells along each side");
      flags.number("radius", radius, 0, 46340, "How many cells far a resident looks");
      flags.number("threshold", threshold, 0, max_index, "The like neighbours that it wants")
          .adjustable(0, 24);
    }
  };

  Segregation(Simulation& simulation, const Parameters& given, const Input& input = {})
      : PopulationModel(simulation, input, given.agents, settle(simulation, given, input)),
        given_(given),
        turns_(simulation) {}

  void step() override {
    const LatticeReach city{Lattice::bounded(given_.size, given_.size), unlimited_reach,
                            /*one_per_cell=*/true};
    turns_.run(population(), city, MoveIfUnhappy{given_.radius, given_.threshold});
  }

  void adjust(const Parameters& given) { given_ = given; }

  std::vector<Figure> figures() const override {
    return {{"happy", mean(population(), &Resident::happy)}};
  }
  Image picture() const override { return {}; }
  Window window() const override { return window_of(Lattice::bounded(given_.size, given_.size)); }
  void draw(Canvas& canvas) const override { draw_agents(canvas, population(), 0.9F); }

 private:
  static Settle settle(Simulation& simulation, const Parameters& given, const Input& input) {
    const Lattice city = Lattice::bounded(given.size, given.size);
    if (!input && !input.resuming() && given.agents > city.cells())
      throw InputError("--agents is more than the cells of --size");
    return {city, Permutation(city.cells(), simulation.next_stream())};
  }

  Parameters given_;
  SequentialPass turns_;
};

}  // namespace segregation
