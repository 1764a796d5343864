#pragma once

#include "commons.hpp"
#include "files.hpp"
#include "mating.hpp"
#include "rule_set.hpp"

namespace sugarscape {

class Sugarscape : public Model {
 public:
  static constexpr About about{"sugarscape", "Epstein and Axtell's Sugarscape on a torus", 200};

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
      flags.choice("resolver", resolver, method_names,
                   "How claims on cells and mates are resolved");
      flags.choice("births", births, allocator_names, "How newborns get their memory").incidental();
      flags.choice("sight", sight, {{"axes", Sight::Shape::axes}, {"square", Sight::Shape::square}},
                   "Which cells an agent sees");
      flags.number("vision", vision, 1, 63, "The furthest that an agent sees");
      flags
          .number("growback", growback, 0, most_sugar_in_cell,
                  "Sugar that a cell regains in a step")
          .adjustable(0, most_sugar_in_cell);
      flags.number("tile", tile, 1, max_index, "Cells after which the two hills repeat");
    }
  };

  Sugarscape(Simulation& simulation, const Parameters& given, const Input& input = {})
      : given_(given),
        rules_(given.rules),
        lattice_(Lattice::periodic(given.width, given.height).split(simulation, given.vision)),
        agents_(simulation),
        sugar_(simulation, "sugar", lattice_),
        capacity_(simulation, "capacity", lattice_),
        occupied_(simulation, "occupied", lattice_),
        pollution_(simulation, "pollution", lattice_),
        scratch_(simulation, "scratch", lattice_),
        sight_(simulation, lattice_, given.sight, given.vision),
        resolver_(simulation, given.resolver),
        lottery_(simulation) {
    if (given.shared && rules_.has('S'))
      throw InputError("mating (S) needs a free cell for each child, and so --cells exclusive");
    if (given.shared) commons_.emplace(simulation, lattice_);
    resolver_.prepare<CellWishes>(0, 0);
    agents_.use(given.births);
    if (rules_.has('S')) mating_.emplace(simulation, lattice_);
    if (rules_.has('P')) waste_.emplace(simulation, "pollution", lattice_, 2 * most_metabolism);
    capacity_.generate(
        Hills{lattice_, {tile_along(lattice_.width()), tile_along(lattice_.height())}});
    sugar_.generate(Hills{lattice_, {tile_along(lattice_.width()), tile_along(lattice_.height())}});
    pollution_.fill(0);
    if (input.resuming()) return;
    if (input) {
      const Table table = input.read(wanted_columns(agents_), lattice_);
      occupied_.assign(check_citizens(table, lattice_, given.shared));
      assign(agents_, table);
    } else if (given.agents > lattice_.cells() && !given.shared) {
      throw InputError(fmt::format("--agents is {}, but each needs a cell, and there are only {}",
                                   given.agents, lattice_.cells()));
    } else {
      occupied_.fill(0);
      admit(given.agents);
    }
  }

  void step() override {
    grow();
    move();
    eat();
    renew();
  }

  // The parts of a step, so that the sugar can be counted between them.
  void grow() {
    if (rules_.has('G')) grow_back(sugar_, capacity_, static_cast<std::uint8_t>(given_.growback));
  }

  void move() {
    if (!rules_.has('M')) return;
    scratch_.generate(Appeal{sugar_.view(), occupied_.view(), pollution_.view()});
    if (commons_) {
      sight_.move_sharing(agents_, &Citizen::vision, scratch_);
    } else {
      sight_.move(agents_, &Citizen::vision, scratch_, resolver_);
    }
  }

  void eat() {
    if (commons_) return eat_portions();
    if (waste_) deposit(agents_, Waste{lattice_, sugar_.view()}, pollution_, *waste_);
    if (rules_.has('D')) diffuse(pollution_, 1, scratch_);
    act(agents_, Eat{lattice_, sugar_.view(), ageing()});
  }

  void renew() {
    const Index before = agents_.size();
    if (commons_) {
      act(agents_, DieIfSpent{ageing()});
    } else {
      occupied_.fill(0);
      act(agents_, DieOrStay{lattice_, occupied_.view(), ageing()});
    }
    if (rules_.has('R')) admit(before - agents_.size());
    if (mating_) mating_->step(agents_, resolver_, occupied_, scratch_);
  }

  const Population<Citizen>& citizens() const { return agents_; }
  const Field<std::uint8_t>& sugar() const { return sugar_; }
  const Field<float>& pollution() const { return pollution_; }

  std::uint64_t state_hash() const override {
    return agents_.state_hash() + 3 * sugar_.state_hash() + 5 * pollution_.state_hash();
  }
  Window window() const override { return window_of(lattice_); }
  void draw(Canvas& canvas) const override {
    canvas.cells(lattice_, GroundColour{sugar_.view(), pollution_.view()});
    draw_agents(canvas, agents_, 0.8F);
  }

  void adjust(const Parameters& given) { given_.growback = given.growback; }

  void list_state(State& state) override {
    state.add("agents", agents_);
    state.add("sugar", sugar_);
    state.add("pollution", pollution_);
    state.add("occupied", occupied_);
  }

  std::vector<Figure> figures() const override {
    std::vector<Figure> all = {{"population", agents()},
                               {"gini", gini(agents_, &Citizen::sugar)},
                               {"mean_sugar", mean(agents_, &Citizen::sugar)},
                               {"mean_vision", mean(agents_, &Citizen::vision)},
                               {"mean_metabolism", mean(agents_, &Citizen::metabolism)}};
    constexpr Index bins = 9, width = 25;
    std::int64_t richer = agents();
    Index from = 0;
    for (const Index count : histogram(agents_, &Citizen::sugar, bins, -0.5, bins * width - 0.5)) {
      all.push_back({fmt::format("wealth_{}_{}", from, from + width - 1), std::int64_t{count}});
      richer -= count;
      from += width;
    }
    all.push_back({fmt::format("wealth_{}_up", from), richer});
    return all;
  }

 private:
  /// As in the book, agents grow old only where there is something to take their place.
  std::int16_t ageing() const { return rules_.has('R') || rules_.has('S') ? 1 : 0; }

  /// The length nearest to --tile that fits a whole number of times.
  float tile_along(Index cells) const {
    const auto tiles =
        std::max<std::int64_t>(1, (std::int64_t{cells} + given_.tile / 2) / given_.tile);
    return static_cast<float>(cells) / static_cast<float>(tiles);
  }

  void admit(Index count) {
    const bool rich = rules_.has('S');
    const Newcomer newcomer{given_.vision, rich ? 50 : 5, rich ? 100 : 25};
    if (commons_) {
      agents_.spawn(count, ArriveAnywhere{lattice_, agents_.next_id(), count, newcomer});
    } else {
      lottery_.spawn(agents_, count, occupied_, Arrive{lattice_, occupied_.view(), newcomer});
    }
  }

  void eat_portions() {
    agents_.migrate();
    const Portion portion = commons_->share_out(agents_, sugar_);
    if (waste_) deposit(agents_, WasteOfPortion{portion}, pollution_, *waste_);
    if (rules_.has('D')) diffuse(pollution_, 1, scratch_);
    act(agents_, EatPortion{portion, ageing()});
  }

  Parameters given_;
  RuleSet rules_;
  Lattice lattice_;
  Population<Citizen> agents_;
  Field<std::uint8_t> sugar_, capacity_, occupied_;
  Field<float> pollution_, scratch_;
  Sight sight_;
  Resolver resolver_;
  Lottery lottery_;
  std::optional<Cumulative<float>> waste_;
  std::optional<Mating> mating_;
  std::optional<Commons> commons_;
};

}  // namespace sugarscape
