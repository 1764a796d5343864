#pragma once

#include <throng/core/simulation.hpp>
#include <throng/space/detail/partitioner.hpp>
#include <throng/space/range.hpp>

namespace throng {

/// Continuous space for positions of type V, a Vec of 1 to 4 floats or doubles, with the structure
/// that finds neighbours in it. Any number of populations and passes may share one.
template <class V>
class Space {
  using Real = detail::ScalarOf<V>;
  static_assert(detail::dimensions<V> > 0 && std::is_floating_point_v<Real>,
                "a Space is of Vecs of float or double");

 public:
  /// An axis with a period of 0 is open and has no bounds. Along the others, a pass first brings
  /// all positions into [0, period).
  explicit Space(Simulation& simulation, V periods = {}, Structure structure = Structure::automatic)
      : periods_(periods), structure_(structure), partitioner_(simulation.executor()) {
    for (int axis = 0; axis < detail::dimensions<V>; ++axis) detail::check_period(periods[axis]);
  }

  const V& periods() const { return periods_; }

  /// Takes effect with the next pass. Each step of `depth_correction`, from -3 to 3, halves cells.
  void use(Structure structure, int depth_correction = 0) {
    detail::check_depth_correction(depth_correction);
    structure_ = structure;
    depth_correction_ = depth_correction;
  }

  /// What the last pass used; `automatic` only before the first.
  Structure structure_in_use() const { return partitioner_.last_structure(); }

  /// For the library's own use.
  detail::Partitioner<Real>& partitioner() { return partitioner_; }
  template <bool Round>
  detail::Query query(const std::string& pass, const detail::PairTest<V, Round>& test) const {
    detail::Query asked{pass, detail::dimensions<V>, {}, {}, Round, structure_, depth_correction_};
    for (int axis = 0; axis < asked.dims; ++axis) {
      asked.range[axis] = test.reach[axis];
      asked.periods[axis] = periods_[axis];
    }
    return asked;
  }

 private:
  V periods_;
  Structure structure_;
  int depth_correction_ = 0;
  detail::Partitioner<Real> partitioner_;
};

}  // namespace throng
