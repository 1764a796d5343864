#include "io/checkpoints/hdf5_file.hpp"
#include "support/cases.hpp"
#include "support/support.hpp"

#include <fmt/format.h>

namespace throng::test {

TEST(Checkpoint, AResumedRunEndsOnTheSameBitsAndWithTheSameLog) {
  for (const SmallRun& each : small_runs()) {
    SCOPED_TRACE(each.model);
    const Folder folder;
    const auto whole =
        folder.run(each.command() + "--seed 5 --steps 30 --threads 1 --log whole.csv");
    folder.run(
        each.command() +
        "--seed 5 --steps 17 --threads 2 --checkpoint c.h5 --checkpoint-every 5 --log parts.csv");
    const auto resumed =
        folder.run(each.model + " --json --resume c.h5 --steps 30 --log parts.csv --backend " +
                   Executor::backends().back());
    EXPECT_EQ(resumed.json("state_hash"), whole.json("state_hash"));
    EXPECT_EQ(resumed.json("seed"), "5");
    if (each.model != "traffic") {
      EXPECT_EQ(folder.read("parts.csv"), folder.read("whole.csv"));
    }
  }
}

TEST(Checkpoint, ThoseOfVersionOneStillResume) {
  const std::filesystem::path fixtures =
      std::filesystem::path(__FILE__).parent_path() / "../fixtures/checkpoints-1";
  for (const SmallRun& each : small_runs()) {
    const Folder folder;
    const std::string path = fixtures / (each.model + ".h5");
    EXPECT_EQ(
        folder.run(each.model + " --json --steps 25 --resume '" + path + "'").json("state_hash"),
        folder.run(each.command() + "--steps 25").json("state_hash"))
        << each.model;
  }
}

TEST(Checkpoint, ASignalFinishesTheStepAndAKillLeavesTheLastOne) {
  for (const int signal : {SIGINT, SIGTERM, SIGKILL}) {
    const Folder folder;
    const std::string program = "schelling --json --threads 1 ";
    Process process(
        folder,
        program +
            "--size 60 --steps 100000000 --checkpoint c.h5 --checkpoint-every 2 --save end.csv");
    ASSERT_TRUE(eventually([&] { return !folder.read("c.h5").empty(); }));
    const auto stopped = process.finish(signal);
    const auto step =
        detail::Hdf5File(folder.path("c.h5"), detail::Hdf5File::Mode::read, "").number("/", "step");
    if (signal != SIGKILL) {
      EXPECT_EQ(stopped.status, 128 + signal);
      EXPECT_EQ(stopped.number("steps"), step);
      EXPECT_EQ(folder.names(), std::vector<std::string>{"c.h5"});
    }
    const auto hash_later = [&](const char* start) {
      return folder.run(fmt::format("{}{} --steps {}", program, start, step + 3))
          .json("state_hash");
    };
    EXPECT_EQ(hash_later("--resume c.h5"), hash_later("--size 60"));
  }
}

TEST(Checkpoint, RunningOutOfIdsSavesTheLastStep) {
  for (const std::string program :
       {"predprey --grass 0.3 ", "sugarscape --width 9 --height 9 --rules G,M,R,P,D "}) {
    SCOPED_TRACE(program);
    const Folder folder;
    folder.write("late.csv", "id,x,y\n1,1,1\n2,5,5\n4294967290,7,2\n");
    const std::string start = program + "--load late.csv --json ";
    const auto failed = folder.run(start + "--steps 9999 --checkpoint c.h5 --save end.csv");
    const auto last =
        detail::Hdf5File(folder.path("c.h5"), detail::Hdf5File::Mode::read, "").number("/", "step");
    EXPECT_EQ(failed.status, 1);
    EXPECT_TRUE(contains(failed.err, {fmt::format("step {}: ", last + 1), "out of ids",
                                      fmt::format("c.h5 has the state after step {}", last)}));
    EXPECT_EQ(folder.run(fmt::format("{} --json --resume c.h5 --steps {}", program, last))
                  .json("state_hash"),
              folder.run(fmt::format("{} --steps {}", start, last)).json("state_hash"));
    EXPECT_EQ(folder.run(start + "--steps 9999 --checkpoint d.h5 --no-undo").status, 1);
    EXPECT_EQ(folder.names(), (std::vector<std::string>{"c.h5", "late.csv"}));
  }
}

TEST(Checkpoint, AFullDiskLeavesThePreviousOneWhole) {
  const Folder folder;
  folder.run("boids --agents 20000 --steps 1 --checkpoint c.h5");
  const std::string before = folder.read("c.h5");
  for (const char* limit : {"ulimit -f 1;", "ulimit -f 300;"}) {
    const auto result = folder.run("boids --resume c.h5 --steps 2 --checkpoint c.h5", limit);
    EXPECT_EQ(result.status, 1);
    EXPECT_TRUE(contains(result.err, {"cannot write c.h5", "too large"}));
    EXPECT_TRUE(folder.read("c.h5") == before && folder.names().size() == 1);
  }
}

TEST(Checkpoint, AFileThatIsNotOneIsRefusedWithTheCause) {
  using detail::Hdf5File;
  const Folder folder;
  folder.run("boids --agents 3000 --steps 4 --checkpoint c.h5");
  folder.run("circles --agents 10 --steps 1 --checkpoint other.h5");
  std::string bytes = folder.read("c.h5");
  folder.write("cut.h5", bytes.substr(0, bytes.size() / 2));
  bytes[bytes.size() - 5000] ^= 1;
  folder.write("flipped.h5", bytes);
  folder.write("text.h5", "id,x,y\n");
  folder.write("empty.h5", "");
  Hdf5File(folder.path("plain.h5"), Hdf5File::Mode::write, "").close();
  Hdf5File newer(folder.path("newer.h5"), Hdf5File::Mode::write, "");
  newer.set_text("/", "format", "throng-checkpoint");
  newer.set_number("/", "format_version", 2);
  newer.close();
  for (const auto& [flags, cause] : std::vector{std::pair{"cut.h5", "truncated"},
                                                {"flipped.h5", "corrupted"},
                                                {"text.h5", "no HDF5"},
                                                {"empty.h5", "empty"},
                                                {"plain.h5", "did not write"},
                                                {"newer.h5", "version 2"},
                                                {"other.h5", "'circles'"},
                                                {"none.h5", "No such file"},
                                                {"c.h5 --steps 3", "already at step 4"},
                                                {"c.h5 --width 9", "--width 400"},
                                                {"c.h5 --seed 2", "--seed 1"}}) {
    const auto result = folder.run(std::string("boids --resume ") + flags);
    EXPECT_EQ(result.status, 2) << flags;
    EXPECT_TRUE(contains(result.err, {".h5", cause}));
  }
}

TEST(Checkpoint, NoFlippedBitChangesTheResultInSilence) {
  const Folder folder;
  const std::string hash =
      folder.run("boids --agents 40 --width 20 --steps 6 --json").json("state_hash");
  folder.run("boids --agents 40 --width 20 --steps 3 --checkpoint c.h5");
  const std::string whole = folder.read("c.h5");
  Dice dice(8);
  for (int trial = 0; trial < 40; ++trial) {
    std::string bytes = whole;
    bytes[dice.bits() % bytes.size()] ^= static_cast<char>(1 << dice.between(0, 7));
    folder.write("d.h5", bytes);
    const auto result = folder.run("boids --resume d.h5 --steps 6 --json --threads 1");
    EXPECT_TRUE(result.status == 2 || (result.status == 0 && result.json("state_hash") == hash))
        << result.err;
  }
}

TEST(Checkpoint, AMapWithAnotherGeometryIsRefused) {
  const Folder folder;
  const auto write = [&](const char* shape, const char* size) {
    folder.write("m.asc", fmt::format("{}\nxllcorner 0\nyllcorner 0\ncellsize {}\n0 0 2 0 0 0\n",
                                      shape, size));
  };
  write("ncols 3\nnrows 2", "1");
  folder.run("crowd --map m.asc --agents 2 --steps 1 --checkpoint c.h5");
  EXPECT_EQ(folder.run("crowd --resume c.h5").status, 0);
  write("ncols 3\nnrows 2", "2");
  EXPECT_TRUE(contains(folder.run("crowd --resume c.h5").err, {"another map", "size 1", "size 2"}));
  folder.write("m.csv", "0,0,0\n0,0,2\n");
  EXPECT_TRUE(contains(folder.run("crowd --resume c.h5 --map m.csv").err, {"another map"}));
}

TEST(Checkpoint, NeedsNeitherTheLoadedFileNorTheSameGraphFileName) {
  const Folder folder;
  folder.write("a.txt", "1 2\n2 3\n");
  folder.write("start.csv", "id,state\n1,1\n");
  folder.run("epidemic --graph a.txt --load start.csv --steps 1 --checkpoint c.h5");
  std::filesystem::remove(folder.path("start.csv"));
  std::filesystem::rename(folder.path("a.txt"), folder.path("b.txt"));
  EXPECT_EQ(folder.run("epidemic --resume c.h5 --graph b.txt").status, 0);
  folder.write("a.txt", "1 3\n2 3\n");
  EXPECT_TRUE(contains(folder.run("epidemic --resume c.h5").err, {"another graph"}));
}

}  // namespace throng::test
