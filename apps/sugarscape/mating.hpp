// Rule S. Each fertile woman claims one fertile man next to her, and each couple a free cell next
// to either of them. A child starts with half of each parent's endowment.
#pragma once

#include "rules.hpp"

namespace sugarscape {

THRONG_FUNCTION bool is_fertile(const Citizen& me) {
  return me.age >= 12 && me.age <= (me.sex == Sex::female ? 45 : 55) && me.sugar >= me.endowment;
}

THRONG_FUNCTION Vec2i beside(std::uint32_t side) {
  const Index sign = side % 2 == 0 ? 1 : -1;
  return side < 2 ? Vec2i{sign, 0} : Vec2i{0, sign};
}

/// Makes the cells of fertile men the only ones that can be chosen.
THRONG_FUNCTION void advertise(const Citizen& me, const Lattice& lattice, View<float> appeal) {
  if (me.sex == Sex::male && is_fertile(me)) appeal(lattice.cell(me.pos)) = 1;
}

THRONG_FUNCTION Index looks_for_mate(const Citizen& me) {
  return me.sex == Sex::female && is_fertile(me) ? 1 : 0;
}

/// The couples, each under its mother's row, want the eight cells beside them, in random order.
struct Cradles {
  Lattice lattice;
  Rows<Citizen> agents;
  View<const Index> father_cells;
  View<const std::uint8_t> occupied;
  RandomStream stream;

  Index claimants() const { return agents.size(); }
  Index resources() const { return lattice.cells(); }
  THRONG_FUNCTION Id id(Index row) const { return agents[row].id; }
  THRONG_FUNCTION bool available(Index cell) const { return occupied(cell) == 0; }

  THRONG_FUNCTION Index choice(Index row, Index k) const {
    if (k >= 8 || father_cells(row) == none) return none;
    const Draw draw = stream.draw(id(row));
    // An odd stride goes through all eight from any start.
    const std::uint32_t place = (draw.high + k * (draw.low | 1)) % 8;
    return lattice.neighbour(place < 4 ? agents[row].pos : lattice.site(father_cells(row)),
                             beside(place % 4));
  }
};

/// What the parent in a cell needs to know. Only a mother's has the numbers of the two cells.
struct Wedding {
  Index cradle = none, father = none;
  std::int16_t gift = 0, metabolism = 0, vision = 0, lifespan = 0;
};

THRONG_FUNCTION void wed(Index mother, Index cradle, const Lattice& lattice,
                         const Rows<Citizen>& agents, View<const Index> father_cells,
                         View<Wedding> weddings) {
  weddings(lattice.cell(agents[mother].pos)) = {lattice.number_of(cradle),
                                                lattice.number_of(father_cells(mother))};
}

THRONG_FUNCTION void endow(Citizen& me, const Lattice& lattice, View<Wedding> weddings) {
  const Index cell = lattice.cell(me.pos);
  Wedding& mine = weddings(cell);
  bool parent = mine.cradle != none;
  for (std::uint32_t side = 0; side < 4; ++side)
    parent |= weddings(lattice.neighbour(me.pos, beside(side))).father == lattice.number_of(cell);
  if (!parent) return;
  mine.gift = static_cast<std::int16_t>(me.endowment / 2);
  mine.metabolism = me.metabolism;
  mine.vision = me.vision;
  mine.lifespan = me.lifespan;
  me.sugar -= mine.gift;
}

THRONG_FUNCTION void bear(const Citizen& me, Life<Citizen>& life, const Lattice& lattice,
                          View<const Wedding> weddings) {
  const Wedding mother = weddings(lattice.cell(me.pos));
  if (mother.father == none) return;
  const Wedding father = weddings(lattice.cell_numbered(mother.father));
  const std::uint32_t genes = life.draw().high;
  Citizen child;
  child.pos = lattice.site(lattice.cell_numbered(mother.cradle));
  child.sugar = child.endowment = static_cast<std::int16_t>(mother.gift + father.gift);
  child.metabolism = ((genes & 1) != 0 ? father : mother).metabolism;
  child.vision = ((genes & 2) != 0 ? father : mother).vision;
  child.lifespan = ((genes & 4) != 0 ? father : mother).lifespan;
  child.sex = (genes & 8) != 0 ? Sex::male : Sex::female;
  life.give_birth(child);
}

THRONG_FUNCTION void occupy(const Citizen& me, const Lattice& lattice,
                            View<std::uint8_t> occupied) {
  occupied(lattice.cell(me.pos)) = 1;
}

class Mating {
 public:
  Mating(const Executor& executor, const Lattice& lattice)
      : sight_(executor, lattice, Sight::Shape::axes, 1),
        father_cells_(executor, "father_cells"),
        weddings_(executor, "weddings", lattice) {}

  /// `appeal` is working memory.
  void step(Population<Citizen>& agents, Resolver& resolver, Field<std::uint8_t>& occupied,
            Field<float>& appeal) {
    const Lattice& lattice = weddings_.lattice();
    appeal.fill(-1);
    act(agents, rule<advertise>(lattice, appeal.view()));
    resolver.match(sight_.rank(agents, rule<looks_for_mate>(), appeal), father_cells_);
    weddings_.fill({});
    resolver.resolve(Cradles{lattice, agents.rows(), father_cells_.view(), occupied.view(),
                             agents.simulation().next_stream()},
                     rule<wed>(lattice, agents.rows(), father_cells_.view(), weddings_.view()));
    weddings_.share();
    act(agents, rule<endow>(lattice, weddings_.view()));
    weddings_.share();
    act(agents, rule<bear>(lattice, weddings_.view()), agents);
    act(agents, rule<occupy>(lattice, occupied.view()));
  }

 private:
  Sight sight_;
  Array<Index> father_cells_;
  Field<Wedding> weddings_;
};

}  // namespace sugarscape
