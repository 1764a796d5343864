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

THRONG_FUNCTION void settle(Agent<Resident>& me, const Lattice& city, const Permutation& homes) {
  me.pos = city.site(homes(static_cast<Index>(me.id)));
  me.group = static_cast<Index>(1 + me.id % 2);
}

THRONG_FUNCTION void move_if_unhappy(Resident& me, LatticeTurn<Resident>& turn, Index radius,
                                     Index threshold) {
  const auto is_alike = [&](const Resident& other) { return other.group == me.group; };
  me.happy = turn.count(Moore{radius}, is_alike) >= threshold;
  if (!me.happy) me.pos = turn.random_free_site();
}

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

struct Segregation : ModelWith<Parameters> {
  static constexpr About about{"segregation", "Schelling's model, with one move after another", 20};

  Population<Resident>& residents = population<Resident>("agents");
  const Lattice city = Lattice::bounded(given.size, given.size);
  SequentialPass turns{simulation};

  explicit Segregation(const Setup& setup) : ModelWith(setup) {
    if (!input() && !input().resuming() && given.agents > city.cells())
      throw InputError("--agents is more than the cells of --size");
    populate(residents, given.agents,
             rule<settle>(city, Permutation(city.cells(), simulation.next_stream())));
  }

  void step() override {
    turns.run(residents, LatticeReach{city, unlimited_reach, /*one_per_cell=*/true},
              rule<move_if_unhappy>(given.radius, given.threshold).most_births<0>());
  }

  std::vector<Figure> figures() const override {
    return {{"happy", mean(residents, &Resident::happy)}};
  }

  Window window() const override { return window_of(city); }
};

}  // namespace segregation
