#include "support/support.hpp"

#include <fmt/format.h>

namespace throng::test {

TEST(Track, RowsAreWhatSaveWritesAtEachStep) {
  const Folder folder;
  const std::string run = "boids --agents 30 --width 20 ";
  ASSERT_EQ(folder.run(run + "--steps 5 --track t.csv --track-every 2 --track-ids 3,7:8,99").status,
            0);
  std::string expected = "step,id,x,y,vx,vy\n";
  for (const std::string step : {"0", "2", "4"}) {
    folder.run(fmt::format("{}--save s.csv --steps {}", run, step));
    std::istringstream rows(folder.read("s.csv"));
    for (std::string row; std::getline(rows, row);) {
      if (row.starts_with("3,") || row.starts_with("7,") || row.starts_with("8,"))
        expected += fmt::format("{},{}\n", step, row);
    }
  }
  EXPECT_EQ(folder.read("t.csv"), expected);
}

TEST(Track, AResumedRunGoesOnWhereItsCheckpointWasMade) {
  const Folder folder;
  const std::string run = "predprey --prey 40 --predators 9 ";
  folder.run(run + "--steps 9 --track whole.csv");
  folder.run(run + "--steps 4 --checkpoint c.h5");
  // As a run that was killed in the middle of a row, after its checkpoint.
  folder.run(run + "--steps 6 --track t.csv");
  folder.write("t.csv", folder.read("t.csv") + "7,1,0.");
  ASSERT_EQ(folder.run("predprey --resume c.h5 --steps 9 --track t.csv").status, 0);
  EXPECT_EQ(folder.read("t.csv"), folder.read("whole.csv"));

  folder.write("other.csv", "a,b\n1,2\n");
  EXPECT_TRUE(contains(folder.run("predprey --resume c.h5 --steps 9 --track other.csv").err,
                       {"other columns"}));
  EXPECT_EQ(folder.read("other.csv"), "a,b\n1,2\n");
}

TEST(Track, OneThatIsCutShortIsMendedOrRefused) {
  const Folder folder;
  const std::string run = "boids --agents 20 --width 20 --track t.csv ",
                    resume = "boids --resume c.h5 --steps 9 ";
  folder.run(run + "--steps 9");
  const std::string whole = folder.read("t.csv");
  folder.run(run + "--steps 4 --checkpoint c.h5 --log l.csv");
  // The rows of the checkpoint's own step can be written again.
  folder.write("t.csv", whole.substr(0, whole.find("\n4,7,") + 4));
  EXPECT_EQ(folder.run(resume + "--track t.csv").err, "");
  EXPECT_EQ(folder.read("t.csv"), whole);
  for (const std::size_t size :
       {whole.find("\n3,19,") + 1, whole.find("\n2,0,") + 3, std::size_t{0}}) {
    folder.write("t.csv", whole.substr(0, size));
    const auto refused = folder.run(resume + "--track t.csv");
    EXPECT_EQ(refused.status, 2);
    EXPECT_TRUE(contains(refused.err, {"t.csv", "cut short"}));
    EXPECT_EQ(folder.read("t.csv").size(), size);
  }
  folder.write("copy.csv", whole.substr(0, whole.find("\n3,19,") + 1));
  EXPECT_TRUE(contains(folder.run(resume + "--track copy.csv").err, {"cut short at step 3"}));
  folder.write("l.csv", folder.read("l.csv").substr(0, folder.read("l.csv").find("\n3,") + 3));
  EXPECT_TRUE(contains(folder.run(resume + "--log l.csv").err, {"cut short at step 2"}));
}

TEST(Track, AFailedWriteCostsNeitherTheLogNorTheCheckpoint) {
  const Folder folder;
  const std::string run = "wealth --agents 500 --steps 200 ";
  folder.run(run + "--track whole.csv --log whole-log.csv");
  const auto failed =
      folder.run(run + "--track t.csv --log l.csv --checkpoint c.h5", "ulimit -f 500;");
  EXPECT_EQ(failed.status, 1);
  EXPECT_TRUE(contains(failed.err, {"cannot write t.csv", "c.h5 has the state after step"}));
  EXPECT_EQ(folder.run("wealth --resume c.h5 --track t.csv --log l.csv").err, "");
  EXPECT_TRUE(folder.read("t.csv") == folder.read("whole.csv"));
  EXPECT_EQ(folder.read("l.csv"), folder.read("whole-log.csv"));
}

TEST(Track, WhatCannotWorkIsRefusedBeforeTheRun) {
  const Folder folder;
  for (const auto& [flags, cause] :
       std::vector{std::pair{"--track t.csv --track-ids 5:2", "ranges such as"},
                   {"--track-every 2", "needs --track"},
                   {"--track t.csv --log t.csv", "overwrite"},
                   {"--track t.csv --replicates 2", "--track"},
                   {"--save-links l.csv", "no DynamicGraph"},
                   {"--save f.asc", "no field"}}) {
    const auto result = folder.run(std::string("boids --agents 5 ") + flags);
    EXPECT_EQ(result.status, 2) << flags;
    EXPECT_TRUE(contains(result.err, {cause}));
  }
  EXPECT_TRUE(folder.names().empty());
}

}  // namespace throng::test
