#pragma once

#include <throng/throng.hpp>

namespace wealth {
using namespace throng;

struct Trader {
  Vec2i pos;
  Index coins = 1;
  THRONG_AGENT(pos, coins)
};

THRONG_FUNCTION void arrive(Trader& me, Step& step, Index size) {
  me.pos = {step.below(size), step.below(size)};
}

THRONG_FUNCTION void trade(Trader& me, LatticeTurn<Trader>& turn) {
  me.pos = turn.random_site(Moore{1});
  Trader* mate = me.coins > 0 ? turn.pick(Moore{0}) : nullptr;
  if (mate == nullptr) return;
  --me.coins;
  ++mate->coins;
}

struct Parameters {
  Index agents = 20000, size = 100;
  void declare(Flags& flags) {
    flags.number("agents", agents, 0, max_index, "Traders, with one coin each");
    flags.number("size", size, 1, 46340, "Cells along each side of the torus");
  }
};

struct Wealth : ModelWith<Parameters> {
  static constexpr About about{"wealth", "Boltzmann's exchange of wealth", 300};

  Population<Trader>& traders = population<Trader>("agents");
  const Lattice torus = Lattice::periodic(given.size, given.size);
  SequentialPass turns{simulation};

  explicit Wealth(const Setup& setup) : ModelWith(setup) {
    populate(traders, given.agents, rule<arrive>(given.size));
  }

  void step() override {
    turns.run(traders, LatticeReach{torus, 1}, rule<trade>().most_births<0>());
  }

  std::vector<Figure> figures() const override { return {{"gini", gini(traders, &Trader::coins)}}; }
};

}  // namespace wealth
