#pragma once

#include <throng/distributed/seam/ranks.hpp>

#include <csignal>

namespace throng::detail {

/// While one lives, SIGINT and SIGTERM only ask the program to stop, and a file that outgrows its
/// limit is an error like any other.
class Interruption {
 public:
  Interruption();
  ~Interruption();
  Interruption(const Interruption&) = delete;
  Interruption& operator=(const Interruption&) = delete;

  /// The signal that has come, or 0.
  static int signal();
  /// The same for all ranks, if any has had one.
  static int signal(const Ranks& ranks) { return static_cast<int>(ranks.highest(signal())); }

 private:
  struct sigaction before_[3] = {};
};

}  // namespace throng::detail
