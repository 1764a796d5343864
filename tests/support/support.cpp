#include "support.hpp"

#include <throng/core/detail/warning.hpp>

#include "system/system.hpp"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <csignal>
#include <fstream>
#include <numeric>
#include <sstream>

extern char** environ;  // NOLINT(readability-redundant-declaration): not on macOS

namespace throng::test {

std::vector<Executor> executors(Index chunk) {
  std::vector<Executor> all;
  for (const std::string& backend : Executor::backends()) {
    for (const int threads : {1, 2, 7}) {
      all.emplace_back(backend, threads);
      const Executor& executor = all.back();
      executor.launcher().pacer.enabled = false;
      if (chunk > 0 && !executor.launcher().gpu) executor.launcher().chunk = chunk;
      if (executor.launcher().gpu || backend == "serial") break;
    }
  }
  return all;
}

Executor quickest_executor() { return Executor(Executor::backends().back(), 1); }

std::string mpirun([[maybe_unused]] int ranks) {
#ifdef THRONG_MPIRUN
  // Open MPI's flags for any number of cores and any user, with shared memory and loopback only.
  // It leaks in modules that it unloads, which no suppression can name.
  return "'" THRONG_MPIRUN
         "' --allow-run-as-root --oversubscribe --bind-to none --quiet --timeout 300 "
         "--mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo --mca plm isolated --mca "
         "mpi_yield_when_idle 1 --mca odls_base_sigkill_timeout 0 "
         "-x ASAN_OPTIONS=detect_leaks=0 -n " +
         std::to_string(ranks);
#else
  return {};
#endif
}

std::string describe(const Executor& executor) {
  return executor.backend() + " with " + std::to_string(executor.threads()) + " threads";
}

Traffic traffic_of(const std::function<void()>& work) {
  namespace tools = Kokkos::Tools::Experimental;
  using Space = Kokkos::Tools::SpaceHandle;
  static Traffic seen;
  seen = {};
  // Kokkos reports an allocation of no bytes at each launch of teams on a GPU.
  tools::set_allocate_data_callback([](Space, const char*, const void*, std::uint64_t bytes) {
    seen.allocations += bytes > 0 ? 1 : 0;
  });
  // The few words in which a GPU's kernels report are no array, and neither is clearing one a copy.
  tools::set_begin_deep_copy_callback([](Space, const char*, const void*, Space, const char* from,
                                         const void*, std::uint64_t bytes) {
    const std::string_view source = from;
    if (source != "throng::results" && source != "Scalar" && source != "(none)")
      seen.copied_bytes += bytes;
  });
  work();
  tools::set_allocate_data_callback(nullptr);
  tools::set_begin_deep_copy_callback(nullptr);
  return seen;
}

void with_memory_for(int allocations, const std::function<void()>& work) {
  namespace tools = Kokkos::Tools::Experimental;
  static int left = 0;
  left = allocations;
  tools::set_allocate_data_callback(
      [](Kokkos::Tools::SpaceHandle, const char* label, const void*, std::uint64_t) {
        if (std::string_view(label).starts_with("throng") && left-- == 0) throw std::bad_alloc();
      });
  const std::shared_ptr<void> at_exit(nullptr,
                                      [](void*) { tools::set_allocate_data_callback(nullptr); });
  work();
}

testing::AssertionResult evenly_spread(const std::vector<std::int64_t>& counts) {
  const auto bins = static_cast<double>(counts.size());
  const double expected = std::accumulate(counts.begin(), counts.end(), 0.0) / bins;
  double statistic = 0;
  for (const auto count : counts) statistic += std::pow(count - expected, 2) / expected;
  // Wilson and Hilferty's approximation of the quantile.
  const double variance = 2 / (9 * (bins - 1));
  const double limit = (bins - 1) * std::pow(1 - variance + 4.3 * std::sqrt(variance), 3);
  return testing::AssertionResult(statistic < limit)
         << "chi-square " << statistic << ", limit " << limit;
}

testing::AssertionResult contains(const std::string& text,
                                  std::initializer_list<std::string> parts) {
  for (const std::string& part : parts) {
    if (text.find(part) == std::string::npos)
      return testing::AssertionFailure() << "no '" << part << "' in: " << text;
  }
  return testing::AssertionSuccess();
}

std::string warnings_of(const std::function<void()>& work) {
  detail::HeldWarnings held;
  work();
  std::string all;
  for (const std::string& warning : held.take()) all += warning + '\n';
  return all;
}

Folder::Folder() {
  std::string pattern = std::filesystem::temp_directory_path() / "throng-test-XXXXXX";
  root_ = mkdtemp(pattern.data());
}

Folder::~Folder() { std::filesystem::remove_all(root_); }

std::string Folder::write(const std::string& name, const std::string& bytes) const {
  std::ofstream(path(name), std::ios::binary) << bytes;
  return path(name);
}

std::string Folder::read(const std::string& name) const {
  std::ostringstream bytes;
  bytes << std::ifstream(path(name), std::ios::binary).rdbuf();
  return bytes.str();
}

std::vector<std::string> Folder::names() const {
  std::vector<std::string> found;
  for (const auto& entry : std::filesystem::directory_iterator(root_))
    found.push_back(entry.path().filename());
  std::sort(found.begin(), found.end());
  return found;
}

Folder::Result Folder::run(const std::string& command, const std::string& before) const {
  return Process(*this, command, before).finish();
}

Process::Process(const Folder& folder, const std::string& command, const std::string& before,
                 const std::string& launcher) {
  const std::string programs = detail::os::program_path().parent_path();
  const std::string line = "cd '" + folder.path("") + "'; exec >'" + streams_.path("out") +
                           "' 2>'" + streams_.path("err") + "'; " + before + " exec " + launcher +
                           " '" + programs + "'/throng-" + command;
  const char* const arguments[] = {"sh", "-c", line.c_str(), nullptr};
  if (posix_spawn(&id_, "/bin/sh", nullptr, nullptr, const_cast<char* const*>(arguments),
                  environ) != 0)
    throw Error("cannot start " + command);
}

Process::~Process() {
  if (id_ != 0) finish(SIGKILL);
}

std::vector<int> Process::children() const {
  std::vector<int> ids;
  std::FILE* listing = popen("ps -A -o pid= -o ppid=", "r");
  if (listing == nullptr) throw Error("cannot run ps");
  for (int id = 0, parent = 0; std::fscanf(listing, "%d %d", &id, &parent) == 2;) {
    if (parent == id_) ids.push_back(id);
  }
  pclose(listing);
  return ids;
}

Folder::Result Process::finish(int signal) {
  if (signal != 0) kill(id_, signal);
  int status = 0;
  waitpid(std::exchange(id_, 0), &status, 0);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status), streams_.read("out"),
          errors()};
}

bool eventually(const std::function<bool()>& condition) {
  for (int tries = 0; tries < 12000; ++tries) {
    if (condition()) return true;
    usleep(5000);
  }
  return false;
}

std::string Folder::Result::json(const std::string& key) const {
  const std::size_t at = out.find('"' + key + "\": ");
  if (at == std::string::npos) throw Error("no " + key + " in: " + out + err);
  const std::size_t begin = at + key.size() + 4;
  return out.substr(begin, out.find_first_of(",}", begin) - begin);
}

}  // namespace throng::test
