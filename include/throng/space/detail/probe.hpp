#pragma once

#include <throng/core/compact.hpp>
#include <throng/core/vec.hpp>

namespace throng::detail {

inline constexpr int max_dims = 4;

/// The position and extent columns of a population.
template <class Real>
struct Points {
  Real* positions = nullptr;
  /// Null for agents without extent.
  const Real* half_sizes = nullptr;
  std::int64_t stride = 0;
  Index size = 0;

  THRONG_FUNCTION Real* along(int axis) const { return positions + axis * stride; }

  /// How far an agent reaches from its position, with enough to spare for any rounding.
  THRONG_FUNCTION Real margin(int axis, Index i) const {
    constexpr Real slack = 8 * std::numeric_limits<Real>::epsilon();
    const Real half_size = half_sizes[axis * stride + i];
    return half_size + slack * half_size + slack * math::abs(along(axis)[i]);
  }

  /// The interval that `count` agents from `first` on cover. It reads `Lanes` of them.
  template <int Lanes>
  THRONG_FUNCTION void bound(int axis, Index first, int count, Real& low, Real& high) const {
    using Bits = BitsOf<Real>;
    Bits lowest = to_ordered(Real{infinity<Real>});
    Bits highest = to_ordered(-infinity<Real>);
    const Real* at = along(axis) + first;
    const auto cover = [&](const auto& extent) {
      THRONG_VECTORISE
      for (int i = 0; i < Lanes; ++i) {
        const Bits absent = -static_cast<Bits>(i >= count);
        lowest = min(lowest, to_ordered(at[i] - extent(i)) | absent);
        highest = max(highest, to_ordered(at[i] + extent(i)) & ~absent);
      }
    };
    if (half_sizes == nullptr) {
      cover([](int /*i*/) { return Real(0); });
    } else {
      cover([&](int i) { return margin(axis, first + i); });
    }
    low = from_ordered<Real>(lowest);
    high = from_ordered<Real>(highest);
  }
};

/// A pass's range, widened by all its rounding errors.
template <class Real>
struct Reach {
  Real per_length[max_dims] = {};
  /// Infinite on open axes.
  Real periods[max_dims] = {};
  /// The radius squared, or 0 for a box.
  Real square = 0;
};

/// The box around a group of seers. It rules out 16 boxes or agents at a time, for about the cost
/// of one exact test.
template <class Real, int N>
class Probe {
 public:
  static constexpr int width = 16;

  THRONG_FUNCTION static std::uint32_t first_bits(Index count) {
    return (1U << min(count, width)) - 1;
  }

  template <int Lanes>
  THRONG_FUNCTION void surround(const Points<Real>& seers, Index first, int count) {
    for (int a = 0; a < N; ++a) seers.template bound<Lanes>(a, first, count, low_[a], high_[a]);
  }

  THRONG_FUNCTION bool reaches_boundary(const Reach<Real>& reach, const Points<Real>& seen) const {
    bool reaches = false;
    for (int a = 0; a < N; ++a) {
      const Real to_edge = min(low_[a], reach.periods[a] - high_[a]);
      reaches |= reach.periods[a] < infinity<Real> &&
                 (to_edge * reach.per_length[a] <= 1 || seen.half_sizes != nullptr);
    }
    return reaches;
  }

  /// A bit for each of the first `count` of 16 agents that may be in range.
  THRONG_FUNCTION std::uint32_t agents(const Reach<Real>& reach, bool wraps,
                                       const Points<Real>& seen, Index first, Index count) const {
    if (seen.half_sizes != nullptr) {
      return boxes(reach, wraps, count, [&](int a, int i, int side) {
        return (seen.along(a) + first)[i] + (2 * side - 1) * seen.margin(a, first + i);
      });
    }
    if (reach.square > 0 && !wraps) {
      return first_bits(count) & bits_where([&](int i) {
               const auto gap = make_vec<N>([&](int a) {
                 const Real x = (seen.along(a) + first)[i];
                 return x - clamp(x, low_[a], high_[a]);
               });
               return dot(gap, gap) <= reach.square;
             });
    }
    return boxes(reach, wraps, count,
                 [&](int a, int i, int /*side*/) { return (seen.along(a) + first)[i]; });
  }

  /// The same for boxes: edge(axis, i, 0) is the low side of box i, and edge(axis, i, 1) the high.
  template <class Edge>
  THRONG_FUNCTION std::uint32_t boxes(const Reach<Real>& reach, bool wraps, Index count,
                                      const Edge& edge) const {
    const std::uint32_t present = first_bits(count);
    if (reach.square > 0 && !wraps) {
      return present & bits_where([&](int i) {
               const auto gap = make_vec<N>([&](int a) {
                 return max(edge(a, i, 0), low_[a]) - min(edge(a, i, 1), high_[a]);
               });
               const auto apart = make_vec<N>([&](int a) { return max(gap[a], Real(0)); });
               return dot(apart, apart) <= reach.square;
             });
    }
    const Real roundness = reach.square > 0 ? 1 : 0;
    return present & bits_where([&](int i) {
             Real widest = 0;
             Real squares = 0;
             unroll<N>([&](int a) {
               const Real below = edge(a, i, 0) - high_[a];
               const Real above = low_[a] - edge(a, i, 1);
               const Real gap =
                   max(Real(0), min(max(below, above), reach.periods[a] + min(below, above))) *
                   reach.per_length[a];
               widest = max(widest, gap);
               squares += gap * gap;
             });
             return max(widest, squares * roundness) <= 1;
           });
  }

 private:
  Real low_[N], high_[N];
};

}  // namespace throng::detail
