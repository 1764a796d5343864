// The programs under a real mpirun, against themselves in one process.
#include "io/checkpoints/hdf5_file.hpp"
#include "support/support.hpp"

#include <fmt/format.h>

namespace throng::test {
namespace {

class Mpirun : public testing::Test {
 protected:
  void SetUp() override {
    if (mpirun(1).empty()) GTEST_SKIP() << "this build has no MPI";
  }

  Folder::Result on(int ranks, const std::string& command, const std::string& before = "") const {
    return Process(folder, command, before, mpirun(ranks)).finish();
  }

  /// The hash and all figures, but no times.
  static std::string results_of(const Folder::Result& run) {
    const std::size_t last =
        run.out.find(run.json("ranks") == "1" ? "\"ranks\"" : "\"mpi_collectives\"");
    return run.json("agents") + run.json("state_hash") +
           run.out.substr(run.out.find_first_of(",}", last));
  }

  void expect_equal(const std::string& command, std::initializer_list<int> counts,
                    const std::string& before = "") const {
    const std::string alone = results_of(folder.run(command + " --json"));
    for (const int ranks : counts) {
      const Folder::Result split = on(ranks, command + " --json", before);
      EXPECT_EQ(split.status, 0) << split.err;
      EXPECT_EQ(split.number("ranks"), ranks);
      EXPECT_EQ(results_of(split), alone) << command << " on " << ranks;
    }
  }

  static testing::AssertionResult fails_once(const Folder::Result& run, int status,
                                             const std::string& cause) {
    if (run.status != status || run.err.find("error:") != run.err.rfind("error:") ||
        !run.out.empty())
      return testing::AssertionFailure() << "status " << run.status << ": " << run.out << run.err;
    return contains(run.err, {"error:", cause});
  }

