#include <app/outputs/progress.hpp>
#include <support/support.hpp>
#include <throng/app/model.hpp>

#include <png.h>

namespace throng::test {

TEST(Figures, AnyWholeNumberIsACountAndAnyOtherAMeasure) {
  const std::vector<Figure> counts = {
      {"int", -3}, {"id", Id{3}}, {"short", short{3}}, {"wide", 3LL}};
  for (const Figure& count : counts)
    EXPECT_EQ(std::abs(std::get<std::int64_t>(count.value)), 3) << count.name;
  Figure figure{"float", 0.5F};
  EXPECT_EQ(std::get<double>(figure.value), 0.5);
  figure.value = 4;
  const std::variant<std::int64_t, double> plain = figure.value;
  EXPECT_EQ(std::get<std::int64_t>(Figure{"variant", plain}.value), 4);
}

TEST(CommandLine, JsonIsOneObjectWithTheContractsKeys) {
  const auto result =
      Folder().run("schelling --size 32 --occupancy 0.5 --steps 3 --threads 2 --json");
  EXPECT_EQ(result.status, 0);
  EXPECT_EQ(result.err, "");
  EXPECT_TRUE(result.out.starts_with("{\"model\": \"schelling\""));
  EXPECT_EQ(result.out.find("}\n"), result.out.size() - 2);
  EXPECT_EQ(result.json("backend"), '"' + Executor::backends().front() + '"');
  EXPECT_EQ(result.number("steps"), 3);
  EXPECT_EQ(result.number("agents"), 512);
  EXPECT_GT(result.number("threads"), 0);
  EXPECT_GT(result.number("ms_per_step"), 0);
  EXPECT_GT(result.number("unhappy_fraction"), 0.8);
  EXPECT_EQ(Folder().run("schelling --occupancy 0 --size 8 --json").json("unhappy_fraction"),
            "null");
}

TEST(CommandLine, TheSeedAloneDecidesTheHash) {
  const auto hash = [](const std::string& flags) {
    return Folder().run("schelling --size 200 --steps 5 --json " + flags).json("state_hash");
  };
  const std::string expected = hash("--seed 9 --threads 3");
  for (const std::string& backend : Executor::backends())
    EXPECT_EQ(hash("--seed 9 --backend " + backend), expected);
  EXPECT_NE(hash("--seed 10"), expected);
}

TEST(CommandLine, ASavedStateLoadsToTheSameHashInAnyRowOrder) {
  const Folder folder;
  const auto saved = folder.run("schelling --size 20 --steps 4 --save a.csv --json");
  EXPECT_TRUE(folder.read("a.csv").starts_with("id,x,y,group\n0,"));
  const auto loaded = folder.run("schelling --size 20 --steps 0 --load b.csv --save c.csv --json",
                                 "(head -n 1 a.csv; tail -n +2 a.csv | sort -r) >b.csv;");
  EXPECT_EQ(loaded.json("state_hash"), saved.json("state_hash"));
  EXPECT_EQ(folder.read("c.csv"), folder.read("a.csv"));
}

TEST(CommandLine, ThePictureShowsEachCell) {
  const Folder folder;
  folder.write("in.csv", "x,y,group\n2,0,0\n0,1,1\n");
  ASSERT_EQ(folder.run("schelling --size 3 --steps 0 --load in.csv --save city.PNG").status, 0);
  png_image png{};
  png.version = PNG_IMAGE_VERSION;
  ASSERT_TRUE(png_image_begin_read_from_file(&png, folder.path("city.PNG").c_str()));
  ASSERT_EQ(png.width * png.height, 9);
  png.format = PNG_FORMAT_GRAY;
  std::vector<std::uint8_t> grey(9);
  ASSERT_TRUE(png_image_finish_read(&png, nullptr, grey.data(), 0, nullptr));
  EXPECT_EQ(std::count(grey.begin(), grey.end(), grey[0]), 7);
  EXPECT_LT(grey[2], grey[3]);
  EXPECT_LT(grey[3], grey[0]);
}

TEST(CommandLine, TheLogHasARowForEachStep) {
  const Folder folder;
  folder.run("schelling --size 4 --occupancy 0.5 --threshold 9 --steps 2 --log log.csv");
  EXPECT_EQ(folder.read("log.csv"), "step,agents,unhappy_fraction\n1,8,1\n2,8,1\n");
}

TEST(CommandLine, FlagsComeFromAConfigFileUnlessGiven) {
  const Folder folder;
  folder.write("run.toml",
               "\xEF\xBB\xBFsize = 10 # small\r\nmovement = \"local\"\r\nsteps = 7\r\n");
  EXPECT_EQ(folder.run("schelling --config run.toml --steps 2 --json").json("state_hash"),
            folder.run("schelling --size 10 --movement local --steps 2 --json").json("state_hash"));
}

TEST(CommandLine, AnswersHelpAndVersion) {
  EXPECT_TRUE(
      contains(Folder().run("schelling --help").out, {"--occupancy", "rounds-pull", "--seed"}));
  EXPECT_TRUE(contains(Folder().run("schelling --version").out, {"Throng", "Kokkos"}));
  EXPECT_TRUE(contains(Folder().run("schelling --size 64 --steps 1").out,
                       {"3,276 agents", "unhappy fraction"}));
}

TEST(CommandLine, BadUsageIsRefusedBeforeTheRun) {
  const Folder folder;
  folder.write("twice.csv", "id,x,y,group\n5,1,1,0\n6,1,1,1\n");
  folder.write("outside.csv", "x,y\n9999,1\n");
  folder.write("group.csv", "x,y,group\n1,1,2\n");
  folder.write("typo.toml", "sise = 10\n");
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"--resolver sampling --movement local", "local movement"},
      {"--occupancy 1.2", "--occupancy"},
      {"--occupancy nan", "--occupancy"},
      {"--size 0", "--size"},
      {"--size 46341", "too big"},
      {"--size 99999999999", "too big"},
      {"--size 2048 --resolver pull", "'push'"},
      {"--seed -1", "--seed"},
      {"--threads 0", "--threads"},
      {"--resolver shove", "push-list"},
      {"--backend abacus", "abacus"},
      {"--colour red", "--colour"},
      {"--config typo.toml", "sise"},
      {"--config /dev/null", "empty"},
      {"--config absent.toml", "absent.toml"},
      {"--load twice.csv", "line 3: agent 6 is on the same cell (1, 1) as agent 5"},
      {"--load outside.csv", "--size"},
      {"--load group.csv", "group"},
      {"--load absent.csv", "absent.csv"},
      {"--load twice.csv --log ./twice.csv", "overwrite"},
      {"--save city.bmp", ".png"},
      {"--save absent/city.csv", "absent/city.csv"},
      {"--log absent/log.csv", "absent/log.csv"},
  };
  for (const auto& [flags, cause] : cases) {
    const auto result = folder.run("schelling --steps 1000000000 --json " + flags);
    EXPECT_EQ(result.status, 2) << flags;
    EXPECT_EQ(result.out, "");
    EXPECT_TRUE(contains(result.err, {cause}));
  }
  EXPECT_EQ(folder.names().size(), 4);
}

