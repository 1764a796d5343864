#pragma once

#include <throng/core/types.hpp>

#include <chrono>

namespace throng::detail {

/// Finds out which of two ways to the same result is faster, by giving the slower one a piece of
/// the work now and then. Each thread has its own for each kernel.
class Race {
 public:
  /// Calls work(way), with 0 or 1, which returns how much it has done.
  template <class Work>
  void run(const Work& work) {
    const int way = next_way();
    const auto start = std::chrono::steady_clock::now();
    const std::int64_t amount = work(way);
    note(way, amount, std::chrono::steady_clock::now() - start);
  }

 private:
  int next_way();
  void note(int way, std::int64_t amount, std::chrono::duration<double> took);

  /// Seconds for a unit of work; 0 before the first try.
  double costs_[2] = {};
  /// What the slower way may still lose.
  double credit_ = 0;
  int trials_ = 0;
};

}  // namespace throng::detail
