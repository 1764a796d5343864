#pragma once

#include "commons.hpp"
#include "files.hpp"
#include "mating.hpp"
#include "rule_set.hpp"

namespace sugarscape {

struct Parameters {
  std::int64_t width = 50, height = 50;
  Index agents = 400;
  std::string rules = "G,M";
  Method resolver = Method::automatic;
  Allocator births = Allocator::scan;
  Sight::Shape sight = Sight::Shape::axes;
  Index vision = 6, growback = 1, tile = 50;
  bool shared = false;

  void declare(Flags& flags) {
    flags.number("width", width, 1, INT64_MAX, "Cells along x");
    flags.number("height", height, 1, INT64_MAX, "Cells along y");
    flags.number("agents", agents, 0, max_index, "Agents at the start");
    flags.text(
        "rules", rules,
        "Any of G growback, M movement, R replacement or S mating, P pollution, D diffusion");
    flags.choice("cells", shared, {{"exclusive", false}, {"shared", true}},
                 "Whether several agents may be on one cell");
    flags.choice("resolver", resolver, method_names, "How claims on cells and mates are resolved");
    flags.choice("births", births, allocator_names, "How newborns get their memory").incidental();
    flags.choice("sight", sight, {{"axes", Sight::Shape::axes}, {"square", Sight::Shape::square}},
                 "Which cells an agent sees");
    flags.number("vision", vision, 1, 63, "The furthest that an agent sees");
    flags.number("growback", growback, 0, most_sugar_in_cell, "Sugar that a cell regains in a step")
        .adjustable(0, most_sugar_in_cell);
    flags.number("tile", tile, 1, max_index, "Cells after which the two hills repeat");
  }
};

struct Sugarscape : ModelWith<Parameters> {
  static constexpr About about{"sugarscape", "Epstein and Axtell's Sugarscape on a torus", 200};

  const RuleSet rules{given.rules};
  const Lattice lattice =
      Lattice::periodic(given.width, given.height).split(simulation, given.vision);
  Population<Citizen>& citizens = population<Citizen>("agents");
  Field<std::uint8_t>& sugar = field<std::uint8_t>("sugar", lattice);
  Field<std::uint8_t> capacity{simulation, "capacity", lattice};
  Field<std::uint8_t>& occupied = field<std::uint8_t>("occupied", lattice);
  Field<float>& pollution = field<float>("pollution", lattice);
  Field<float> scratch{simulation, "scratch", lattice};
  Sight sight{simulation, lattice, given.sight, given.vision};
  Resolver resolver{simulation, given.resolver};
  Lottery lottery{simulation};
  std::optional<Cumulative<float>> waste;
  std::optional<Mating> mating;
  std::optional<Commons> commons;

  explicit Sugarscape(const Setup& setup) : ModelWith(setup) {
    if (given.shared && rules.has('S'))
      throw InputError("mating (S) needs a free cell for each child, and so --cells exclusive");
    if (given.shared) commons.emplace(simulation, lattice);
    resolver.prepare<CellWishes>(0, 0);
    citizens.use(given.births);
    if (rules.has('S')) mating.emplace(simulation, lattice);
    if (rules.has('P')) waste.emplace(simulation, "pollution", lattice, 2 * most_metabolism);
    const Vec2f tile{tile_along(lattice.width()), tile_along(lattice.height())};
    capacity.generate(rule<hills>(lattice, tile));
    sugar.generate(rule<hills>(lattice, tile));
    if (input().resuming()) return;
    if (input()) {
      const Table table = input().read(wanted_columns(citizens), lattice);
      occupied.assign(check_citizens(table, lattice, given.shared));
      assign(citizens, table);
    } else if (given.agents > lattice.cells() && !given.shared) {
      throw InputError(fmt::format("--agents is {}, but each needs a cell, and there are only {}",
                                   given.agents, lattice.cells()));
    } else {
      occupied.fill(0);
      admit(given.agents);
    }
  }

