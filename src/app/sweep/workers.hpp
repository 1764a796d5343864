#pragma once

#include <sys/types.h>

#include <chrono>
#include <cstdint>
#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace throng::detail {

/// Processes that do one task after another, for the sweeps of the programs and of Python. One that
/// crashes loses only the task that it was doing. All are killed when this ends.
class Workers {
 public:
  /// What a worker is to do. It is sent as bytes.
  struct Task {
    std::int64_t number = 0;
    /// How many workers there may be.
    int jobs = 1;
    /// A worker takes only tasks that agree with its first in these.
    int threads = 0, device = 0, shares_cores = 0;
  };

  /// What a worker returns.
  struct Answer {
    std::string text;
    /// Whether its process may be spoilt, and so is to end.
    bool is_last = false;
  };

  /// How a task has ended.
  struct Outcome {
    std::int64_t task;
    /// It is empty if the process has ended first.
    std::string text;
    int signal;

    /// Why there is no text.
    std::string cause() const;
  };

  /// `work` is called in the workers, which `make_process` forks in place of fork().
  explicit Workers(std::function<Answer(const Task&)> work,
                   std::function<pid_t()> make_process = {});
  ~Workers();
  Workers(const Workers&) = delete;
  Workers& operator=(const Workers&) = delete;

  /// The tasks whose outcomes are still to come.
  std::size_t running() const;
  void start(const Task& task);
  /// Waits a moment for one to end.
  std::optional<Outcome> wait(int milliseconds);

 private:
  /// A worker, and the tasks that it has been sent.
  struct Child {
    pid_t process;
    int channel;
    Task first;
    std::deque<Task> tasks;
  };

  Child& add_child(const Task& first);
  /// Returns the signal that has ended it, if any.
  int remove(std::vector<Child>::iterator child);

  std::function<Answer(const Task&)> work_;
  std::function<pid_t()> make_process_;
  std::vector<Child> children_;
  /// Where wait() looks first, so that no worker is starved.
  std::size_t turn_ = 0;
};

/// Says how many tasks to keep started. Short ones queue, so that no worker waits for the next.
class Backlog {
 public:
  int wanted(int jobs, std::int64_t done) const {
    const std::chrono::duration<double> all = std::chrono::steady_clock::now() - start_;
    return all.count() * jobs < 0.02 * static_cast<double>(done) ? 4 * jobs : jobs;
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// For a socket. Both return false if the other end has gone.
bool send_whole(int channel, const void* data, std::size_t bytes);
bool receive_whole(int channel, void* data, std::size_t bytes);

/// The same for an outcome.
bool send_outcome(int channel, const Workers::Outcome& outcome);
std::optional<Workers::Outcome> receive_outcome(int channel);

}  // namespace throng::detail
