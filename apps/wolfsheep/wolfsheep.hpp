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

struct Release {
  Index size, gain;
  bool as_mesa;

  template <class Animal>
  THRONG_FUNCTION void operator()(Animal& me, Step& step) const {
    me.pos = {step.below(size), step.below(size)};
    me.energy = as_mesa ? step.uniform(0.0, 2.0 * gain) : 1 + step.below(2 * gain);
  }
};

/// A cell holds the steps until its grass has grown.
struct Sow {
  RandomStream stream;
  Index regrowth;
  bool as_mesa;

  THRONG_FUNCTION Index operator()(Index cell) const {
    Random random(stream, cell);
    return random.chance(0.5F) ? 0 : random.below(regrowth) + (as_mesa ? 0 : 1);
  }
};

/// What both kinds do, before and after they eat.
struct Habits {
  float fertility;
  bool as_mesa;

  template <class Animal, class Turn>
  THRONG_FUNCTION void walk(Animal& me, Turn& turn) const {
    me.pos = as_mesa ? turn.random_site(VonNeumann{1}) : turn.random_site(Moore{1});
    me.energy -= 1;
  }

  template <class Animal, class Turn>
  THRONG_FUNCTION void die_or_breed(Animal& me, Turn& turn, double least_energy) const {
    if (me.energy < least_energy) return turn.die();
    if (!turn.chance(fertility)) return;
    me.energy /= 2;
    turn.give_birth(me);
  }
};

struct Graze : Habits {
  SharedField<Index> countdowns;
  Index regrowth;

  THRONG_FUNCTION void operator()(Sheep& me, LatticeTurn<Sheep>& turn) const {
    walk(me, turn);
    if (Index& countdown = turn.cell(countdowns, me.pos); countdown == 0) {
      me.energy += sheep_gain;
      countdown = regrowth + (as_mesa ? 1 : 0);
    }
    die_or_breed(me, turn, as_mesa ? 0 : 1);
  }
};

struct Hunt : Habits {
  THRONG_FUNCTION void operator()(Wolf& me, LatticeTurn<Wolf, Sheep>& turn) const {
    walk(me, turn);
    if (const Agent<Sheep>* prey = turn.pick<Sheep>(Moore{0})) {
      turn.kill(*prey);
      me.energy += wolf_gain;
    }
    die_or_breed(me, turn, 0);
  }
};

struct Grow {
  View<const Index> countdowns;
  THRONG_FUNCTION Index operator()(Index cell) const { return max(countdowns(cell) - 1, 0); }
};

struct Paint {
  View<const Index> countdowns;
  THRONG_FUNCTION Colour operator()(Index cell) const {
    return countdowns(cell) == 0 ? Colour{60, 130, 60} : Colour{90, 70, 45};
  }
};

struct IsGrown {
  THRONG_FUNCTION bool operator()(Index countdown) const { return countdown == 0; }
};

class WolfSheep : public Model {
 public:
  static constexpr About about{"wolfsheep",
                               "Wolves and sheep that act one after another, and grass", 100};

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

  WolfSheep(Simulation& simulation, const Parameters& given, const Input& input = {})
      : given_(given),
        grass_(simulation, "grass", Lattice::bounded(given.size, given.size)),
        sheep_(simulation),
        wolves_(simulation, sheep_),
        turns_(simulation) {
    if (input) {
      std::vector<WantedColumn> columns = wanted_columns(sheep_);
      columns.push_back(required_column<Index>("kind"));
      const Table animals = input.read(columns);
      std::vector<std::size_t> rows[2];
      for (std::size_t row = 0; row < animals.rows(); ++row) {
        const Index kind = animals.get<Index>("kind")[row];
        if (kind != 0 && kind != 1)
          throw InputError(animals.where(row) + ": the kind must be 0 for a sheep or 1 for a wolf");
        rows[kind].push_back(row);
      }
      Table named = animals;
      if (!named.has("id")) named.add("id", animals.ids());
      assign(sheep_, named.select(rows[0]));
      assign(wolves_, named.select(rows[1]));
    } else {
      sheep_.spawn(given.sheep, Release{given.size, sheep_gain, given.as_mesa});
      wolves_.spawn(given.wolves, Release{given.size, wolf_gain, given.as_mesa});
    }
    grass_.generate(Sow{simulation.next_stream(), given.regrowth, given.as_mesa});
  }

  void step() override {
    const LatticeReach reach{grass_.lattice(), 1};
    turns_.run(sheep_, reach,
               Graze{{given_.sheep_fertility, given_.as_mesa}, grass_, given_.regrowth});
    turns_.run(wolves_, reach, Hunt{{given_.wolf_fertility, given_.as_mesa}}, sheep_);
    grass_.generate(Grow{grass_.view()});
  }

  void adjust(const Parameters& given) { given_ = given; }

  void list_state(State& state) override {
    state.add("sheep", sheep_);
    state.add("wolves", wolves_);
    state.add("grass", grass_);
  }

  std::vector<Figure> figures() const override {
    return {
        {"sheep", sheep_.size()}, {"wolves", wolves_.size()}, {"grass", grass_.count(IsGrown{})}};
  }

  Window window() const override { return window_of(grass_.lattice()); }

  void draw(Canvas& canvas) const override {
    canvas.cells(grass_.lattice(), Paint{grass_.view()});
    draw_agents(canvas, sheep_, 0.8F);
    draw_agents(canvas, wolves_, 0.6F, 2);
  }

 private:
  Parameters given_;
  Field<Index> grass_;
  Population<Sheep> sheep_;
  Population<Wolf> wolves_;
  SequentialPass turns_;
};

}  // namespace wolfsheep
