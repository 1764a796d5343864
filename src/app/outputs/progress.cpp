#include "progress.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>

namespace throng::detail {
namespace {

std::string duration_text(double seconds) {
  const auto whole = static_cast<std::int64_t>(std::ceil(std::min(seconds, 1e15)));
  if (whole < 60) return fmt::format("{} s", whole);
  if (whole < 3600) return fmt::format("{} min {:02} s", whole / 60, whole % 60);
  return fmt::format("{} h {:02} min", whole / 3600, whole / 60 % 60);
}

}  // namespace

std::string progress_line(std::int64_t done, std::int64_t total, double seconds_so_far,
                          const char* unit) {
  if (total > INT64_MAX / 2)
    return fmt::format("{} {} in {}", done, unit, duration_text(seconds_so_far));
  constexpr std::size_t width = 30;
  const double share = static_cast<double>(done) / static_cast<double>(total);
  const auto filled = static_cast<std::size_t>(share * width);
  const double left =
      seconds_so_far * static_cast<double>(total - done) / static_cast<double>(done);
  return fmt::format("[{}{}] {}/{} {}, {} left", std::string(filled, '#'),
                     std::string(width - filled, '-'), done, total, unit, duration_text(left));
}

ProgressBar::ProgressBar(std::int64_t total, const char* unit)
    : total_(total), unit_(unit), visible_(isatty(STDERR_FILENO) != 0) {}

ProgressBar::~ProgressBar() {
  if (visible_) std::fputs("\r\033[K", stderr);
}

void ProgressBar::update(std::int64_t done) {
  const Clock::time_point now = Clock::now();
  if (!visible_ || now < next_draw_) return;
  next_draw_ = now + std::chrono::milliseconds(100);
  const std::chrono::duration<double> elapsed = now - start_;
  // Not fmt::print, which throws once the terminal has gone.
  std::fputs(('\r' + progress_line(done, total_, elapsed.count(), unit_) + "\033[K").c_str(),
             stderr);
}

}  // namespace throng::detail
