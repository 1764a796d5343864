#include <throng/core/detail/race.hpp>

namespace throng::detail {

int Race::start() {
  constexpr int first_trials = 8;
  const int faster = costs_[1] < costs_[0] ? 1 : 0;
  started_ = std::chrono::steady_clock::now();
  return way_ = trials_ < first_trials ? ++trials_ % 2 : credit_ > 0 ? 1 - faster : faster;
}

void Race::finish(std::int64_t amount) {
  const std::chrono::duration<double> took = std::chrono::steady_clock::now() - started_;
  if (amount == 0) return;
  // A thread that has lost its core only ever looks slower, so low readings weigh more.
  const double cost = took.count() / static_cast<double>(amount);
  double& known = costs_[way_];
  credit_ += known > costs_[1 - way_] ? -took.count() : took.count() / 100;
  known = known == 0     ? cost
          : cost < known ? (known + cost) / 2
                         : min(1.1 * known, (3 * known + cost) / 4);
}

}  // namespace throng::detail
