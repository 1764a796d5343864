#pragma once

#include <throng/distributed/seam/ranks.hpp>

#include <array>
#include <chrono>
#include <csignal>

namespace throng::detail {

/// While one lives, the signals of keyboards, schedulers and dropped terminals only ask the program
/// to stop, and a file that outgrows its limit is an error like any other.
class Interruption {
 public:
  /// In place of a signal's number.
  static constexpr int out_of_time = NSIG;

  /// `time_limit` is in seconds since the program started, or 0 for none.
  explicit Interruption(double time_limit);
  ~Interruption();
  Interruption(const Interruption&) = delete;
  Interruption& operator=(const Interruption&) = delete;

  /// The signal that has come, or 0. Ask before each step: the time is out once another as long as
  /// the last would pass the limit.
  static int signal();
  /// The same for all ranks, if any has had one.
  static int signal(const Ranks& ranks) { return static_cast<int>(ranks.highest(signal())); }

  /// The exit status after such a signal; for the time limit, that of timeout(1).
  static int status_after(int signal) { return signal == out_of_time ? 124 : 128 + signal; }
  static const char* cause_of(int signal) {
    return signal == out_of_time ? "reached the --time-limit" : "interrupted";
  }

 private:
  static constexpr std::array handled = {SIGINT,  SIGTERM, SIGHUP, SIGUSR1,
                                         SIGUSR2, SIGXCPU, SIGXFSZ};

  std::array<struct sigaction, handled.size()> before_ = {};
};

}  // namespace throng::detail
