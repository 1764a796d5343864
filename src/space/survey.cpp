#include "survey.hpp"

#include <throng/agents/step.hpp>
#include <throng/core/error.hpp>
#include <throng/space/range.hpp>

#include <fmt/format.h>

namespace throng::detail {

/// Checks and wraps a chunk of positions, and finds their bounds.
template <class Real>
struct Survey {
  using Interval = typename OrderedBounds<Real>::Interval;

  Points<Real> points;
  const Id* ids;
  int dims;
  Real periods[max_dims];

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk,
                                  OrderedBounds<Real>& bounds) const {
    THRONG_DETAIL_UNROLL
    for (int a = 0; a < max_dims; ++a) {
      if (a >= dims) break;
      Real* positions = points.along(a);
      const Interval interval = Interval::of(positions, chunk);
      bounds.positions[a].join(interval);
      if (!math::is_finite(interval.least()) || !math::is_finite(interval.greatest())) {
        for (Index i = chunk.begin; i < chunk.end; ++i)
          bounds.bad_position.blame_if(!math::is_finite(positions[i]), ids[i]);
      } else if (periods[a] > 0 && (interval.least() < 0 || interval.greatest() >= periods[a])) {
        for (Index i = chunk.begin; i < chunk.end; ++i)
          positions[i] = wrap(positions[i], periods[a]);
      }
      if (points.half_sizes == nullptr) continue;
      const Real* half_sizes = points.half_sizes + a * points.stride;
      bounds.half_sizes[a].join(Interval::of(half_sizes, chunk));
      for (Index i = chunk.begin; i < chunk.end; ++i) {
        bounds.bad_extent.blame_if(!(half_sizes[i] >= 0 && half_sizes[i] <= Real(1e18)), ids[i]);
      }
    }
  }
};

template <class Real>
Result<OrderedBounds<Real>> survey(const Query& query, const ColumnStore& store) {
  Survey<Real> kernel{points_of<Real>(store), store.front().column<Id>(0), query.dims, {}};
  for (int a = 0; a < query.dims; ++a) kernel.periods[a] = static_cast<Real>(query.periods[a]);
  return start_reducing_chunks<OrderedBounds<Real>>(
      store.executor(), "throng::space::survey", chunks_of(store.executor(), store.size()), kernel);
}

template <class Real>
Bounds BoundsReader<Real>::operator()(const OrderedBounds<Real>& found) const {
  blame_position(found.bad_position, population, query.pass);
  if (found.bad_extent) {
    throw Error(fmt::format("pass {}: agent {} of {} has a half_size that is not from 0 to 1e18",
                            query.pass, found.bad_extent.value, population));
  }
  Bounds bounds;
  for (int a = 0; a < query.dims; ++a) {
    const bool periodic = query.periods[a] > 0;
    bounds.low[a] = periodic ? 0 : found.positions[a].least();
    bounds.high[a] = periodic ? query.periods[a] : found.positions[a].greatest();
    bounds.extent[a] = has_extents ? found.half_sizes[a].greatest() : 0;
  }
  return bounds;
}

template <class Real>
PassGeometry geometry_of(const Query& query, const ColumnStore& seers, const ColumnStore& seen,
                         const FindBounds& find_bounds) {
  constexpr double error = 8 * std::numeric_limits<Real>::epsilon();
  const Bounds theirs = find_bounds(seen);
  const Bounds ours = &seers == &seen ? theirs : find_bounds(seers);
  PassGeometry geometry{
      query.dims, query.depth_correction, seers.size(), seen.size(), {}, {}, {}, {}, {}};
  for (int a = 0; a < query.dims; ++a) {
    if (!(query.range[a] >= shortest_length * (1 - error) &&
          query.range[a] <= longest_length * (1 + error))) {
      throw InputError(fmt::format("pass {}: the range is {}; it must be from {} to {}", query.pass,
                                   query.range[a], shortest_length, longest_length));
    }
    geometry.low[a] = min(ours.low[a], theirs.low[a]);
    geometry.high[a] = max(ours.high[a], theirs.high[a]);
    geometry.periods[a] = query.periods[a];
    geometry.range[a] = query.range[a] * (1 + error) + query.periods[a] * error;
    geometry.reach[a] = geometry.range[a] + (ours.extent[a] + theirs.extent[a]) * (1 + error);
  }
  return geometry;
}

template Result<OrderedBounds<float>> survey(const Query&, const ColumnStore&);
template struct BoundsReader<float>;
template PassGeometry geometry_of<float>(const Query&, const ColumnStore&, const ColumnStore&,
                                         const FindBounds&);
template Result<OrderedBounds<double>> survey(const Query&, const ColumnStore&);
template struct BoundsReader<double>;
template PassGeometry geometry_of<double>(const Query&, const ColumnStore&, const ColumnStore&,
                                          const FindBounds&);

}  // namespace throng::detail
