#include "specimens.hpp"

#include <ants/ants.hpp>
#include <axelrod/axelrod.hpp>
#include <boids/boids.hpp>
#include <circles/circles.hpp>
#include <crowd/crowd.hpp>
#include <epidemic/epidemic.hpp>
#include <flocking/flocking.hpp>
#include <fluid/fluid.hpp>
#include <life/life.hpp>
#include <neighbours/neighbours.hpp>
#include <outbreak/outbreak.hpp>
#include <predprey/predprey.hpp>
#include <schelling/schelling.hpp>
#include <segregation/segregation.hpp>
#include <starlings/starlings.hpp>
#include <sugarscape/sugarscape.hpp>
#include <traffic/traffic.hpp>
#include <tumour/tumour.hpp>
#include <wealth/wealth.hpp>
#include <wolfsheep/wolfsheep.hpp>

namespace bench {
namespace {

using Made = std::unique_ptr<throng::Model>;
using throng::Index;
using throng::Simulation;

template <class M>
Made made(Simulation& simulation, const typename M::Parameters& parameters) {
  return std::make_unique<M>(typename M::Setup{simulation, parameters});
}

Index side_for(Index agents, double density) {
  return static_cast<Index>(std::lround(std::sqrt(agents / density)));
}

}  // namespace

// A pair's operations are those of its offset, its range test and its terms. Pairs that turn out
// to be beyond the range count as nothing.
const std::vector<Specimen>& specimens() {
  static const std::vector<Specimen> all = {
      // Two cells for each agent. Nearly all agents move in the first steps.
      {"schelling",
       [](Simulation& run, Index n) {
         return made<schelling::Schelling>(run, {side_for(n, 0.5), 0.5});
       },
       {{"conflict::sampling", 2 * 4 + 4 + 4}, {"movers::lift", 2 + 4 * 4}, {"stencil", 2 * 5}}},
      {"neighbours",
       [](Simulation& run, Index n) {
         return made<neighbours::NeighboursIn<3>>(
             run, {n, 3, std::cbrt(0.418879F * static_cast<float>(n)), 1});
       },
       {{"see", 2 * 44, 10 * 16}, {"space::survey", 12}}},
      {"circles",
       [](Simulation& run, Index n) { return made<circles::Circles>(run, {n}); },
       {{"see", 2 * 20, 33.5 / 2 * 46}}},
      {"boids",
       [](Simulation& run, Index n) {
         return made<boids::Boids>(run, {n, static_cast<float>(side_for(n, 0.5))});
       },
       {{"see", 2 * 20, 39.3 * 20}, {"population::reorder", 2 * 20 + 4}}},
      // Nine in ten are prey, and each of those sees 7.6 others.
      {"predprey",
       [](Simulation& run, Index n) {
         return made<predprey::PredPrey>(run, {n - n / 10, n / 10});
       },
       {{"see::predprey::mind_herd", 0.9 * (2 * 24 + 20), 0.9 * 7.6 * 20},
        {"see::predprey::is_fatal", 0.9 * (2 * 24 + 4)},
        {"population::reorder", 2 * 24 + 2 * 20 + 8}}},
      // 1.3 cells for each agent, each with its appeal, its agent and the best offer to that.
      {"sugarscape",
       [](Simulation& run, Index n) {
         return made<sugarscape::Sugarscape>(run,
                                             {side_for(n, 0.76), side_for(n, 0.76), n, "G,M,R"});
       },
       {{"sight::offer", 1.3 * (4 + 8 + 2 * 8)}, {"act::sugarscape::eat_here", 16 + 6 + 1.3 * 2}}},
      {"traffic",
       [](Simulation& run, Index n) {
         return made<traffic::Traffic>(run, {"ring", n / 100, n});
       },
       {{"update", 2 * sizeof(throng::Agent<traffic::Vehicle>) + 4}}},
      // Ten contacts each. While few are infected, only their links are followed.
      {"epidemic",
       [](Simulation& run, Index n) { return made<epidemic::Epidemic>(run, {n}); },
       {{"act", 12 + 4 + 4, 100}, {"graph", 4 + 4 + 4 + 4}}},
      {"ants", [](Simulation& run, Index n) { return made<ants::Ants>(run, {n}); }},
      {"axelrod", [](Simulation& run, Index n) { return made<axelrod::Axelrod>(run, {n}); }},
      {"crowd", [](Simulation& run, Index n) { return made<crowd::Crowd>(run, {n}); }},
      {"flocking",
       [](Simulation& run, Index n) {
         return made<flocking::Flocking>(run, {n, static_cast<double>(side_for(n, 0.02))});
       }},
      {"fluid",
       [](Simulation& run, Index n) {
         return made<fluid::Fluid>(
             run, {std::max(1, static_cast<Index>(std::lround(std::cbrt(n / 2.0))))});
       }},
      // A cell for each agent.
      {"life", [](Simulation& run,
                  Index n) { return made<life::GameOfLife>(run, {std::max(3, side_for(n, 1))}); }},
      {"outbreak", [](Simulation& run, Index n) { return made<outbreak::Outbreak>(run, {n}); }},
      {"segregation",
       [](Simulation& run, Index n) {
         return made<segregation::Segregation>(run, {n, side_for(n, 0.625)});
       }},
      {"starlings",
       [](Simulation& run, Index n) {
         return made<starlings::Starlings>(run, {n, static_cast<float>(side_for(n, 1))});
       }},
      {"tumour",
       [](Simulation& run, Index n) {
         return made<tumour::Tumour>(run, {8.285F * std::cbrt(static_cast<float>(n))});
       }},
      {"wealth",
       [](Simulation& run, Index n) {
         return made<wealth::Wealth>(run, {n, side_for(n, 2)});
       }},
      {"wolfsheep",
       [](Simulation& run, Index n) {
         return made<wolfsheep::WolfSheep>(run, {side_for(n, 0.16), n - n / 3, n / 3});
       }},
  };
  return all;
}

}  // namespace bench
