#pragma once

#include "files.hpp"

namespace predprey {

struct Parameters {
  Index prey = 8000, predators = 800;
  Structure structure = Structure::automatic;
  Method resolver = Method::automatic;
  Allocator births = Allocator::scan;
  float density = 0.3F, grass = 0.03F, skill = 0.15F, meal = 0.35F, hunger = 0.015F;

  void declare(Flags& flags) {
    flags.number("prey", prey, 0, max_index, "Prey at the start");
    flags.number("predators", predators, 0, max_index, "Predators at the start");
    flags.choice("structure", structure, structure_names, "How messages in range are found")
        .incidental();
    flags.choice("resolver", resolver, method_names, "Who gets a prey that several snap at");
    flags.choice("births", births, allocator_names, "How newborns get their memory").incidental();
    flags.number("density", density, 1e-6F, 100, "Animals per unit area at the start");
    flags.number("grass", grass, 0, 1, "Energy that a lone prey gains in a step")
        .adjustable(0, 0.1);
    flags.number("skill", skill, 0, 1, "Chance that a predator catches a prey within reach")
        .adjustable(0, 1);
    flags.number("meal", meal, 0, 1, "Energy that a predator gains from a prey").adjustable(0, 1);
    flags.number("hunger", hunger, 0, 1, "Energy that a predator loses in a step")
        .adjustable(0, 0.05);
  }

  /// The world grows with the population.
  float width() const {
    return std::max(
        4 * sight, std::sqrt((static_cast<float>(prey) + static_cast<float>(predators)) / density));
  }
};

struct PredPrey : ModelWith<Parameters> {
  static constexpr About about{"predprey", "Predators and flocking prey on a torus", 500};

  Population<Prey>& prey = population<Prey>("prey");
  Population<Predator>& predators = population<Predator>("predators", prey);
  std::int64_t& eaten = variable<std::int64_t>("eaten");
  Messages<Sighting> prey_seen{simulation}, predators_seen{simulation};
  Messages<Kill> kills{simulation};
  Space<Vec2f> plain{simulation, {given.width(), given.width()}, given.structure};
  Resolver resolver{simulation, given.resolver};
  Machine machine{simulation};

  explicit PredPrey(const Setup& setup) : ModelWith(setup) {
    resolver.prepare<Bites>(0, 0);
    prey.use(given.births);
    predators.use(given.births);
    if (input() && !input().has_populations()) load(input(), prey, predators);
    populate(prey, given.prey, rule<scatter<Prey>>(plain.periods()));
    populate(predators, given.predators, rule<scatter<Predator>>(plain.periods()));
    add_layers();
  }

  /// A rule that reads a parameter is made anew in each step, by a lambda.
  void add_layers() {
    const Sphere<float> range{sight};
    const auto herd = rule<mind_herd>().into(Count{}, OffsetSum{}, OffsetSum{}, Sum<Vec2f>{2});
    const auto graze = [this, herd] { return herd.then<flock>(given.grass); };
    const auto hunt = [this] {
      return rule<spot<Predator>>().into(Nearest{}).then<chase>(given.skill);
    };
    const auto escape = rule<spot<Prey>>().into(Nearest{}).then<flee>();
    const auto feed = [this] {
      return rule<feed_and_live>(plain.periods(), given.meal, given.hunger);
    };
    const auto fate = rule<is_fatal>().then<die_or_live>(plain.periods());
    machine.add_layer(
        {agent_function("show prey", prey).act(rule<show<Prey>>(), prey_seen),
         agent_function("show predators", predators).act(rule<show<Predator>>(), predators_seen)});
    machine.add_layer({agent_function("flock", prey).see(prey_seen, plain, range, graze),
                       agent_function("chase", predators).see(prey_seen, plain, range, hunt)});
    machine.add_host_layer(
        [this] { resolver.resolve(Bites{predators.rows()}, rule<seize>(predators.rows())); });
    machine.add_layer({agent_function("flee", prey).see(predators_seen, plain, range, escape),
                       agent_function("feed", predators).act(feed, kills, predators)});
    machine.add_layer({agent_function("die or live", prey).see(kills, fate, prey)});
    machine.on_step([this] { eaten = kills.size(); });
  }

  void step() override { machine.step(); }

  std::vector<Figure> figures() const override {
    return {{"prey", prey.size()}, {"predators", predators.size()}, {"eaten", eaten}};
  }

  Window window() const override { return {{}, splat<2>(double{plain.periods().x})}; }

  void draw(Canvas& canvas) const override {
    draw_agents(canvas, prey, 0.6F);
    draw_agents(canvas, predators, 0.9F, 2);
  }
};

}  // namespace predprey
