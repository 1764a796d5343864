// A tree of bounding boxes over agents stored along a Hilbert curve. It is complete and implicit:
// node i's children are nodes, or agents, 16 i to 16 i + 15, and one vector operation tests them
// all.
#pragma once

#include <throng/space/detail/probe.hpp>

namespace throng::detail {

/// In a kernel: the boxes of the tree's nodes.
template <class Real>
struct Tree {
  static constexpr int fan = 16;
  static constexpr int max_levels = 8;

  /// For each 16 siblings and each axis: their 16 lows, then their 16 highs.
  View<const Real> boxes;
  /// Level 0 has the leaves, and the last has at most 16 nodes. Each starts at a multiple of 16.
  Index level_starts[max_levels] = {};
  Index level_sizes[max_levels] = {};
  int levels = 0;
  /// For each node, if the tree is for the k nearest.
  View<const Id> lowest_ids;

  THRONG_FUNCTION static std::int64_t low_of(Index node, int axis, int dims) {
    return (std::int64_t{node / fan} * dims + axis) * 2 * fan + node % fan;
  }
};

/// Rules out no node.
struct AnyNode {
  THRONG_FUNCTION bool operator()(Index /*node*/) const { return true; }
};

/// Goes through the leaves that a probe does not rule out.
template <class Real>
class TreeWalk {
  static constexpr int fan = Tree<Real>::fan;

 public:
  THRONG_FUNCTION void start(const Tree<Real>& tree) {
    level_ = tree.levels;
    first_ = 0;
    pending_ = 1;
    above_ = further_above_ = 0;
  }

  /// The first agent of the next leaf, or `none`. It enters only nodes for which is_wanted(node)
  /// holds.
  template <int N, class Wanted = AnyNode>
  THRONG_FUNCTION Index next(const Tree<Real>& tree, const Probe<Real, N>& probe,
                             const Reach<Real>& reach, bool wraps, const Wanted& is_wanted = {}) {
    for (;;) {
      while (pending_ == 0) {
        if (level_ == tree.levels) return none;
        ascend();
        first_ = first_ / fan / fan * fan;
      }
      const Index child = (first_ + lowest_bit(pending_)) * fan;
      pending_ &= pending_ - 1;
      if (level_ < tree.levels && !is_wanted(tree.level_starts[level_] + child / fan)) continue;
      if (level_ == 0) return child;
      first_ = child;
      descend();
      const Real* box = &tree.boxes(Tree<Real>::low_of(tree.level_starts[level_] + child, 0, N));
      pending_ = probe.boxes(reach, wraps, tree.level_sizes[level_] - child,
                             [&](int a, int i, int side) { return box[(2 * a + side) * fan + i]; });
    }
  }

 private:
  THRONG_FUNCTION void descend() {
    --level_;
    further_above_ = further_above_ << fan | above_ >> (64 - fan);
    above_ = above_ << fan | pending_;
  }

  THRONG_FUNCTION void ascend() {
    ++level_;
    pending_ = static_cast<std::uint16_t>(above_);
    above_ = above_ >> fan | further_above_ << (64 - fan);
    further_above_ >>= fan;
  }

  /// A bit for each sibling still to visit, from `first_` on, and the same for the levels above as
  /// a stack that stays in registers.
  std::uint32_t pending_;
  std::uint64_t above_, further_above_;
  Index first_;
  int level_;
};

}  // namespace throng::detail
