// The C++ blocks of the manual. python/tests/test_manual.py runs the others.
#include "support/support.hpp"

#include <fmt/format.h>

#include <sstream>

namespace throng::test {
namespace {

std::vector<std::string> examples_in(const Folder& folder) {
  std::istringstream names(folder.run("examples").out);
  return {std::istream_iterator<std::string>(names), {}};
}

}  // namespace

TEST(Manual, EachExampleDoesWhatItsPageSays) {
  struct Expected {
    std::string page, figure;
    double low, high;
  };
  const Expected all[] = {
      // Above the threshold of percolation, a fire takes most of the trees.
      {"first-model --size 64 --density 0.8", "burnt", 0.7 * 64 * 64, 0.85 * 64 * 64},
      // At first, the headings of a few thousand birds all but cancel.
      {"README --agents 3000 --steps 100", "order", 0.1, 1},
      {"program", "footprints", 100 * 50, 100 * 50},
      // A stride's mean length is the root of pi / 2.
      {"agents", "energy", 10 - 5 * 1.2533 - 0.03, 10 - 5 * 1.2533 + 0.03},
      // Spread evenly, a sheep has 8.5 others in range.
      {"neighbours", "company", 11, 100},
      {"lattices", "ayes", 0.45, 0.55},
      {"cubes --steps 150", "dead", 0.8 * 40 * 40 * 40, 40 * 40 * 40},
      // The seed, its 6 neighbours, 6 tips, and 3 around each tip.
      {"hexagons --steps 3", "ice", 31, 31},
      // Secretion balances decay at 2000 * 50 / 0.5 over the area.
      {"substances", "signal", 0.195, 0.205},
      {"contacts", "ill", 0.98, 1},
      // 2 * 39 * 40 along the axes, and 2 * 39 * 39 across.
      {"bonds --steps 0", "bonds", 6162, 6162},
      {"conflicts", "wins", 200, 200},
      {"births", "agents", 0.93 * 67275, 1.07 * 67275},
      {"messages", "coins", 1000, 1000},
      {"sequential", "coins", 1000, 1000},
      {"maps", "agents", 0, 0},
      {"networks", "foes", 0, 0.1},
      {"schemes", "last", -0.001, 0},
      // published_models_test.cpp has more on these.
      {"ising --size 32 --steps 20", "magnetisation", 0.8, 1},
      {"preferential-attachment --steps 15", "components", 1, 1},
      {"civil-violence --size 20 --steps 5", "agents", 296, 296},
      {"bank-reserves --steps 10", "loans", 1, 2000},
      {"el-farol --steps 20", "attendance", 0.2, 0.95}};
  const Folder folder;
  for (const auto& [page, figure, low, high] : all) {
    const auto run = folder.run(fmt::format("examples {} --json", page));
    ASSERT_EQ(run.status, 0) << page << run.err;
    EXPECT_GE(run.number(figure), low) << page;
    EXPECT_LE(run.number(figure), high) << page;
    const auto alone = folder.run(fmt::format("examples {} --json --threads 1 --backend {}", page,
                                              quickest_executor().backend()));
    EXPECT_EQ(alone.json("state_hash"), run.json("state_hash")) << page;
  }
  // Each step lifts by 2 on average, and lowers by 1.
  EXPECT_TRUE(contains(folder.run("examples embedding").out, {"mean height 10\n"}));
  const std::vector<std::string> names = examples_in(folder);
  EXPECT_EQ(std::ranges::count_if(names, [](auto& name) { return !name.ends_with('+'); }),
            std::ssize(all) + 1);
}

TEST(Manual, TheLaterBlocksOfEachPageRunInTheirPlaces) {
  const Folder folder;
  folder.write("cellar.txt", "..#\n..E\n");
  folder.write("work.csv", "source,target\n0,1\n1,7\n");
  int pages = 0;
  for (const std::string& name : examples_in(folder)) {
    if (!name.ends_with('+') || name == "embedding+") continue;
    const std::string command = fmt::format("examples {} --steps 3 --log log.csv --json", name);
    const auto run = folder.run(command + " --checkpoint end.h5");
    ASSERT_EQ(run.status, 0) << name << run.err;
    EXPECT_EQ(run.err.find("warning"), std::string::npos) << name << run.err;
    const auto alone = folder.run(
        fmt::format("{} --threads 1 --backend {}", command, quickest_executor().backend()));
    EXPECT_EQ(alone.json("state_hash"), run.json("state_hash")) << name;
    ++pages;
  }
  EXPECT_GE(pages, 15);
  ASSERT_EQ(folder.run("examples embedding+").status, 0);
  EXPECT_TRUE(folder.read("motes.csv").ends_with("999,0,0,-10\n"));
}

}  // namespace throng::test
