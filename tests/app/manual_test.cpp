// The programs that open the manual's pages.
#include "support/support.hpp"

#include <fmt/format.h>

#include <fstream>

namespace throng::test {

TEST(Manual, EachExampleDoesWhatItsPageSays) {
  struct Expected {
    std::string page, figure;
    double low, high;
  };
  const Expected all[] = {
      // Above the threshold of percolation, a fire takes most of the trees.
      {"first-model --size 64 --density 0.8", "burnt", 0.7 * 64 * 64, 0.85 * 64 * 64},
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
      {"contacts", "knowing", 0.98, 1},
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
  EXPECT_EQ(folder.run("examples --count").out, fmt::format("{}\n", std::size(all) + 1));
}

TEST(Manual, TheCommandsThatOpenAPageRun) {
  const Folder folder;
  int commands = 0;
  for (const char* page : {"files", "runs", "clusters", "speed"}) {
    std::ifstream text(std::filesystem::path(__FILE__).parent_path() /
                       fmt::format("../../docs/{}.md", page));
    std::string line;
    while (std::getline(text, line) && line != "```sh") continue;
    while (std::getline(text, line) && line != "```") {
      const bool alone = line.starts_with("./run ");
      if (!alone && mpirun(2).empty()) continue;
      const std::string command =
          line.substr(alone ? sizeof("./run") : line.find("throng-") + sizeof("throng"));
#ifdef THRONG_WITHOUT_GIF
      if (command.ends_with(".gif")) continue;
#endif
      const auto run = Process(folder, command, "", alone ? "" : mpirun(2)).finish();
      EXPECT_EQ(run.status, 0) << line << "\n" << run.err;
      ++commands;
    }
  }
  EXPECT_GE(commands, 6);
}

}  // namespace throng::test