  void agents_edited(std::int64_t /*added*/) override {
    occupied.assign(check_citizens(to_table(citizens), lattice, given.shared));
  }

  void step() override {
    grow();
    move();
    eat();
    renew();
  }

  // The parts of a step, so that the sugar can be counted between them.
  void grow() {
    if (rules.has('G')) grow_back(sugar, capacity, static_cast<std::uint8_t>(given.growback));
  }

  void move() {
    if (!rules.has('M')) return;
    scratch.generate(rule<appeal_of>(sugar.view(), occupied.view(), pollution.view()));
    if (commons) {
      sight.move_sharing(citizens, &Citizen::vision, scratch);
    } else {
      sight.move(citizens, &Citizen::vision, scratch, resolver);
    }
  }

  void eat() {
    if (commons) return eat_portions();
    if (waste) deposit(citizens, rule<waste_of>(lattice, sugar.view()), pollution, *waste);
    if (rules.has('D')) diffuse(pollution, 1, scratch);
    act(citizens, rule<eat_here>(lattice, sugar.view(), ageing()));
  }

  void renew() {
    const Index before = citizens.size();
    if (commons) {
      act(citizens, rule<die_if_spent>(ageing()));
    } else {
      occupied.fill(0);
      act(citizens, rule<die_or_stay>(lattice, occupied.view(), ageing()));
    }
    if (rules.has('R')) admit(before - citizens.size());
    if (mating) mating->step(citizens, resolver, occupied, scratch);
  }

  std::uint64_t state_hash() const override {
    return citizens.state_hash() + 3 * sugar.state_hash() + 5 * pollution.state_hash();
  }
  void draw(Canvas& canvas) const override {
    canvas.cells(lattice, rule<ground_colour>(sugar.view(), pollution.view()));
    draw_agents(canvas, citizens, 0.8F);
  }

  std::vector<Figure> figures() const override {
    std::vector<Figure> all = {{"population", agents()},
                               {"gini", gini(citizens, &Citizen::sugar)},
                               {"mean_sugar", mean(citizens, &Citizen::sugar)},
                               {"mean_vision", mean(citizens, &Citizen::vision)},
                               {"mean_metabolism", mean(citizens, &Citizen::metabolism)}};
    constexpr Index bins = 9, width = 25;
    std::int64_t richer = agents();
    Index from = 0;
    for (const Index in_bin :
         histogram(citizens, &Citizen::sugar, bins, -0.5, bins * width - 0.5)) {
      all.push_back({fmt::format("wealth_{}_{}", from, from + width - 1), in_bin});
      richer -= in_bin;
      from += width;
    }
    all.push_back({fmt::format("wealth_{}_up", from), richer});
    return all;
  }

 private:
  /// As in the book, agents grow old only where there is something to take their place.
  std::int16_t ageing() const { return rules.has('R') || rules.has('S') ? 1 : 0; }

  /// The length nearest to --tile that fits a whole number of times.
  float tile_along(Index cells) const {
    const auto tiles =
        std::max<std::int64_t>(1, (std::int64_t{cells} + given.tile / 2) / given.tile);
    return static_cast<float>(cells) / static_cast<float>(tiles);
  }

  void admit(Index count) {
    const bool rich = rules.has('S');
    if (commons) {
      citizens.spawn(count,
                     rule<arrive_anywhere>(lattice, citizens.next_id(), count, given.vision, rich));
    } else {
      lottery.spawn(citizens, count, occupied,
                    rule<arrive>(lattice, occupied.view(), given.vision, rich));
    }
  }

  void eat_portions() {
    citizens.migrate();
    const Portion portion = commons->share_out(citizens, sugar);
    if (waste) deposit(citizens, rule<waste_of_portion>(portion), pollution, *waste);
    if (rules.has('D')) diffuse(pollution, 1, scratch);
    act(citizens, rule<eat_portion>(portion, ageing()));
  }
};

}  // namespace sugarscape
