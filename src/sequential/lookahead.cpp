#include <throng/sequential/detail/lookahead.hpp>

namespace throng::detail {

THRONG_DETAIL_FLAT int Lookahead::load(const TurnBatch& batch, TurnRun& run, Habits& habits) {
  // A draw with vectors is so cheap that it pays even if only one turn in eight uses it.
  if (taken_ > 0)
    ready_ = clamp((std::exchange(habits.draws, 0) + taken_ * 7 / 8) / taken_, 0, ReadyDraws::most);
  const int known = min(run.end - run.begin, room);
  taken_ = width_ > 0 && run.end - run.begin > room ? room - distance : known;
  alignas(64) Id ids[room];
  for (int i = 0; i < known; ++i) ids[i] = (turns_[i] = batch[run.begin + i]).id;
  run.begin += taken_;

  constexpr int lanes = CpuTraits::lanes;
  const int padded = divide_up(known, lanes) * lanes;
  for (int i = known; i < padded; ++i) ids[i] = 0;
  const RandomStream stream = stream_;
  for (std::uint32_t number = 0; number < ready_; ++number) {
    std::uint32_t *high = words_[number], *low = words_[ReadyDraws::most + number];
    THRONG_VECTORISE
    for (int i = 0; i < padded; ++i) {
      const Draw draw = stream.draw(ids[i], number);
      high[i] = draw.high;
      low[i] = draw.low;
    }
  }
  if (width_ > 0) guess_targets(known, ready_ > 0 && habits.walk < 1024 ? habits.walk : 0);
  return taken_;
}

void Lookahead::guess_targets(int known, Index walk) {
  const Index side = 2 * walk + 1, others = side * side - 1, width = width_, last = cells_ - 1;
  const float per_side = 1 / static_cast<float>(side),
              per_draw = static_cast<float>(others) * 0x1p-24F;
  THRONG_VECTORISE
  for (int i = 0; i < known; ++i) {
    const auto bits = static_cast<Index>(walk > 0 ? words_[0][i] >> 8 : 0);
    const auto drawn = static_cast<Index>(static_cast<float>(bits) * per_draw);
    const Index place = drawn + (walk > 0 && drawn >= others / 2 ? 1 : 0);
    const auto row = static_cast<Index>((static_cast<float>(place) + 0.5F) * per_side);
    const std::uint32_t target = turns_[i].cell + (row - walk) * static_cast<std::uint32_t>(width) +
                                 (place - row * side - walk);
    targets_[i] = clamp(static_cast<Index>(target), 0, max(last, 0));
  }
  for (int i = known; i < known + distance; ++i) {
    turns_[i] = {};
    targets_[i] = 0;
  }
}

}  // namespace throng::detail
