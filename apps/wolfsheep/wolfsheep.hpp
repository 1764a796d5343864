// Wolves, sheep and grass, as the ABM frameworks comparison declares them.
#pragma once

#include <throng/throng.hpp>

namespace wolfsheep {
using namespace throng;

struct Sheep {
  Vec2i pos;
  double energy = 0;
  THRONG_AGENT(pos, energy)
  THRONG_FUNCTION Colour colour() const { return {245, 245, 235}; }
};

struct Wolf {
  Vec2i pos;
  double energy = 0;
  THRONG_AGENT(pos, energy)
  THRONG_FUNCTION Colour colour() const { return {200, 50, 50}; }
};

constexpr Index sheep_gain = 5, wolf_gain = 13;

struct Parameters {
  Index size = 25, sheep = 60, wolves = 40, regrowth = 20;
  float sheep_fertility = 0.2F, wolf_fertility = 0.1F;
  bool as_mesa = false;

  void declare(Flags& flags) {
    flags.number("size", size, 1, 46340, "Cells along each side");
    flags.number("sheep", sheep, 0, max_index, "Sheep at first");
    flags.number("wolves", wolves, 0, max_index, "Wolves at first");
    flags.number("regrowth", regrowth, 1, 1000000, "Steps until grass is back").adjustable(1, 50);
    flags.number("sheep-fertility", sheep_fertility, 0, 1, "Chance of a lamb").adjustable(0, 1);
    flags.number("wolf-fertility", wolf_fertility, 0, 1, "Chance of a cub").adjustable(0, 1);
    flags.choice("rules", as_mesa, {{"declared", false}, {"mesa", true}},
                 "The comparison's declaration, or what its Mesa entry does");
  }
};

template <class Animal>
THRONG_FUNCTION void release(Animal& me, Step& step, Index gain, const Parameters& given) {
  me.pos = {step.below(given.size), step.below(given.size)};
  me.energy = given.as_mesa ? step.uniform(0.0, 2.0 * gain) : 1 + step.below(2 * gain);
}

/// A cell holds the steps until its grass has grown.
THRONG_FUNCTION void sow(Index& wait, Step& step, const Parameters& given) {
  wait = step.chance(0.5F) ? 0 : step.below(given.regrowth) + (given.as_mesa ? 0 : 1);
}

THRONG_FUNCTION void grow(Index& wait) { wait = max(wait - 1, 0); }
THRONG_FUNCTION Colour paint(Index cell, View<const Index> wait) {
  return wait(cell) == 0 ? Colour{60, 130, 60} : Colour{90, 70, 45};
}

THRONG_FUNCTION void walk(auto& me, auto& turn, const Parameters& given) {
  me.pos = given.as_mesa ? turn.random_site(VonNeumann{1}) : turn.random_site(Moore{1});
  me.energy -= 1;
}

THRONG_FUNCTION void die_or_breed(auto& me, auto& turn, double least_energy, float fertility) {
  if (me.energy < least_energy) return turn.die();
  if (!turn.chance(fertility)) return;
  me.energy /= 2;
  turn.give_birth(me);
}

struct Graze {
  SharedField<Index> grass;
  Parameters given;

  THRONG_FUNCTION void operator()(Sheep& me, LatticeTurn<Sheep>& turn) const {
    walk(me, turn, given);
    if (Index& wait = turn.cell(grass, me.pos); wait == 0) {
      me.energy += sheep_gain;
      wait = given.regrowth + (given.as_mesa ? 1 : 0);
    }
    die_or_breed(me, turn, given.as_mesa ? 0 : 1, given.sheep_fertility);
  }
};

THRONG_FUNCTION void hunt(Wolf& me, LatticeTurn<Wolf, Sheep>& turn, const Parameters& given) {
  walk(me, turn, given);
  if (const Agent<Sheep>* prey = turn.pick<Sheep>(Moore{0})) {
    turn.kill(*prey);
    me.energy += wolf_gain;
  }
  die_or_breed(me, turn, 0, given.wolf_fertility);
}

struct WolfSheep : ModelWith<Parameters> {
  static constexpr About about{"wolfsheep",
                               "Wolves and sheep that act one after another, and grass", 100};
  Population<Sheep>& sheep = population<Sheep>("sheep");
  Population<Wolf>& wolves = population<Wolf>("wolves", sheep);
  Field<Index>& grass = field<Index>("grass", Lattice::bounded(given.size, given.size));
  SequentialPass turns{simulation};

  explicit WolfSheep(const Setup& setup) : ModelWith(setup) {
    populate(sheep, given.sheep, rule<release<Sheep>>(sheep_gain, given));
    populate(wolves, given.wolves, rule<release<Wolf>>(wolf_gain, given));
    act(grass, rule<sow>(given));
  }

  void step() override {
    turns.run(sheep, LatticeReach{grass.lattice(), 1}, Graze{grass, given});
    turns.run(wolves, LatticeReach{grass.lattice(), 1}, rule<hunt>(given), sheep);
    act(grass, rule<grow>());
  }

  void draw(Canvas& canvas) const override {
    canvas.cells(grass.lattice(), rule<paint>(grass));
    draw_agents(canvas, sheep, 0.8F);
    draw_agents(canvas, wolves, 0.6F, 2);
  }

  std::vector<Figure> figures() const override {
    return {{"sheep", sheep.size()}, {"wolves", wolves.size()}, {"grass", count(grass, 0)}};
  }
};

}  // namespace wolfsheep