  Folder folder;
};

const char* const splittable[] = {
    "schelling --size 40 --movement local --occupancy 0.95",
    "boids --agents 900 --width 40",
    "circles --agents 1500",
    "neighbours --agents 1500 --dims 2 --boundary periodic --width 500 --structure tree",
    "predprey --prey 500 --predators 150 --grass 0.2 --skill 1",
    "sugarscape --width 30 --height 31 --agents 400 --rules G,M,S,P,D",
    "sugarscape --width 30 --height 31 --agents 1200 --rules G,M,R,P,D --cells shared",
    "sugarscape --width 30 --height 31 --agents 700 --rules G,M,R --births stochastic",
    "starlings --agents 900 --width 30",
    "life --size 30",
    "fluid --across 6",
    "outbreak --agents 3000 --imported 0.02 --beta 0.05 --start 8 --testing 0.5 --vaccination 5",
    "tutorial --size 30"};

TEST_F(Mpirun, EveryNumberOfRanksGivesTheSameBitsAndFigures) {
  for (const std::string command : splittable) expect_equal(command + " --steps 15", {1, 2, 3, 4});
}

TEST_F(Mpirun, TheLibrarysOwnTestsPassOnSeveralRanks) {
  for (const int ranks : {2, 3, 4}) {
    const auto run = on(ranks, "tests --gtest_filter='OnRanks.*' --gtest_brief=1 --gtest_color=no");
    EXPECT_EQ(run.status, 0) << run.out << run.err;
    EXPECT_TRUE(contains(run.out, {"[  PASSED  ] 13 tests"}));
  }
}

TEST_F(Mpirun, RanksMayBeEmptyAndRangesWiderThanBlocks) {
  for (const char* command :
       {"boids --agents 0", "boids --agents 3 --width 8", "circles --agents 300 --radius 30",
        "neighbours --agents 400 --dims 1 --boundary periodic --width 10 --radius 4",
        "neighbours --agents 900 --dims 4 --range box --distribution clumps --structure hash",
        "outbreak --agents 3 --imported 1",
        "schelling --size 3 --movement local --priority position",
        "sugarscape --width 40 --height 3 --agents 60 --rules G,M,R,P,D --sight square",
        "sugarscape --width 9 --height 7 --agents 30 --rules G,M,S --vision 20"})
    expect_equal(std::string(command) + " --steps 20", {4});
}

TEST_F(Mpirun, NeighboursMeetAcrossThePeriodicCorners) {
  folder.write("corners.csv",
               "x,y\n0.1,0.1\n99.9,0.1\n0.1,99.9\n99.9,99.9\n30,30\n70,30\n30,70\n70,70\n");
  const auto run = on(4,
                      "neighbours --dims 2 --boundary periodic --width 100 --radius 1 --steps 1 "
                      "--load corners.csv --json");
  EXPECT_EQ(run.number("mean_neighbours"), 4 * 3 / 8.0);
}

TEST_F(Mpirun, StagingThroughTheHostChangesNothing) {
  expect_equal(fmt::format("{} --steps 10", splittable[4]), {3}, "export THRONG_MPI_BUFFERS=host;");
  for (const int model : {0, 4, 5})
    expect_equal(fmt::format("{} --steps 3", splittable[model]), {2},
                 "export THRONG_CHECK=mirrors,shuffle;");
}

TEST_F(Mpirun, ACheckpointResumesOnAnyNumberOfRanks) {
  for (const int index : {0, 1, 4, 5}) {
    const std::string command = splittable[index];
    const std::string resume =
        command.substr(0, command.find(' ')) + " --resume c.h5 --checkpoint c.h5 --json --steps ";
    folder.run(command + " --steps 5 --checkpoint c.h5");
    on(3, resume + "10");
    on(2, resume + "15");
    EXPECT_EQ(results_of(folder.run(resume + "20")),
              results_of(folder.run(command + " --steps 20 --json")));
  }
}

TEST_F(Mpirun, FilesAreThoseOfOneProcess) {
  const auto files = [](const char* name) {
    return fmt::format(
        " --steps 2 --save {0}.csv --save {0}.xml --save {0}.json --save {0}.vtp --save {0}.gif "
        "--frame-size 64 --log {0}-log.csv",
        name);
  };
  // The first takes several slices.
  for (const char* command :
       {"schelling --size 450 --movement local", splittable[4], splittable[7]}) {
    folder.run(command + files("one"));
    ASSERT_EQ(on(3, command + files("many")).status, 0);
    for (const std::string end : {".csv", ".xml", ".json", ".vtp", ".gif", "-log.csv"})
      EXPECT_TRUE(folder.read("one" + end) == folder.read("many" + end)) << command << end;
  }
}

TEST_F(Mpirun, EachRankLoadsItsPartOfATable) {
  for (const int index : {0, 4, 5}) {
    const std::string command = splittable[index];
    folder.run(command + " --steps 5 --save start.csv");
    expect_equal(command + " --steps 5 --load start.csv", {3});
  }
  std::string table = "Birds, as counted\r\n\r\nnote;X;Y\r\n", wide = "\xFF\xFE";
  for (int i = 0; i < 3000; ++i)
    table += fmt::format("{};{},5;{},25\r\n", i % 3 == 0 ? "\"two \"\"\r\nlines\"" : "5\" tall",
                         i % 40, i % 37);
  for (const char letter : table) wide.append({letter, '\0'});
  folder.write("messy.csv", wide);
  expect_equal("boids --width 40 --steps 2 --load messy.csv", {4});
  folder.write("bad.csv", table + "last;1;oops\r\n");
  EXPECT_TRUE(fails_once(on(4, "boids --load bad.csv"), 2, "line 4004, column 'y'"));
  table = "id,x,y\n";
  for (int i = 0; i < 500; ++i) table += fmt::format("{},1,1\n", i % 499);
  folder.write("twice.csv", table);
  EXPECT_TRUE(
      fails_once(on(3, "boids --load twice.csv"), 2, "line 501, column 'id': duplicate id 0"));
}

TEST_F(Mpirun, TracksAndFieldsAreThoseOfOneProcess) {
  const std::string run = "life --size 20 --steps 4 ";
  folder.run(run + "--track a.csv --save a.npy");
  EXPECT_EQ(on(3, run + "--track b.csv --save b.npy").status, 0);
  EXPECT_EQ(folder.read("b.csv"), folder.read("a.csv"));
  EXPECT_EQ(folder.read("b.npy"), folder.read("a.npy"));
  expect_equal("starlings --agents 12 --nearest 9 --steps 5", {4});
}

TEST_F(Mpirun, AnOutbreakAmongLoadedPeopleResumesOnOtherRanks) {
  Dice dice(5);
  std::string people = "id,age\n", links = "source,target\n";
  for (int i = 0; i < 500; ++i) people += fmt::format("{},{}\n", 7 * (499 - i) + 3, i % 90);
  for (int i = 0; i < 2000; ++i)
    links += fmt::format("{},{}\n", 7 * dice.between(0, 499) + 3, 7 * dice.between(0, 499) + 3);
  folder.write("people.csv", people);
  folder.write("links.csv", links);
  const std::string town =
      "outbreak --load people.csv --home links.csv --school links.csv --work links.csv --community "
      "links.csv --imported 0.02 --start 12 ";
  expect_equal(town + "--steps 25", {2, 3});
  ASSERT_EQ(on(3, town + "--steps 14 --checkpoint c.h5").status, 0);
  const auto whole = folder.run(town + "--steps 25 --json");
  EXPECT_LT(whole.number("susceptible"), 400);
  EXPECT_EQ(on(2, "outbreak --resume c.h5 --steps 25 --json").json("state_hash"),
            whole.json("state_hash"));
  folder.write("links.csv", links + "3,4\n");
  EXPECT_TRUE(fails_once(on(3, town), 2, "line 2002: a link ends at 4"));
}

TEST_F(Mpirun, WhatCannotBeSplitIsRefusedOnce) {
  for (const char* command :
       {"traffic", "epidemic --agents 100", "schelling", "xmml-births", "axelrod", "ants", "wealth",
        "tumour", "boids --view", "sugarscape --resolver first-come"})
    EXPECT_TRUE(fails_once(on(2, command), 2, "cannot be split")) << command;
  EXPECT_TRUE(fails_once(on(2, "boids --agents many"), 2, "--agents"));
}

TEST_F(Mpirun, AnErrorOnOneRankEndsAllWithOneMessage) {
  std::string table = "x,y,vx,vy\n";
  for (int i = 0; i < 400; ++i) table += fmt::format("{},{},0,0\n", i % 20 * 20, i / 20 * 20);
  folder.write("fast.csv", table + "351,351,1e6,0\n352,352,0,0\n");
  EXPECT_TRUE(fails_once(on(3, "boids --load fast.csv"), 1,
                         "step 1: pass boids::notice + boids::steer: agent 401"));
  EXPECT_TRUE(fails_once(on(3, "boids --save nowhere/end.csv"), 2, "cannot write"));
}

TEST_F(Mpirun, RunningOutOfIdsSavesTheLastStep) {
  folder.write("late.csv", "id,x,y\n1,1,1\n2,5,5\n4294967290,7,2\n");
  const std::string start = "predprey --grass 0.3 --load late.csv --checkpoint ";
  const std::string alone = folder.run(start + "c.h5").err;
  const auto hash = [&] {
    return detail::Hdf5File(folder.path("c.h5"), detail::Hdf5File::Mode::read, "")
        .number("/", "state_hash");
  };
  const std::uint64_t expected = hash();
  std::filesystem::remove(folder.path("c.h5"));
  EXPECT_TRUE(fails_once(on(2, start + "c.h5"), 1, alone));
  EXPECT_EQ(hash(), expected);
}

TEST_F(Mpirun, AStoppedRankStopsAllAndLosesOnlyTheStepsSinceTheCheckpoint) {
  for (const int signal : {SIGKILL, SIGTERM}) {
    const Folder here;
    Process run(
        here,
        "boids --agents 500 --width 40 --steps 100000000 --checkpoint c.h5 --checkpoint-every 20",
        "", mpirun(3));
    ASSERT_TRUE(eventually([&] { return std::filesystem::exists(here.path("c.h5")); }));
    const std::vector<int> ranks = run.children();
    ASSERT_EQ(ranks.size(), 3U);
    kill(ranks[1], signal);
    EXPECT_EQ(run.finish().status, 128 + signal);
    const auto saved =
        detail::Hdf5File(here.path("c.h5"), detail::Hdf5File::Mode::read, "").number("/", "step");
    EXPECT_GE(saved, 20U);
    EXPECT_EQ(here.run(fmt::format("boids --json --resume c.h5 --steps {}", saved + 5))
                  .json("state_hash"),
              here.run(fmt::format("boids --json --agents 500 --width 40 --steps {}", saved + 5))
                  .json("state_hash"));
  }
}

TEST_F(Mpirun, AnEnsembleOfAnyModelSpreadsOverTheRanks) {
  for (const std::string command : {"epidemic --agents 300 --steps 9 --replicates 7",
                                    "sugarscape --steps 3 --sweep agents=10,9999,20"}) {
    const int status = folder.run(command + " --out one.csv").status;
    const auto split = on(3, command + " --out many.csv");
    EXPECT_EQ(split.status, status);
    EXPECT_EQ(std::count(split.out.begin(), split.out.end(), '\n'), 1);
    EXPECT_EQ(folder.read("many.csv"), folder.read("one.csv"));
  }
}

/// Has each rank run a shell's `script`, in which "$@" is the program with its flags.
Folder::Result through_shell(const Folder& folder, const std::string& script,
                             const std::string& command) {
  folder.write("rank.sh", "rank=$OMPI_COMM_WORLD_RANK\n" + script);
  return Process(folder, command, "", mpirun(2) + " sh rank.sh").finish();
}

TEST_F(Mpirun, RanksThatDifferInFlagsOrFilesAreRefused) {
  const std::string birds = "boids --agents 50 --steps 1";
  EXPECT_TRUE(
      fails_once(through_shell(folder, "\"$@\" --seed $rank", birds), 2, "differ in --seed"));
  EXPECT_TRUE(
      fails_once(through_shell(folder, "\"$@\" --radius 1.$rank", birds), 2, "differ in --radius"));
  EXPECT_TRUE(fails_once(
      through_shell(folder, R"(mkdir $rank; cd $rank; printf 'x,y\n1,%s\n' $rank >a.csv; "$@")",
                    birds + " --load a.csv"),
      2, "differ in the file a.csv"));
  EXPECT_EQ(through_shell(folder, "\"$@\" --threads $((rank + 1))", birds).status, 0);
}

TEST_F(Mpirun, ASecondProgramIsToldToGoWithoutMpi) {
  const std::string birds = "boids --agents 50 --steps 1 --json";
  EXPECT_TRUE(contains(through_shell(folder, R"("$@"; "$@")", birds).err,
                       {"earlier program", "--mpi off"}));
  const auto apart =
      through_shell(folder, R"("$@" >/dev/null; "$@" --mpi off --seed $rank >$rank.json)", birds);
  EXPECT_EQ(apart.status, 0);
  EXPECT_TRUE(contains(folder.read("1.json"), {"\"seed\": 1", "\"ranks\": 1"}));
}

TEST_F(Mpirun, AWholeRunsTableAndAnOriginLoadAsInOneProcess) {
  std::string rows = "Step,AgentID,x,y\n";
  for (int row = 0; row < 600; ++row)
    rows += fmt::format("{},{},{},{}\n", row / 200, row % 200, 500000.25 + row % 17,
                        4000000.5 - row % 23);
  folder.write("a.csv", rows);
  expect_equal("neighbours --dims 2 --radius 2 --steps 2 --load a.csv --origin auto", {3});
  if (Executor::backends().front() != "openmp") return;
  EXPECT_EQ(on(2, "boids --agents 50 --steps 1 --json", "OMP_NUM_THREADS=3").number("threads"), 3);
}

}  // namespace
}  // namespace throng::test
