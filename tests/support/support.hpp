#pragma once

#include <throng/core/error.hpp>
#include <throng/distributed/cluster.hpp>

#include <gtest/gtest.h>

#include <csignal>
#include <filesystem>
#include <functional>
#include <random>
#include <string>
#include <vector>

namespace throng::test {

/// Every back end, and a threaded one at 1, 2 and 7 threads. A `chunk` cuts CPU kernels into work
/// items that small, so that threads meet even on tiny inputs.
std::vector<Executor> executors(Index chunk = 0);

/// The back end with the least overhead, for tests that only need many samples.
Executor quickest_executor();

/// The ranks that the tests were started on.
const Cluster& cluster();

/// The command that starts a program on so many ranks of this machine; empty without MPI.
std::string mpirun(int ranks);

std::string describe(const Executor& executor);

/// Kokkos allocations, and bytes copied by deep_copy, while `work` runs.
struct Traffic {
  int allocations = 0;
  std::uint64_t copied_bytes = 0;
};
Traffic traffic_of(const std::function<void()>& work);

/// While `work` runs, the Kokkos allocation that follows the first `allocations` fails.
void with_memory_for(int allocations, const std::function<void()>& work);

/// Whether counts that should be equal pass Pearson's test, at about one false alarm in 10^5.
testing::AssertionResult evenly_spread(const std::vector<std::int64_t>& counts);

testing::AssertionResult contains(const std::string& text,
                                  std::initializer_list<std::string> parts);

/// The message of the E that `work` throws.
template <class E = InputError, class Work>
std::string message_of(const Work& work) {
  try {
    work();
  } catch (const E& error) {
    return error.what();
  }
  return "nothing was thrown";
}

/// The warnings that `work` gives, a line for each.
std::string warnings_of(const std::function<void()>& work);

/// Random test data, from a generator that is not Throng's.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : engine_(seed) {}
  std::uint64_t bits() { return engine_(); }
  int between(int low, int high) { return low + static_cast<int>(bits() % (high - low + 1)); }
  double real(double low, double high) {
    return low + (high - low) * static_cast<double>(bits() >> 11) * 0x1p-53;
  }
  bool chance(double probability) { return real(0, 1) < probability; }

 private:
  std::mt19937_64 engine_;
};

/// A folder that goes away with its scope.
class Folder {
 public:
  Folder();
  ~Folder();
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;

  std::string path(const std::string& name) const { return root_ / name; }
  /// Returns the path.
  std::string write(const std::string& name, const std::string& bytes) const;
  std::string read(const std::string& name) const;
  std::vector<std::string> names() const;

  struct Result {
    int status;
    std::string out, err;
    /// The text of a value in the JSON object on standard output.
    std::string json(const std::string& key) const;
    double number(const std::string& key) const { return std::stod(json(key)); }
  };
  /// Runs build/bin/throng-`command` in this folder, after the shell commands in `before`.
  Result run(const std::string& command, const std::string& before = "") const;

 private:
  std::filesystem::path root_;
};

/// One of the programs, running in a folder beside the test. It is killed with its scope.
class Process {
 public:
  Process(const Folder& folder, const std::string& command, const std::string& before = "",
          const std::string& launcher = "");
  ~Process();
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;

  std::string errors() const { return streams_.read("err"); }
  std::vector<int> children() const;
  /// Sends the signal, unless it is 0, and waits for the end.
  Folder::Result finish(int signal = 0);

 private:
  Folder streams_;
  int id_ = 0;
};

/// Whether `condition` comes to hold within a minute.
bool eventually(const std::function<bool()>& condition);

}  // namespace throng::test
