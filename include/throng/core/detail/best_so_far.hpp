#pragma once

#include <throng/core/hash.hpp>
#include <throng/core/vec.hpp>

namespace throng::detail {

/// Above 0 if `a` is the higher score, and 0 for a tie. Vecs go by their first component that
/// differs.
template <class Score>
THRONG_FUNCTION int compare_scores(Score a, Score b) {
  return static_cast<int>(a > b) - static_cast<int>(a < b);
}
template <class T, int N>
THRONG_FUNCTION int compare_scores(Vec<T, N> a, Vec<T, N> b) {
  int order = 0;
  unroll<N>([&](int axis) { order = 2 * order + compare_scores(a[axis], b[axis]); });
  return order;
}

/// `takes_a ? a : b`, for a choice that is as good as random.
template <class T>
THRONG_FUNCTION T without_branch(bool takes_a, T a, T b) {
  if constexpr (sizeof(T) == 4 || sizeof(T) == 8) {
    const BitsOf<T> mask = -static_cast<BitsOf<T>>(takes_a);
    return bit_cast<T>((bit_cast<BitsOf<T>>(a) & mask) | (bit_cast<BitsOf<T>>(b) & ~mask));
  } else {
    return takes_a ? a : b;
  }
}
template <class T>
THRONG_FUNCTION T* without_branch(bool takes_a, T* a, T* b) {
  return takes_a ? a : b;
}

/// Keeps the item with the highest score. Ties go by a shuffle of the items' numbers, so that one
/// draw serves for any number of them, and each score is asked for once.
template <class Item, class Score>
struct BestSoFar {
  std::uint64_t key;
  /// What stays if nothing is offered.
  Item item;
  Score score{};
  std::uint32_t offers = 0, luck = 0;

  /// A score with a NaN in it never wins.
  THRONG_FUNCTION void offer(Item candidate, Score own) {
    const std::uint32_t drawn =
        mix(mix(offers ^ static_cast<std::uint32_t>(key)) + static_cast<std::uint32_t>(key >> 32));
    const int order = compare_scores(own, score);
    const bool counts = own == own,  // NOLINT(misc-redundant-expression)
        wins = counts & ((offers == 0) | (order > 0) | ((order == 0) & (drawn > luck)));
    offers += counts ? 1 : 0;
    item = without_branch(wins, candidate, item);
    score = without_branch(wins, own, score);
    luck = without_branch(wins, drawn, luck);
  }
};

/// Accepts everything. As a score, it makes all equal.
struct Anything {
  template <class... Items>
  THRONG_FUNCTION bool operator()(const Items&... /*items*/) const {
    return true;
  }
};

}  // namespace throng::detail
