// The first look at a population in a pass: checks, wrapping and bounds.
#pragma once

#include <throng/agents/step.hpp>
#include <throng/core/error.hpp>
#include <throng/partition/detail/partitioner.hpp>
#include <throng/space/range.hpp>

#include <fmt/core.h>

namespace throng::detail {

template <class Real>
Points<Real> points_of(const ColumnStore& store) {
  const ColumnBlock block = store.front();
  const Column* extent = store.find("half_size");
  return {block.column<Real>(store.find("pos")->offset),
          extent == nullptr ? nullptr : block.column<Real>(extent->offset), block.stride,
          store.size()};
}

/// Where the agents of a pass are.
struct Bounds {
  double low[max_dims] = {}, high[max_dims] = {};
  /// The largest half size.
  double extent[max_dims] = {};
};

/// As ordered integers, whose minimum and maximum vectorise without fast-math and do not lose a
/// NaN.
template <class Real>
struct OrderedBounds {
  using Bits = BitsOf<Real>;
  struct Interval {
    Bits low = ~Bits{0}, high = 0;

    THRONG_FUNCTION void join(Interval other) {
      low = min(low, other.low);
      high = max(high, other.high);
    }
    THRONG_FUNCTION Real least() const { return from_ordered<Real>(low); }
    THRONG_FUNCTION Real greatest() const { return from_ordered<Real>(high); }
    THRONG_FUNCTION static Interval of(const Real* values, Chunk chunk) {
      Interval interval;
      for (Index i = chunk.begin; i < chunk.end; ++i)
        interval.join({to_ordered(values[i]), to_ordered(values[i])});
      return interval;
    }
  };
  Interval positions[max_dims], half_sizes[max_dims];
  Culprit bad_position, bad_extent;

  THRONG_FUNCTION void join(const OrderedBounds& other) {
    for (int a = 0; a < max_dims; ++a) {
      positions[a].join(other.positions[a]);
      half_sizes[a].join(other.half_sizes[a]);
    }
    bad_position.join(other.bad_position);
    bad_extent.join(other.bad_extent);
  }
};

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
    for (int a = 0; a < dims; ++a) {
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
Bounds survey(const Query& query, const ColumnStore& store, const Ranks& ranks) {
  if (ranks.sum(store.size()) == 0) return {};
  Survey<Real> kernel{points_of<Real>(store), store.front().column<Id>(0), query.dims, {}};
  for (int a = 0; a < query.dims; ++a) kernel.periods[a] = static_cast<Real>(query.periods[a]);
  const auto found = ranks.join(
      reduce_chunks<OrderedBounds<Real>>(store.executor(), "throng::space::survey",
                                         chunks_of(store.executor(), store.size()), kernel));
  blame_position(found.bad_position, store.name(), query.pass);
  if (found.bad_extent) {
    throw Error(fmt::format("pass {}: agent {} of {} has a half_size that is not from 0 to 1e18",
                            query.pass, found.bad_extent.value, store.name()));
  }
  Bounds bounds;
  for (int a = 0; a < query.dims; ++a) {
    const bool periodic = query.periods[a] > 0;
    bounds.low[a] = periodic ? 0 : found.positions[a].least();
    bounds.high[a] = periodic ? query.periods[a] : found.positions[a].greatest();
    bounds.extent[a] = kernel.points.half_sizes == nullptr ? 0 : found.half_sizes[a].greatest();
  }
  return bounds;
}

}  // namespace throng::detail
