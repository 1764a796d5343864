#include <throng/partition/detail/partitioner.hpp>

#include <throng/core/error.hpp>

#include "builder.hpp"
#include "chooser.hpp"

#include <fmt/core.h>
#include <map>

namespace throng::detail {
namespace {

template <class Real>
Bounds own_bounds(const Query& query, const ColumnStore& store) {
  return store.size() == 0 ? Bounds{} : bounds_of(query, store, survey<Real>(query, store));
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
  if (period == 0 || (period >= shortest_length / 2 && period <= longest_length * 2)) return;
  throw InputError(
      fmt::format("a space's period is {}; it must be 0 for an open axis, or from {} to {}", period,
                  shortest_length, longest_length));
}

void check_depth_correction(int depth_correction) {
  if (depth_correction >= -3 && depth_correction <= 3) return;
  throw InputError(
      fmt::format("the depth correction is {}; it must be from -3 to 3", depth_correction));
}

/// The builder of a Partitioner, and what it has learnt of each pass.
template <class Real>
struct Partitioner<Real>::State {
  explicit State(const Executor& executor) : builder(executor) {}

  Builder<Real> builder;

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

  const PassGeometry geometry = geometry_of<Real>(query, seers, seen, own_bounds<Real>);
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
