#pragma once

#include <throng/throng.hpp>

namespace wealth {
using namespace throng;

struct Trader {
  Vec2i pos;
  Index coins = 1;
  THRONG_AGENT(pos, coins)
};

struct Arrive {
  Index size;
  THRONG_FUNCTION void operator()(Trader& me, Step& step) const {
    me.pos = {step.below(size), step.below(size)};
  }
};

struct Trade {
  static constexpr Index births = 0;
  THRONG_FUNCTION void operator()(Trader& me, LatticeTurn<Trader>& turn) const {
    me.pos = turn.random_site(Moore{1});
    Trader* mate = me.coins > 0 ? turn.pick(Moore{0}) : nullptr;
    if (mate == nullptr) return;
    --me.coins;
    ++mate->coins;
  }
};

class Wealth : public PopulationModel<Trader> {
 public:
  static constexpr About about{"wealth", "Boltzmann's exchange of wealth", 300};

  struct Parameters {
    Index agents = 20000, size = 100;
    void declare(Flags& flags) {
      flags.number("agents", agents, 0, max_index, "Traders, with one coin each");
      flags.number("size", size, 1, 46340, "Cells along each side of the torus");
    }
  };

  Wealth(Simulation& simulation, const Parameters& given, const Input& input = {})
      : PopulationModel(simulation, input, given.agents, Arrive{given.size}),
        torus_(Lattice::periodic(given.size, given.size)) {}
  void step() override { turns_.run(population(), LatticeReach{torus_, 1}, Trade{}); }
  std::vector<Figure> figures() const override {
    return {{"gini", gini(population(), &Trader::coins)}};
  }

 private:
  Lattice torus_;
  SequentialPass turns_{population().simulation()};
};
}  // namespace wealth
