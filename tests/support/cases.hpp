#pragma once

#include <string>
#include <vector>

namespace throng::test {

struct SmallRun {
  std::string model, flags;
  std::string command() const { return model + " " + flags + " --json "; }
};

/// Each model, small, with as much of it switched on as may be. tests/fixtures/checkpoints-1 has
/// each after 12 steps.
inline std::vector<SmallRun> small_runs() {
  return {{"schelling", "--size 20 --movement local --set 3:threshold=3"},
          {"boids", "--agents 100 --width 30"},
          {"circles", "--agents 100"},
          {"neighbours", "--agents 100 --dims 2 --width 300"},
          {"predprey", "--prey 80 --predators 30 --grass 0.2 --skill 1"},
          {"sugarscape", "--width 12 --height 10 --agents 50 --rules G,M,S,P,D"},
          {"traffic", "--network in-tree --roads 6 --vehicles 40 --dt 8"},
          {"epidemic", "--agents 200 --scheme coloured"},
          {"starlings", "--agents 100 --width 10"},
          {"ants", "--agents 100"},
          {"crowd", "--agents 100"},
          {"axelrod", "--agents 100 --traits 8 --features 3 --rewiring 0.5"},
          {"life", "--size 20"},
          {"wealth", "--agents 100 --size 7"},
          {"segregation", "--agents 100 --size 12"},
          {"flocking", "--agents 50 --width 30"},
          {"wolfsheep", "--size 20"},
          {"tumour", "--radius 30 --margin 20"},
          {"outbreak", "--agents 300 --imported 0.1 --beta 0.05 --start 3"},
          {"fluid", "--across 3"}};
}

}  // namespace throng::test
