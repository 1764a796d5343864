#pragma once

#include <throng/passes/detail/pass.hpp>
#include <throng/sequential/detail/turn_order.hpp>
#include <throng/sequential/reach.hpp>

namespace throng::detail {

/// A LatticeReach, as kernels use it.
template <int N>
struct OnLattice : LatticeReachOf<N> {
  using Site = Vec<Index, N>;
  using Position = Site;
  using LatticeReachOf<N>::lattice, LatticeReachOf<N>::cells, LatticeReachOf<N>::one_per_cell;

  THRONG_FUNCTION bool is_unlimited() const { return cells == unlimited_reach; }
  THRONG_FUNCTION bool is_exclusive() const { return one_per_cell; }
  /// The rows of a mirror, or 0 if one would not pay.
  Index mirrored(Index agents, Index /*room*/, bool /*is_loop*/) const {
    return N == 2 && one_per_cell && lattice.cells() / 8 <= agents ? lattice.cells() : 0;
  }
  Index lists() const { return lattice.cells(); }
  Footprints footprints() const {
    return {is_unlimited() ? Footprints::everything : Footprints::cells,
            cells,
            lattice.layer_cells(),
            lattice.layers(),
            {},
            {},
            N == 2 ? 1 : lattice.width()};
  }

  /// As the lattice's contains(), in fewer instructions where it is not vectorised.
  THRONG_FUNCTION bool holds(Site site) const {
    const auto fits = [&](int axis) {
      return static_cast<std::uint32_t>(site[axis]) <
             static_cast<std::uint32_t>(lattice.size(axis));
    };
    return fits(0) && fits(1) && (N == 2 || fits(2));
  }

  /// From up to one lattice away.
  THRONG_FUNCTION Site onto(Site site) const {
    if (holds(site) || !lattice.is_periodic()) [[likely]]
      return site;
    return lattice.wrapped(site);
  }

  /// Quicker than the lattice's own, which may be split. It also takes an offset.
  THRONG_FUNCTION Index cell_at(Site site) const {
    return (N == 2 ? 0 : site[N - 1] * lattice.layer_cells()) + site.y * lattice.width() + site.x;
  }

  /// Brings its `pos` onto a torus.
  template <class B>
  THRONG_FUNCTION Index cell_of(B& agent) const {
    if (holds(agent.pos)) [[likely]]
      return cell_at(agent.pos);
    agent.pos = onto(agent.pos);
    return holds(agent.pos) ? cell_at(agent.pos) : none;
  }
};

template <class Where>
inline constexpr bool is_lattice =
    std::is_same_v<Where, OnLattice<2>> || std::is_same_v<Where, OnLattice<3>>;

template <int N>
OnLattice<N> where_for(const LatticeReachOf<N>& reach,
                       std::span<const Participant> /*populations*/) {
  if (reach.cells < 0) throw InputError("a reach cannot be negative");
  return {reach};
}

}  // namespace throng::detail
