// Twenty rules as modellers write them, each beside the same rule without branches.
#include "measure.hpp"
#include "rules/looking.hpp"
#include "yardsticks/yardsticks.hpp"

#include <life/life.hpp>

namespace bench {

namespace rules {

struct Timing {
  double ms;
  std::uint64_t hash;
};

template <class Rule>
Timing time_agents() {
  constexpr Index agents = 1000000;
  constexpr float width = 400;
  Simulation simulation(1);
  Population<Person> people(simulation);
  people.spawn(agents, Anybody{width});
  Array<float> table(simulation, "table", 90);
  table.fill(0.25F);
  Space<Vec2f> space(simulation);
  Rule rule{};
  if constexpr (requires { rule.by_age; }) rule.by_age = table.view();
  double ms = 0;
  if constexpr (requires { rule.reductions(); }) {
    ms = best_of(simulation, 5, [&] { see(people, space, Sphere{1.F}, rule); });
  } else {
    ms = best_of(simulation, 20, [&] { act(people, rule); });
  }
  return {ms, people.state_hash()};
}

template <class Rule>
Timing time_cells(Index reach) {
  Simulation simulation(1);
  Field<decltype(Rule::cell(0))> cells(simulation, "cells", Lattice::periodic(2048, 2048));
  cells.generate(Speckle<Rule>{simulation.next_stream()});
  const double ms = best_of(simulation, 10, [&] { apply_stencil(cells, Moore{reach}, Rule{}); });
  return {ms, cells.state_hash()};
}

template <class Rule, class Form>
Timing time_rule() {
  if constexpr (requires { Rule::reach; }) {
    return time_cells<Form>(Rule::reach);
  } else {
    return time_agents<Form>();
  }
}

/// Life as a newcomer writes it.
struct LifeOfBools {
  THRONG_FUNCTION static bool cell(Index lot) { return lot == 0; }
  THRONG_FUNCTION static int term(bool /*me*/, bool other, Vec2i /*offset*/) {
    return other ? 1 : 0;
  }
  THRONG_FUNCTION static bool apply(bool me, int alive) { return alive == 3 || (me && alive == 2); }
};

double time_life_of_bools() {
  Simulation simulation(1);
  Field<bool> cells(simulation, "cells", Lattice::periodic(4096, 4096));
  cells.generate(Speckle<LifeOfBools>{simulation.next_stream()});
  return time_pass(
      simulation, [&] { apply_stencil(cells, Moore{1}, LifeOfBools{}); }, 200);
}

template <class... Rules>
void add_each() {
  (add("target/rules/" + throng::detail::type_name<Rules>().substr(sizeof("bench::rules:")),
       [](Counters& counters) {
         const Timing flat = time_rule<Rules, typename Rules::Flat>();
         const Timing plain = time_rule<Rules, Rules>();
         if (plain.hash != flat.hash) throw Error("the rule and its twin give different results");
         counters["other_ms"] = flat.ms;
         counters["speedup"] = flat.ms / plain.ms;
         counters["target"] = 1.0 / 3;
         return plain.ms;
       }),
   ...);
}

}  // namespace rules

void add_rules() {
  using namespace rules;
  const auto plain_loop = [] { return yardsticks::life_serial(4096, 200); };
  add_ratio("life/bools/vs_serial", 1, time_life_of_bools, plain_loop);
  add_ratio(
      "life/app/vs_serial", 1.7, [] { return measure<life::GameOfLife>({4096}, 200).ms_per_step; },
      plain_loop);
  add_each<Walls, EarlyReturns, Bools, EnumChain, Switch, TaxBrackets, TableInRule, TableInView,
           Chances, RandomWalk, Steering, Logit, BestOfFour, Substeps, CountTheIll, Zones,
           Contagion, Majority, Excitable, Wildfire>();
}

}  // namespace bench
