#include "support/cases.hpp"
#include "support/support.hpp"

namespace throng::test {

TEST(Profile, NamesEachRuleAndChangesNoResult) {
  const Folder folder;
  const auto plain = folder.run("predprey --steps 3 --json");
  EXPECT_EQ(folder.run("predprey --steps 3 --json --profile").json("state_hash"),
            plain.json("state_hash"));
  EXPECT_FALSE(contains(plain.out, {"profile"}));
  EXPECT_TRUE(contains(folder.run("boids --agents 900 --steps 2 --profile").out,
                       {"boids::notice + boids::steer", "boids::fly", "% of step", "ns an agent"}));
  EXPECT_TRUE(contains(folder.run("life --steps 2 --profile").out, {"life::lives + life::conway"}));
  EXPECT_TRUE(contains(folder.run("life --steps 0 --profile").out, {"no profile"}));
}

TEST(Profile, ListsNoFunctorOfTheLibrary) {
  const Folder folder;
  for (const SmallRun& each : small_runs()) {
    const std::string report = folder.run(each.command() + "--steps 3 --profile").out,
                      key = R"("pass": ")";
    for (std::size_t at = 0; (at = report.find(key, at + 1)) != std::string::npos;) {
      const std::string name =
          report.substr(at + key.size(), report.find('"', at + key.size()) - at - key.size());
      EXPECT_TRUE(name.find(each.model + "::") != std::string::npos || name.starts_with("throng::"))
          << name;
    }
  }
  EXPECT_TRUE(contains(folder.run("wolfsheep --steps 2 --profile --json").out,
                       {R"("pass": "wolfsheep::Graze")", R"("pass": "wolfsheep::hunt")"}));
}

TEST(Profile, CountsTheCandidatesForEachNeighbour) {
  const auto run = Folder().run(
      "neighbours --agents 1001 --radius 200 --structure brute --steps 1 --json --profile "
      "--backend " +
      quickest_executor().backend());
  // Brute force tests every agent against all.
  const std::string key = R"("candidates_per_neighbour": )";
  const std::size_t at = run.out.find(key, run.out.find("take_in"));
  ASSERT_NE(at, std::string::npos);
  EXPECT_NEAR(std::stod(run.out.substr(at + key.size())), 1001 / run.number("mean_neighbours"),
              0.051);
}

}  // namespace throng::test
