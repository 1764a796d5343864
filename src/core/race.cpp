#include <throng/core/detail/race.hpp>

namespace throng::detail {

int Race::next_way() {
  constexpr int first_trials = 8;
  if (trials_ < first_trials) return ++trials_ % 2;
  const int faster = costs_[1] < costs_[0] ? 1 : 0;
  return credit_ > 0 ? 1 - faster : faster;
}

void Race::note(int way, std::int64_t amount, std::chrono::duration<double> took) {
  if (amount == 0) return;
  // A thread that has lost its core only ever looks slower, so low readings weigh more.
  const double cost = took.count() / static_cast<double>(amount);
  double& known = costs_[way];
  credit_ += known > costs_[1 - way] ? -took.count() : took.count() / 100;
  known = known == 0     ? cost
          : cost < known ? (known + cost) / 2
                         : min(1.1 * known, (3 * known + cost) / 4);
}

}  // namespace throng::detail
