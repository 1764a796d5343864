// The program that the build makes of docs/tutorial.md.
#include <throng/io/csv.hpp>

#include "support/support.hpp"

namespace throng::test {

TEST(Tutorial, BothSpeciesLiveOnToTheSameBitsEverywhere) {
  const Folder folder;
  const auto run =
      folder.run("tutorial --size 120 --steps 300 --json --save end.csv --save end.png");
  EXPECT_GT(run.number("sheep"), 100);
  EXPECT_GT(run.number("wolves"), 100);
  EXPECT_EQ(run.number("agents"), run.number("sheep") + run.number("wolves"));
  const auto kinds =
      read_csv(folder.path("end.csv"), {required_column<Index>("kind")}).get<Index>("kind");
  EXPECT_EQ(std::count(kinds.begin(), kinds.end(), 1), run.number("wolves"));
  folder.run("tutorial --size 120 --steps 100 --threads 1 --checkpoint c.h5");
  EXPECT_EQ(folder.run("tutorial --resume c.h5 --steps 300 --threads 3 --json").json("state_hash"),
            run.json("state_hash"));
}

TEST(Tutorial, BothSpeciesComeBackFromOneFile) {
  const Folder folder;
  const auto run = folder.run("tutorial --size 40 --steps 9 --json --save a.csv");
  const auto loaded = folder.run("tutorial --size 40 --steps 0 --json --load a.csv --save b.csv");
  ASSERT_EQ(loaded.status, 0) << loaded.err;
  EXPECT_EQ(folder.read("b.csv"), folder.read("a.csv"));
  for (const char* figure : {"sheep", "wolves", "wolf_energy"})
    EXPECT_EQ(loaded.json(figure), run.json(figure));
}

}  // namespace throng::test
