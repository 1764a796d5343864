// The first look at a population in a pass: checks, wrapping and bounds.
#pragma once

#include <throng/space/detail/partitioner.hpp>

#include "cell_plan.hpp"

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
  THRONG_FUNCTION bool failed() const { return bad_position.failed() || bad_extent.failed(); }
};

/// Squares of lengths between these are normal floats.
inline constexpr double shortest_length = 1e-18, longest_length = 1e18;

/// Wraps the positions into the query's periods, and finds their bounds and faults.
template <class Real>
Result<OrderedBounds<Real>> survey(const Query& query, const ColumnStore& store);

/// Turns what a survey has found into Bounds, and throws Error if that is a fault.
template <class Real>
struct BoundsReader {
  Query query;
  const std::string& population;
  bool has_extents;

  BoundsReader(const Query& asked, const ColumnStore& store)
      : query(asked), population(store.name()), has_extents(store.find("half_size") != nullptr) {}

  Bounds operator()(const OrderedBounds<Real>& found) const;
};

using FindBounds = std::function<Bounds(const ColumnStore&)>;

/// Throws InputError if the range is unusable. `find_bounds` is called for each population.
template <class Real>
PassGeometry geometry_of(const Query& query, const ColumnStore& seers, const ColumnStore& seen,
                         const FindBounds& find_bounds);

}  // namespace throng::detail
