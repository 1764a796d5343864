#pragma once

#include <throng/core/hash.hpp>
#include <throng/core/random.hpp>

#include <bit>

namespace throng {

/// A random bijection of all ids, which gives every agent a priority of its own.
class IdShuffle {
 public:
  IdShuffle() = default;
  /// The bijection that `stream` decides.
  explicit IdShuffle(RandomStream stream) : key_(stream.draw(0)) {}

  /// The priority of an id.
  THRONG_FUNCTION std::uint32_t operator()(Id id) const {
    return detail::mix(detail::mix(id ^ key_.high) + key_.low);
  }
  /// The id that has a priority.
  THRONG_FUNCTION Id inverse(std::uint32_t priority) const {
    return detail::unmix(detail::unmix(priority) - key_.low) ^ key_.high;
  }

 private:
  Draw key_{};
};

/// A random bijection of [0, size), evaluated anywhere without being stored: a Feistel network on
/// a rectangle just larger than `size`, applied again to the few results that fall outside.
class Permutation {
 public:
  /// The bijection of [0, size) that `stream` decides.
  Permutation(Index size, RandomStream stream) : size_(static_cast<std::uint32_t>(size)) {
    column_bits_ = max(2, static_cast<int>(std::bit_width(size_)) / 2);
    rows_ = max(4U, (size_ + (1U << column_bits_) - 1) >> column_bits_);
    row_bits_ = static_cast<int>(std::bit_width(rows_));
    // Two inputs keep their difference through a round once in `side` times, so small rectangles
    // need more rounds before that stops showing.
    rounds_ = max(2, detail::divide_up(2 * max_rounds, min(column_bits_, row_bits_ - 1)));
    for (int round = 0; round < rounds_; ++round) keys_[round] = stream.draw(round);
  }

  /// The image of `i`, which must be below the size.
  THRONG_FUNCTION Index operator()(Index i) const {
    Index values[1] = {i};
    apply(values, 1);
    return values[0];
  }

  /// Permutes `count` values in place, with vector instructions.
  THRONG_FUNCTION void apply(Index* values, int count) const {
    for (int round = 0; round < rounds_; ++round) {
      const Draw key = keys_[round];
      THRONG_VECTORISE
      for (int i = 0; i < count; ++i) values[i] = scramble(values[i], key);
    }
    std::uint32_t largest = 0;
    for (int i = 0; i < count; ++i) largest = max(largest, static_cast<std::uint32_t>(values[i]));
    if (largest < size_) return;
    for (int i = 0; i < count; ++i) {
      while (static_cast<std::uint32_t>(values[i]) >= size_) {
        for (int round = 0; round < rounds_; ++round) values[i] = scramble(values[i], keys_[round]);
      }
    }
  }

 private:
  static constexpr int max_rounds = 10;

  THRONG_FUNCTION Index scramble(Index value, Draw key) const {
    const auto bits = static_cast<std::uint32_t>(value);
    std::uint32_t row = bits >> column_bits_;
    const std::uint32_t column = (bits + detail::mix(row ^ key.high)) & ((1U << column_bits_) - 1);
    row += (detail::mix(column ^ key.low) >> row_bits_) * rows_ >> (32 - row_bits_);
    row = min(row, row - rows_);
    return static_cast<Index>(row << column_bits_ | column);
  }

  std::uint32_t size_;
  std::uint32_t rows_;
  int column_bits_, row_bits_, rounds_;
  Draw keys_[max_rounds] = {};
};

}  // namespace throng
