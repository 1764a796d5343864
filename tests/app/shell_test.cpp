// Programs among the signals, variables and limits of batch systems.
#include "core/threads.hpp"
#include "support/support.hpp"
#include "system/cgroups.hpp"

#include <fmt/format.h>

namespace throng::test {

const std::string small_run = "boids --agents 200 --width 20 --json ";

TEST(Shell, ASchedulersSignalsLeaveACheckpoint) {
  for (const int signal : {SIGUSR1, SIGUSR2, SIGXCPU, SIGHUP}) {
    const Folder folder;
    // The tests themselves may run under nohup.
    Process process(folder, small_run + "--steps 1000000000 --checkpoint c.h5 --frames f.csv", "",
                    "env --default-signal");
    ASSERT_TRUE(eventually([&] { return !folder.read("f_000000.csv").empty(); }));
    const auto stopped = process.finish(signal);
    EXPECT_EQ(stopped.status, 128 + signal);
    EXPECT_EQ(folder.run("boids --json --resume c.h5 --steps " + stopped.json("steps"))
                  .json("state_hash"),
              stopped.json("state_hash"));
  }
}

TEST(Shell, ATimeLimitEndsTheRunWithACheckpoint) {
  const Folder folder;
  const auto stopped =
      folder.run(small_run + "--steps 1000000000 --checkpoint c.h5 --time-limit 0:00:00.3");
  EXPECT_EQ(stopped.status, 124);
  EXPECT_TRUE(contains(stopped.err, {"--time-limit", "--resume c.h5"}));
  EXPECT_EQ(
      folder.run("boids --json --resume c.h5 --steps " + stopped.json("steps")).json("state_hash"),
      stopped.json("state_hash"));
  for (const std::string limit : {"600", "1.5h", "30:00", "2-12", "1-00:30:00"})
    EXPECT_EQ(folder.run(fmt::format("{}--steps 1 --time-limit {}", small_run, limit)).status, 0)
        << limit;
  for (const std::string limit : {"soon", "0", "1:2:3:4:5", "5x"})
    EXPECT_EQ(folder.run(fmt::format("{}--time-limit {}", small_run, limit)).status, 2) << limit;
}

TEST(Shell, LaunchersAreToldFromShells) {
  const Folder folder;
  for (const char* shell :
       {"SLURM_STEP_NUM_TASKS=4",
        "SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=0 PMIX_RANK=0 SLURM_STEP_ID=4294967290"})
    EXPECT_EQ(folder.run(small_run + "--steps 1", shell).number("ranks"), 1) << shell;
  const char* task = "SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=2";
  EXPECT_TRUE(contains(folder.run(small_run, task).err, {"several ranks", "--mpi off"}));
  EXPECT_EQ(folder.run(small_run + "--steps 1 --mpi off", task).number("ranks"), 1);
  EXPECT_TRUE(contains(folder.run("boids --help", "PMI_SIZE=4 PMI_RANK=0").out, {"--mpi"}));
}

TEST(Shell, TheEnvironmentsThreadCountsGiveWayToTheFlag) {
  if (Executor::backends().front() != "openmp") GTEST_SKIP() << "these are OpenMP's";
  const Folder folder;
  const auto threads = [&](const char* before, const char* flags = "") {
    return folder.run(small_run + "--steps 1 " + flags, before).number("threads");
  };
  EXPECT_EQ(threads("OMP_NUM_THREADS=3,2"), 3);
  EXPECT_EQ(threads("KOKKOS_NUM_THREADS=5 OMP_NUM_THREADS=3"), 5);
  EXPECT_EQ(threads("KOKKOS_NUM_THREADS=5", "--threads 2"), 2);
  EXPECT_EQ(threads("OMP_DYNAMIC=true", "--threads 9"), 9);
  EXPECT_EQ(threads("unset OMP_NUM_THREADS; OMP_PROC_BIND=spread"), detail::usable_cores());
  EXPECT_EQ(
      folder.run(small_run + "--steps 1 --replicates 3", "KOKKOS_NUM_THREADS=2").number("done"), 3);
}

TEST(Shell, ASweepsWorkersHaveOneThreadEachAndAllCores) {
  if (!detail::os::is_linux()) GTEST_SKIP() << "only Linux binds threads";
  if (Executor::backends().front() != "openmp") GTEST_SKIP() << "these are OpenMP's";
  const Folder folder;
  const Process sweep(folder,
                      small_run + fmt::format("--steps 1000000000 --replicates {0} --jobs {0}",
                                              detail::usable_cores() + 1),
                      "OMP_PROC_BIND=spread");
  const detail::os::CpuSet all = detail::usable_cpus();
  ASSERT_TRUE(eventually([&] { return std::ssize(sweep.children()) > detail::usable_cores(); }));
  for (const int worker : sweep.children()) {
    EXPECT_TRUE(eventually([&] { return detail::os::allowed_cpus(worker) == all; }));
    EXPECT_EQ(std::distance(
                  std::filesystem::directory_iterator(fmt::format("/proc/{}/task", worker)), {}),
              1);
  }
}

TEST(Shell, TheTightestQuotaOfAnyCgroupAboveCounts) {
  const Folder root;
  const auto put = [&](const std::string& name, const std::string& text) {
    std::filesystem::create_directories(std::filesystem::path(root.path(name)).parent_path());
    root.write(name, text);
  };
  put("proc/self/cgroup", "5:cpuset:/job\n4:cpu,cpuacct:/job\n0::/pod/box\n");
  put("sys/fs/cgroup/pod/box/cpu.max", "max 100000\n");
  put("sys/fs/cgroup/cpu,cpuacct/job/cpu.cfs_quota_us", "-1\n");
  put("sys/fs/cgroup/cpu,cpuacct/job/cpu.cfs_period_us", "50000\n");
  EXPECT_EQ(detail::cpu_quota(root.path("")), std::nullopt);
  put("sys/fs/cgroup/pod/cpu.max", "350000 100000\n");
  EXPECT_EQ(detail::cpu_quota(root.path("")), 4);
  put("sys/fs/cgroup/cpu,cpuacct/job/cpu.cfs_quota_us", "100000\n");
  EXPECT_EQ(detail::cpu_quota(root.path("")), 2);
  put("sys/fs/cgroup/pod/box/memory.max", "max\n");
  EXPECT_EQ(detail::memory_quota(root.path("")), std::nullopt);
  put("sys/fs/cgroup/pod/memory.max", "5000000000\n");
  EXPECT_EQ(detail::memory_quota(root.path("")), 5000000000);
}

TEST(Shell, OnlyADeadRunsTemporaryFilesAreClearedAway) {
  const Folder folder;
  Process killed(folder, small_run + "--steps 1000000000 --log dead.csv --frames f.csv");
  ASSERT_TRUE(eventually([&] { return !folder.read("f_000000.csv").empty(); }));
  folder.run(small_run + "--steps 0 --save a.csv");
  ASSERT_EQ(folder.names().size(), 3U);
  killed.finish(SIGKILL);
  const std::string elsewhere = ".throng-4194303-0-another.part";
  folder.write(elsewhere, "");
  folder.run(small_run + "--steps 0 --save a.csv");
  EXPECT_EQ(folder.names(), (std::vector<std::string>{elsewhere, "a.csv", "f_000000.csv"}));
}

TEST(Shell, ALongerResumedRunKeepsItsFrameIntervalAndItsSeries) {
  const Folder folder;
  const std::string few = "boids --agents 2 --save run.pvd ";
  folder.run(few + "--steps 15 --frame-every 4 --checkpoint c.h5");
  folder.run(few + "--resume c.h5 --steps 22");
  std::vector<int> steps;
  const std::string series = folder.read("run.pvd");
  for (std::size_t at = 0; (at = series.find("timestep=\"", at)) != std::string::npos;)
    steps.push_back(std::stoi(series.substr(at += 10)));
  EXPECT_EQ(steps, (std::vector<int>{0, 4, 8, 12, 15, 16, 20, 22}));
}

}  // namespace throng::test
