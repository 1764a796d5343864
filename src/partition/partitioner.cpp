#include <throng/partition/detail/partitioner.hpp>

#include "builder.hpp"
#include "chooser.hpp"
#include "distributed/blocks.hpp"

#include <map>

namespace throng::detail {
namespace {

/// Squares of lengths between these are normal floats.
constexpr double shortest = 1e-18, longest = 1e18;

/// With the bounds of all agents on `ranks`.
template <class Real>
PassGeometry geometry_of(const Query& query, const ColumnStore& seers, const ColumnStore& seen,
                         const Ranks& ranks = {}) {
  constexpr double error = 8 * std::numeric_limits<Real>::epsilon();
  const Bounds theirs = survey<Real>(query, seen, ranks);
  const Bounds ours = &seers == &seen ? theirs : survey<Real>(query, seers, ranks);
  PassGeometry geometry{
      query.dims, query.depth_correction, seers.size(), seen.size(), {}, {}, {}, {}, {}};
  for (int a = 0; a < query.dims; ++a) {
    if (!(query.range[a] >= shortest * (1 - error) && query.range[a] <= longest * (1 + error))) {
      throw InputError(fmt::format("pass {}: the range is {}; it must be from {} to {}", query.pass,
                                   query.range[a], shortest, longest));
    }
    geometry.low[a] = min(ours.low[a], theirs.low[a]);
    geometry.high[a] = max(ours.high[a], theirs.high[a]);
    geometry.periods[a] = query.periods[a];
    geometry.range[a] = query.range[a] * (1 + error) + query.periods[a] * error;
    geometry.reach[a] = geometry.range[a] + (ours.extent[a] + theirs.extent[a]) * (1 + error);
  }
  return geometry;
}

template <class Real>
Reach<Real> reach_of(const Query& query, const PassGeometry& geometry) {
  Reach<Real> reach;
  for (int a = 0; a < query.dims; ++a) {
    reach.per_length[a] = static_cast<Real>(1 / geometry.range[a]);
    reach.periods[a] =
        geometry.periods[a] > 0 ? static_cast<Real>(geometry.periods[a]) : infinity<Real>;
    if (query.round)
      reach.square = max(reach.square, static_cast<Real>(geometry.range[a] * geometry.range[a]));
  }
  return reach;
}

}  // namespace

void check_period(double period) {
  if (period == 0 || (period >= shortest / 2 && period <= longest * 2)) return;
  throw InputError(
      fmt::format("a space's period is {}; it must be 0 for an open axis, or from {} to {}", period,
                  shortest, longest));
}

void check_depth_correction(int depth_correction) {
  if (depth_correction >= -3 && depth_correction <= 3) return;
  throw InputError(
      fmt::format("the depth correction is {}; it must be from -3 to 3", depth_correction));
}

template <class Real>
struct Partitioner<Real>::State {
  explicit State(const Executor& executor) : builder(executor) {
    if (executor.ranks().several()) blocks.emplace(executor);
  }

  Builder<Real> builder;
  std::optional<Blocks<Real>> blocks;
  /// By pass and the size of its range, in powers of two.
  std::map<std::pair<const void*, int>, Chooser> choosers;
  Chooser* waiting = nullptr;
  Structure last = Structure::automatic;
};

template <class Real>
Partitioner<Real>::Partitioner(const Executor& executor)
    : state_(std::make_unique<State>(executor)) {}
template <class Real>
Partitioner<Real>::~Partitioner() = default;
template <class Real>
Partitioner<Real>::Partitioner(Partitioner&& other) noexcept = default;

template <class Real>
Partition<Real> Partitioner<Real>::build(const Query& query, ColumnStore& seers,
                                         ColumnStore& seen) {
  Partition<Real> partition;
  if (state_->blocks) {
    const PassGeometry widest = geometry_of<Real>(query, seers, seen, seers.executor().ranks());
    partition.owned = state_->blocks->share(query, widest.reach, seers, seen);
  }
  const PassGeometry geometry = geometry_of<Real>(query, seers, seen);
  Structure structure = seers.size() == 0 || seen.size() == 0 ? Structure::brute : query.structure;
  state_->waiting = nullptr;
  if (structure == Structure::automatic) {
    state_->waiting = &state_->choosers[{&query.pass, std::ilogb(query.range[0])}];
    structure = state_->waiting->choose(
        geometry, seers.executor().place().gpu ? GpuTraits::lanes : CpuTraits::lanes);
  }
  state_->last = structure;

  partition.structure = structure;
  partition.reach = reach_of<Real>(query, geometry);
  for (const double period : geometry.periods) partition.periodic |= period > 0;
  Builder<Real>& builder = state_->builder;
  if (structure != Structure::brute) {
    partition.cells = structure == Structure::grid   ? plan_grid(geometry)
                      : structure == Structure::hash ? plan_hash_grid(geometry)
                                                     : plan_curve(geometry);
    if (&seers != &seen) builder.sort(structure, partition.cells, query.dims, seers);
    builder.sort(structure, partition.cells, query.dims, seen);
  }
  partition.seers = points_of<Real>(seers);
  partition.seen = points_of<Real>(seen);
  if (structure == Structure::tree) {
    builder.index_tree(partition.tree, partition.seen, query.dims);
  } else if (structure != Structure::brute) {
    builder.index_cells(structure, partition.cells);
  }
  return partition;
}

template <class Real>
void Partitioner<Real>::vacate_ghosts(const ColumnStore& seen, const ColumnBlock& block,
                                      Index first_row) {
  state_->blocks->vacate_ghosts(seen, block, first_row);
}

template <class Real>
void Partitioner<Real>::remove_ghosts(ColumnStore& seen) {
  state_->blocks->remove_ghosts(seen);
}

template <class Real>
void Partitioner<Real>::report(std::int64_t candidates) {
  if (state_->waiting != nullptr) state_->waiting->report(candidates);
}

template <class Real>
Structure Partitioner<Real>::last_structure() const {
  return state_->last;
}

template class Partitioner<float>;
template class Partitioner<double>;

}  // namespace throng::detail
