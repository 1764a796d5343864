#pragma once

#include <chrono>
#include <cstdint>
#include <string>

namespace throng::detail {

/// "[######------] 42/100 steps, 1 min 05 s left"
std::string progress_line(std::int64_t done, std::int64_t total, double seconds_so_far,
                          const char* unit = "steps");

/// Keeps that line up to date on standard error, if that is a terminal, and clears it at the end.
class ProgressBar {
 public:
  explicit ProgressBar(std::int64_t total, const char* unit = "steps");
  ~ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;

  void update(std::int64_t done);

 private:
  using Clock = std::chrono::steady_clock;
  std::int64_t total_;
  const char* unit_;
  bool visible_;
  Clock::time_point start_ = Clock::now();
  Clock::time_point next_draw_ = start_;
};

}  // namespace throng::detail
