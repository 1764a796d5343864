#include "support/support.hpp"

#include <sstream>

namespace throng::test {

std::vector<std::vector<std::string>> cells_of(const std::string& table) {
  std::vector<std::vector<std::string>> rows;
  std::istringstream lines(table);
  for (std::string line; std::getline(lines, line);) {
    std::istringstream cells(line + ',');
    rows.emplace_back();
    for (std::string cell; std::getline(cells, cell, ',');) rows.back().push_back(cell);
  }
  return rows;
}

TEST(Sweep, EachRowEqualsTheSameRunMadeAlone) {
  const Folder folder;
  const std::string program = "schelling --size 30 --steps 8 ";
  ASSERT_EQ(
      folder
          .run(program + "--sweep threshold=3:5 --sweep occupancy=0.5,0.9 --replicates 2 --seed 7")
          .status,
      0);
  EXPECT_EQ(folder.names(), std::vector<std::string>{"schelling-sweep.csv"});
  const std::string table = folder.read("schelling-sweep.csv");
  EXPECT_TRUE(
      table.starts_with("threshold,occupancy,replicate,seed,steps,agents,state_hash,unhappy_"
                        "fraction,error\n3,0.5,0,7,8,450,"));
  const auto rows = cells_of(table);
  ASSERT_EQ(rows.size(), 13U);
  for (const auto& row : std::span(rows).subspan(1)) {
    const auto alone = folder.run(program + "--json --threshold " + row[0] + " --occupancy " +
                                  row[1] + " --seed " + row[3]);
    EXPECT_TRUE(contains(alone.json("state_hash"), {row[6]}));
    EXPECT_EQ(alone.json("unhappy_fraction"), row[7]);
  }
}

TEST(Sweep, ARunDoesNotStartWithTheParametersThatTheLastOneHasAdjusted) {
  const Folder folder;
  const std::string program = "schelling --size 30 --steps 6 --set 3:threshold=2 ";
  ASSERT_EQ(folder.run(program + "--replicates 2 --jobs 1 --out t.csv").status, 0);
  EXPECT_TRUE(contains(folder.run(program + "--json --seed 2").json("state_hash"),
                       {cells_of(folder.read("t.csv")).at(2).at(4)}));
}

TEST(Sweep, CarriesOnWhereItWasStopped) {
  const Folder folder;
  const std::string sweep =
      "schelling --size 100 --steps 100 --sweep occupancy=0.1:0.9:0.1 --replicates 4 --json --out ";
  folder.run(sweep + "whole.csv");
  EXPECT_TRUE(contains(folder.read("whole.csv"), {"\n0.3,3,4,"}));
  for (const int signal : {SIGINT, SIGKILL}) {
    Process process(folder, sweep + "parts.csv --jobs 1");
    ASSERT_TRUE(eventually([&] { return cells_of(folder.read("parts.csv.journal")).size() > 3; }));
    EXPECT_NE(process.finish(signal).status, 0);
    EXPECT_TRUE(contains(folder.run(sweep + "parts.csv --threshold 2").err, {"other flags"}));
    EXPECT_GE(folder.run(sweep + "parts.csv").number("done_earlier"), 2);
    EXPECT_EQ(folder.read("parts.csv"), folder.read("whole.csv"));
  }
}

TEST(Sweep, OneFailedRunLosesNoOther) {
  const Folder folder;
  const auto result = folder.run("sugarscape --steps 3 --sweep agents=10,9999,20 --out t.csv");
  EXPECT_EQ(result.status, 1);
  const auto rows = cells_of(folder.read("t.csv"));
  ASSERT_EQ(rows.size(), 4U);
  EXPECT_EQ(rows[0][4], "final_agents");
  EXPECT_EQ(rows[3][3], "3");
  EXPECT_TRUE(contains(rows[2].at(rows[0].size() - 1), {"--agents is 9999"}));
}

TEST(Sweep, BadUsageIsRefusedBeforeAnyRun) {
  const Folder folder;
  for (const auto& [flags, cause] : std::vector{std::pair{"colour=1", "no parameter"},
                                                {"threshold", "no values"},
                                                {"threshold=3:12", "0 to 9"},
                                                {"threshold=5:3", "rising"},
                                                {"occupancy=0.1:0.9", "FROM:TO:BY"},
                                                {"size=1:1e9", "at most"},
                                                {"size=3 --out no/t.csv", "cannot write"},
                                                {"size=3 --view", "single run"},
                                                {"size=3 --sweep size=4", "twice"}}) {
    const auto result = folder.run(std::string("schelling --sweep ") + flags);
    EXPECT_EQ(result.status, 2) << flags;
    EXPECT_TRUE(contains(result.err, {cause}));
  }
  EXPECT_TRUE(folder.names().empty());
}

}  // namespace throng::test
