#include <throng/space/detail/partitioner.hpp>

#include <throng/core/detail/warning.hpp>
#include <throng/core/error.hpp>

#include "builder.hpp"
#include "chooser.hpp"
#include "curve_resolution.hpp"
#include "kept_structure.hpp"

#include <fmt/format.h>
#include <map>

namespace throng::detail {
namespace {

/// The bounds that the last survey of each population has found.
using KnownBounds = std::map<const ColumnStore*, std::shared_ptr<Bounds>>;

/// Agents beyond the bounds share the outermost cells, so old bounds cost time at the worst. A GPU
/// therefore plans with those of the last pass, and the host need not wait for the survey.
template <class Real>
Bounds own_bounds(const Query& query, const ColumnStore& store, KnownBounds& known) {
  if (store.size() == 0) return {};
  const auto result = survey<Real>(query, store);
  const BoundsReader<Real> bounds_of(query, store);
  // Extents decide how far agents reach, so they have to be up to date.
  if (!result.is_deferred() || bounds_of.has_extents) return bounds_of(result.get());
  std::shared_ptr<Bounds>& last = known[&store];
  if (!last) return *(last = std::make_shared<Bounds>(bounds_of(result.get())));
  result.check([bounds_of, last](const OrderedBounds<Real>& found) { *last = bounds_of(found); });
  return *last;
}

/// Warns, and returns true, if most positions are too coarse for the range. A few far-off agents
/// do not count.
template <class Real>
bool is_too_coarse(const Query& query, const PassGeometry& geometry) {
  for (int a = 0; a < query.dims && geometry.seers > 0 && geometry.seen > 0; ++a) {
    const auto size =
        static_cast<Real>(max(query.periods[a] / 2, max(geometry.low[a], -geometry.high[a])));
    const double spacing = std::nextafter(size, infinity<Real>) - size;
    if (!(32 * spacing > query.range[a])) continue;
    warn(fmt::format(
        "pass {}: positions near {:.0f} can be held only to {:.3g}, and the range is {:.3g}; "
        "shift map coordinates with --origin auto, or use doubles",
        query.pass, size, spacing, query.range[a]));
    return true;
  }
  return false;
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

void CandidateReporter::operator()(std::int64_t candidates) const {
  if (kept != nullptr) *kept = candidates;
  if (chooser) chooser->report(chosen, candidates);
}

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
  explicit State(const Executor& executor)
      : builder(executor), kept(executor), zeros(executor, "throng::space::returned_terms") {}

  Builder<Real> builder;
  KeptStructure<Real> kept;
  Zeros<std::uint64_t> zeros;

  /// By pass and the size of its range, in powers of two.
  std::map<std::pair<const void*, int>, std::shared_ptr<Chooser>> choosers;
  CandidateReporter reporter;
  KnownBounds bounds;
  std::map<const void*, CurveResolution> resolutions;
  Structure last = Structure::automatic;
  bool has_warned = false;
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

  PassGeometry geometry = geometry_of<Real>(query, seers, seen, [&](const ColumnStore& store) {
    return own_bounds<Real>(query, store, state_->bounds);
  });
  state_->has_warned = state_->has_warned || is_too_coarse<Real>(query, geometry);
  Structure structure = seers.size() == 0 || seen.size() == 0 ? Structure::brute
                        : query.nearest                       ? Structure::tree
                                                              : query.structure;
  state_->reporter = {};
  if (structure == Structure::automatic) {
    std::shared_ptr<Chooser>& chooser = state_->choosers[{&query.pass, std::ilogb(query.range[0])}];
    if (!chooser) chooser = std::make_shared<Chooser>();
    structure = chooser->choose(
        geometry, seers.executor().launcher().gpu ? GpuTraits::lanes : CpuTraits::lanes);
    state_->reporter = {chooser, structure};
  }
  state_->last = structure;

  Builder<Real>& builder = state_->builder;
  KeptStructure<Real>& kept = state_->kept;
  const Launcher& launcher = seers.executor().launcher();
  const bool keeps = query.keeps && takes(launcher.forms.kept) && !launcher.gpu && !query.nearest &&
                     structure != Structure::brute && seers.find("half_size") == nullptr &&
                     seen.find("half_size") == nullptr &&
                     max(seers.capacity(), seen.capacity()) < max_index / 16;
  const typename KeptStructure<Real>::Purpose purpose{
      &seers, &seen, seers.size(), seen.size(), structure, query.depth_correction, query.round};
  if (!keeps) {
    kept.forget();
  } else {
    state_->reporter.kept = &kept.candidates;
    if (kept.serves(purpose, geometry)) return builder.with_indices(kept.partition());
    builder.reserve_lists(seers);
    for (int a = 0; a < query.dims; ++a) geometry.reach[a] = geometry.range[a] += kept.skin();
  }

  partition.structure = structure;
  partition.reach = reach_of<Real>(query, geometry);
  for (const double period : geometry.periods) partition.periodic |= period > 0;
  if (query.nearest && structure == Structure::tree) {
    CurveResolution& resolution = state_->resolutions[&query.pass];
    resolution.begin_pass();
    do {
      partition.cells = resolution.plan(geometry);
      builder.sort(structure, partition.cells, query.dims, seen);
    } while (
        resolution.refine(seen.executor(), points_of<Real>(seen), partition.cells, query.dims));
    if (&seers != &seen) builder.sort(structure, partition.cells, query.dims, seers);
  } else if (structure != Structure::brute) {
    partition.cells = structure == Structure::grid   ? plan_grid(geometry)
                      : structure == Structure::hash ? plan_hash_grid(geometry)
                                                     : plan_curve(geometry);
    if (&seers != &seen) builder.sort(structure, partition.cells, query.dims, seers);
    builder.sort(structure, partition.cells, query.dims, seen);
  }
  partition.seers_then = partition.seers = points_of<Real>(seers);
  partition.seen_then = partition.seen = points_of<Real>(seen);
  if (structure == Structure::tree) {
    builder.index_tree(partition.tree, partition.seen, query.dims);
    if (query.nearest) builder.index_ids(partition.tree, seen.ids(seen.front()));
  } else if (structure != Structure::brute) {
    builder.index_cells(structure, partition.cells);
  }
  return keeps && kept.keep(purpose, geometry, partition) ? builder.with_indices(kept.partition())
                                                          : partition;
}

template <class Real>
View<Index> Partitioner<Real>::kept_forms(Chunks chunks) {
  return state_->kept.forms(chunks);
}

template <class Real>
Zeros<std::uint64_t>& Partitioner<Real>::zeros() {
  return state_->zeros;
}

template <class Real>
CandidateReporter Partitioner<Real>::reporter() const {
  return state_->reporter;
}

template <class Real>
Structure Partitioner<Real>::last_structure() const {
  return state_->last;
}

template class Partitioner<float>;
template class Partitioner<double>;

}  // namespace throng::detail