TEST(CommandLine, ACityTooBigForMemoryIsRefused) {
#if defined(__SANITIZE_ADDRESS__) || defined(KOKKOS_ENABLE_CUDA)
  GTEST_SKIP() << "this build cannot start under a limit on its address space";
#endif
  const auto result = Folder().run("schelling --size 40000 --threads 2", "ulimit -v 2000000;");
  EXPECT_EQ(result.status, 2);
  EXPECT_TRUE(contains(result.err, {"not enough memory", "GB"}));
}

TEST(CommandLine, AFailedWriteKeepsTheOldFile) {
  for (const std::string name : {"city.csv", "city.png"}) {
    const Folder folder;
    folder.write(name, "precious");
    const auto result =
        folder.run("schelling --steps 0 --save " + name, "trap '' XFSZ; ulimit -f 16;");
    EXPECT_EQ(result.status, 1);
    EXPECT_TRUE(contains(result.err, {"cannot write " + name}));
    EXPECT_EQ(folder.read(name), "precious");
    EXPECT_EQ(folder.names().size(), 1);
  }
}

TEST(Progress, ShowsTheTimeRemaining) {
  EXPECT_EQ(detail::progress_line(20, 100, 16.25),
            "[######------------------------] 20/100 steps, 1 min 05 s left");
  EXPECT_TRUE(contains(detail::progress_line(1, 1001, 9), {"2 h 30 min left"}));
}

}  // namespace throng::test
