// A CPU prepares turns in batches: it makes their first draws with vectors, and guesses from those
// and from the earlier turns what they will touch. A wrong guess costs only time.
#pragma once

#include <throng/sequential/detail/turn_order.hpp>

namespace throng::detail {

/// What the latest turns of a work item have done.
struct Habits {
  /// The draws of all turns of the batch so far.
  Index draws = 0;
  /// The reach of a random_site() that took a turn's first draw, and that of a look, in cells.
  Index walk = 0, sight = none;
  /// The cells of a shared field.
  const void* field = nullptr;
  Index field_bytes = 0;
  /// Whether turns go through the sites around their own.
  bool looks_around = false;
};

/// The draws that are ready for one turn: the upper halves, then the lower, `stride` words apart.
struct ReadyDraws {
  static constexpr int most = 4, stride = 256;

  const std::uint32_t* words = nullptr;
  std::uint32_t count = 0;

  THRONG_FUNCTION Draw operator[](std::size_t number) const {
    return {words[number * stride], words[(most + number) * stride]};
  }
};

/// Prefetches an element of so many bytes, which need not exist.
THRONG_FUNCTION void prefetch_at(const void* first, std::int64_t i, std::size_t bytes) {
  const std::uintptr_t address = reinterpret_cast<std::uintptr_t>(first) + i * bytes;
  prefetch_to_read(reinterpret_cast<const void*>(address));  // NOLINT(performance-no-int-to-ptr)
  keep_iterations_apart();  // or g++ may drop a loop that does nothing else
}

/// One batch of the turns of a work item.
class Lookahead {
 public:
  /// How many turns early the memory of one is first asked for.
  static constexpr int distance = 25;

  /// `width` is that of the cells, or 0 if the pass is so small that it stays in the cache.
  Lookahead(RandomStream stream, Index width, Index cells)
      : stream_(stream), width_(width), cells_(cells) {}

  /// Takes turns off the front of `run`, and returns how many. It also knows `distance` more.
  int load(const TurnBatch& batch, TurnRun& run, Habits& habits);

  const QueuedTurn& turn(int i) const { return turns_[i]; }
  ReadyDraws draws(int i) const { return {&words_[0][i], ready_}; }
  /// The cell that a turn will probably look from.
  Index target(int i) const { return targets_[i]; }

 private:
  static constexpr int room = ReadyDraws::stride;

  void guess_targets(int known, Index walk);

  alignas(64) QueuedTurn turns_[room + distance];
  alignas(64) std::uint32_t words_[2 * ReadyDraws::most][room];
  alignas(64) Index targets_[room + distance];
  RandomStream stream_;
  Index width_, cells_;
  std::uint32_t ready_ = 2;
  int taken_ = 0;
};

}  // namespace throng::detail
