#pragma once

#include <throng/core/types.hpp>

#include <chrono>

namespace throng::detail {

/// Finds out which of two ways to the same result is faster, by giving the slower one a piece of
/// the work now and then. Each thread has its own for each kernel.
class Race {
 public:
  /// The way for the next piece: 0 or 1.
  int start();
  /// Says how much work that piece was.
  void finish(std::int64_t amount);

 private:
  int way_ = 0;
  std::chrono::steady_clock::time_point started_;
  /// Seconds for a unit of work; 0 before the first try.
  double costs_[2] = {};
  /// What the slower way may still lose.
  double credit_ = 0;
  int trials_ = 0;
};

}  // namespace throng::detail
