#pragma once

#include <throng/core/simulation.hpp>
#include <throng/distributed/seam/ghosts.hpp>
#include <throng/space/detail/partitioner.hpp>
#include <throng/space/range.hpp>

namespace throng {
namespace detail {

/// The part of a Space that only the library uses.
template <class V>
class SpaceCore {
 public:
  Partitioner<ScalarOf<V>>& partitioner() { return partitioner_; }
  Ghosts<ScalarOf<V>>& ghosts() { return ghosts_; }

  template <class Test>
  Query query(const std::string& pass, const Test& test) const {
    Query asked{pass,
                dimensions<V>,
                {},
                {},
                Test::is_round,
                structure_,
                depth_correction_,
                Test::picks_nearest};
    for (int axis = 0; axis < asked.dims; ++axis) {
      asked.range[axis] = test.reach[axis];
      asked.periods[axis] = periods_[axis];
    }
    return asked;
  }

 protected:
  SpaceCore(const Executor& executor, V periods, Structure structure)
      : periods_(periods), structure_(structure), partitioner_(executor), ghosts_(executor) {
    for (int axis = 0; axis < dimensions<V>; ++axis) check_period(periods[axis]);
  }

  V periods_;
  Structure structure_;
  int depth_correction_ = 0;
  Partitioner<ScalarOf<V>> partitioner_;
  Ghosts<ScalarOf<V>> ghosts_;
};

}  // namespace detail

/// Continuous space for positions of type V, a Vec of 1 to 4 floats or doubles, with the structure
/// that finds neighbours in it. Any number of populations and passes may share one.
template <class V>
class Space : public detail::SpaceCore<V> {
  static_assert(detail::dimensions<V> > 0 && std::is_floating_point_v<detail::ScalarOf<V>>,
                "a Space is of Vecs of float or double");

 public:
  /// An axis with a period of 0 is open and has no bounds. Along the others, a pass first brings
  /// all positions into [0, period).
  explicit Space(Simulation& simulation, V periods = {}, Structure structure = Structure::automatic)
      : detail::SpaceCore<V>(simulation, periods, structure) {}

  /// As given: 0 along an open axis.
  const V& periods() const { return this->periods_; }

  /// Takes effect with the next pass. Each step of `depth_correction`, from -3 to 3, halves cells.
  void use(Structure structure, int depth_correction = 0) {
    detail::check_depth_correction(depth_correction);
    this->structure_ = structure;
    this->depth_correction_ = depth_correction;
  }

  /// What the last pass used; `automatic` only before the first.
  Structure structure_in_use() const { return this->partitioner_.last_structure(); }
};

}  // namespace throng
