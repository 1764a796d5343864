// Keeps the agents of a Space on the ranks whose blocks they are in, and lends them to the others.
#pragma once

#include "bisection.hpp"
#include "distributed/migration.hpp"
#include "space/survey.hpp"

namespace throng::detail {

/// The route of agents that are in another rank's subdomain.
template <class Real>
struct LeavesSubdomain {
  Points<Real> points;
  Subdomain<Real> owned;
  BisectionTree<Real> tree;

  THRONG_FUNCTION bool may_go(Index row) const { return !owned.holds(points, row); }
  template <class Post>
  THRONG_FUNCTION void for_each_rank(Index row, const Post& post) const {
    post(tree.owner(points, row));
  }
};

/// To every other rank whose block, or an image of it, is within reach.
template <class Real>
struct NearOtherSubdomains {
  Points<Real> points;
  Subdomain<Real> owned;
  BisectionTree<Real> tree;
  int rank;
  double reach[max_dims], periods[max_dims];

  THRONG_FUNCTION bool may_go(Index row) const {
    for (int a = 0; a < owned.dims; ++a) {
      const double at = points.along(a)[row];
      if (min(at - owned.low[a], owned.high[a] - at) <= reach[a]) return true;
    }
    return false;
  }

  template <class Post>
  THRONG_FUNCTION void for_each_rank(Index row, const Post& post) const {
    const auto near = [&](const Subdomain<Real>& block) {
      for (int a = 0; a < owned.dims; ++a) {
        const double at = points.along(a)[row];
        const double before = block.low[a] - at, beyond = at - block.high[a];
        const double round = periods[a] > 0 ? periods[a] + min(before, beyond) : infinity<double>;
        if (block.low[a] == block.high[a] || min(max(before, beyond), round) > reach[a])
          return false;
      }
      return true;
    };
    tree.for_each_rank(near, [&](int other) {
      if (other != rank) post(other);
    });
  }
};

/// Gives no_id to the rows that belong to ghosts.
template <class Real>
struct VacateGhosts {
  Points<Real> points;
  Subdomain<Real> owned;
  ColumnBlock block;
  Index first_row;

  THRONG_FUNCTION void operator()(Index row) const {
    if (!owned.holds(points, row)) block.at<Id>(0, first_row + row) = no_id;
  }
};

/// The position of every `stride`-th agent.
template <class Real>
struct SamplePosition {
  Points<Real> points;
  int dims;
  std::int64_t first, stride;

  THRONG_FUNCTION Sampled operator()(Index i) const {
    return make_vec<max_dims>([&](int axis) {
      return axis < dims ? static_cast<double>(points.along(axis)[first + i * stride]) : 0.0;
    });
  }
};

/// How evenly some agents lie on the ranks.
struct Spread {
  std::int64_t total = 0, most = 0;

  void join(const Spread& other) {
    total += other.total;
    most = max(most, other.most);
  }
  /// Of the fullest rank, over the mean. Differences that chance explains do not count.
  double excess(int ranks) const {
    const double mean = static_cast<double>(total) / ranks + 1;
    return (static_cast<double>(most) - 2 * std::sqrt(mean)) / mean;
  }
};

/// The subdomains of one Space, which it keeps balanced, and the moves between them.
template <class Real>
class Decomposition {
 public:
  explicit Decomposition(const Executor& executor)
      : blocks_(executor, "throng::blocks::tree"),
        sample_(executor, "throng::blocks::sample"),
        moves_(executor),
        ghosts_(executor) {}

  /// Positions must have been surveyed. `reach` is how far apart two that meet can be.
  Subdomain<Real> share(const Query& query, const double* reach, ColumnStore& seers,
                        ColumnStore& seen) {
    if (blocks_.size() == 0) cut(query, seers);
    balance(query, seers);
    moves_.move(seers);
    if (&seen != &seers) {
      plan_leavers(seen);
      moves_.move(seen);
    }
    NearOtherSubdomains<Real> route{points_of<Real>(seen), owned_, tree(), ranks().rank, {}, {}};
    std::copy_n(reach, query.dims, route.reach);
    std::copy_n(query.periods, query.dims, route.periods);
    ghosts_.distributor().plan(seen.size(), route);
    ghosts_.copy(seen, seen);
    return owned_;
  }

  void vacate_ghosts(const ColumnStore& seen, const ColumnBlock& block, Index first_row) const {
    for_each(seen.executor(), "throng::blocks::vacate_ghosts", seen.size(),
             VacateGhosts<Real>{points_of<Real>(seen), owned_, block, first_row});
  }

  void remove_ghosts(ColumnStore& seen) {
    vacate_ghosts(seen, seen.front(), 0);
    ghosts_.close_gaps(seen);
  }

 private:
  const Ranks& ranks() const { return blocks_.executor().ranks(); }
  BisectionTree<Real> tree() const { return {blocks_.view(), ranks().count}; }

  /// Returns how they will lie after the move.
  Spread plan_leavers(const ColumnStore& store) {
    Distributor& distributor = moves_.distributor();
    distributor.plan(store.size(), LeavesSubdomain<Real>{points_of<Real>(store), owned_, tree()});
    const std::int64_t size =
        std::int64_t{store.size()} - distributor.leaving() + distributor.arriving();
    return ranks().join(Spread{size, size});
  }

  /// Addresses the leavers, after a new cut if the old one would overload a rank. The largest
  /// population that sees in this space decides.
  void balance(const Query& query, const ColumnStore& seers) {
    constexpr double tolerance = 1.08;
    const Spread spread = plan_leavers(seers);
    if (&seers != leader_ && spread.total <= leader_size_) return;
    leader_ = &seers;
    leader_size_ = spread.total;
    const double excess = spread.excess(ranks().count);
    // Where no cut is even, as with agents on one spot, it tries again only now and then.
    achieved_ = max(1.0, min(excess, achieved_ * 0.99));
    if (excess <= tolerance * achieved_) return;
    cut(query, seers);
    achieved_ = plan_leavers(seers).excess(ranks().count);
  }

  void cut(const Query& query, const ColumnStore& seers) {
    const Share rows = ranks().place(seers.size());
    const std::int64_t stride = rows.size / min(8192 * std::int64_t{ranks().count}, 1L << 20) + 1;
    const std::int64_t first = (stride - rows.first % stride) % stride;
    sample_.resize(static_cast<Index>((seers.size() - first + stride - 1) / stride));
    sample_.generate(SamplePosition<Real>{points_of<Real>(seers), query.dims, first, stride});
    const std::vector<Subdomain<Real>> blocks = bisect<Real>(
        ranks().concatenate(sample_.to_host()), ranks().count, query.dims, query.periods);
    blocks_.assign(blocks);
    owned_ = blocks[ranks().rank];
  }

  Array<Subdomain<Real>> blocks_;
  Subdomain<Real> owned_{};
  Array<Sampled> sample_;
  Migration moves_, ghosts_;
  const void* leader_ = nullptr;
  std::int64_t leader_size_ = 0;
  double achieved_ = 1;
};

}  // namespace throng::detail
