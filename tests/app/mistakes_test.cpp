#include "support/support.hpp"

namespace throng::test {

TEST(Mistakes, ACorrectModelGetsNoWarning) {
  const Folder folder;
  for (const char* flags : {"loop", "--steps 2 --checkpoint c.h5",
                            "--resume c.h5 --steps 9 --checkpoint c.h5", "--resume c.h5"}) {
    const auto result = folder.run(std::string("mistakes ") + flags);
    EXPECT_EQ(std::pair(result.status, result.err), std::pair(0, std::string())) << flags;
  }
}

TEST(Mistakes, RulesThatWorkOnCopiesOrAreSkippedAreNamedOnce) {
  const Folder folder;
  for (const char* flags : {"", " --replicates 3"}) {
    const std::string told = folder.run(std::string("mistakes --mistake rules") + flags).err;
    EXPECT_TRUE(contains(told, {"EatACopy::operator() takes", "AnyCopy::operator() takes",
                                "DieInACopy::operator() takes", "HearBadly::visit takes",
                                "never calls Picky::condition", "never calls HearBadly::key"}));
    EXPECT_EQ(std::count(told.begin(), told.end(), '\n'), 6) << told;
  }
}

TEST(Mistakes, WhatListStateLeavesOutIsResumedAllTheSame) {
  const Folder folder;
  const auto right = folder.run("mistakes --json");
  folder.run("mistakes --mistake unlisted --steps 1 --checkpoint c.h5");
  folder.run("mistakes --resume c.h5 --steps 6 --checkpoint c.h5");
  const auto resumed = folder.run("mistakes --resume c.h5 --steps 10 --json");
  EXPECT_EQ(resumed.json("energy") + resumed.err, right.json("energy"));
  EXPECT_EQ(resumed.number("calves"), 10);
}

TEST(Mistakes, AFieldThatIsNotFilledHasZeros) {
  const Folder folder;
  // That check fills new memory with rubbish.
  EXPECT_EQ(
      folder.run("mistakes --json --mistake unfilled", "THRONG_CHECK=mirrors").json("state_hash"),
      folder.run("mistakes --json").json("state_hash"));
}

TEST(Mistakes, AModelThatReadsNoInputRefusesToLoad) {
  const auto run = Folder().run("mistakes --load start.csv");
  EXPECT_EQ(run.status, 2);
  EXPECT_TRUE(contains(run.err, {"start.csv", "does not load"}));
}

TEST(Mistakes, ALoopWithoutBeginStepIsReported) {
  EXPECT_TRUE(
      contains(Folder().run("mistakes loop-without").err, {"pass Call", "Moo", "begin_step()"}));
}

TEST(Mistakes, APictureTooLargeForAPngIsRefusedBeforeTheRun) {
  const Folder folder;
  const auto result = folder.run("mistakes --steps 1000000000 --save a.png");
  EXPECT_EQ(result.status, 2);
  EXPECT_TRUE(contains(result.err, {"1000001 x 1", "libpng"}));
}

}  // namespace throng::test
