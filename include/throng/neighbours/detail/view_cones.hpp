#pragma once

#include <throng/neighbours/ranges.hpp>

namespace throng::detail {

/// The view cones of a group of seers. Without them, one that has too few neighbours ahead would
/// search all that lies behind it.
template <class Real, int N, int Lanes>
class ViewCones {
 public:
  THRONG_FUNCTION void set(int lane, const SeerView<Vec<Real, N>>& view) {
    // Beyond these lengths, the exact test rounds too coarsely to be foreseen.
    const Real square = dot(view.heading, view.heading);
    const bool is_narrow = square > Real(1e-12) && square < Real(1e12) && view.cosine > -1;
    const Real scale = is_narrow ? 1 / math::sqrt(square) : 0;
    for (int a = 0; a < N; ++a) heading_[a][lane] = is_narrow ? view.heading[a] * scale : 0;
    narrow_[lane] = is_narrow ? 1 : 0;
    cosine_ = view.cosine;
    sine_ = math::sqrt(max(Real(0), 1 - cosine_ * cosine_));
  }

  /// Whether a box lies wholly outside a seer's cone, whatever the rounding. `offset` leads to its
  /// centre, and may be wrong by `error`.
  THRONG_FUNCTION bool misses(int lane, Vec<Real, N> offset, Vec<Real, N> half_size,
                              Real error) const {
    const auto heading = make_vec<N>([&](int a) { return heading_[a][lane]; });
    const auto sizes = make_vec<N>([&](int a) { return math::abs(heading[a]); });
    const Real square = dot(offset, offset), ahead = dot(heading, offset),
               aside = math::sqrt(max(Real(0), square - ahead * ahead)),
               radius = math::sqrt(dot(half_size, half_size)),
               slack = error + Real(1e-9) + (math::sqrt(square) + radius) / 256;
    const bool is_beside = aside * cosine_ - ahead * sine_ > radius + slack,
               is_behind = (cosine_ >= 0) & (ahead + dot(sizes, half_size) < -slack);
    return (is_beside | is_behind) & (narrow_[lane] != 0) & (square < Real(1e18));
  }

 private:
  Real heading_[N][Lanes], narrow_[Lanes], cosine_, sine_;
};

}  // namespace throng::detail
