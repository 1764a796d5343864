#pragma once

#include <throng/passes/detail/pass.hpp>
#include <throng/sequential/detail/turn_order.hpp>
#include <throng/sequential/reach.hpp>

namespace throng::detail {

/// A LatticeReach, as kernels use it.
struct OnLattice : LatticeReach {
  THRONG_FUNCTION bool is_unlimited() const { return cells == unlimited_reach; }
  THRONG_FUNCTION bool is_exclusive() const { return one_per_cell; }
  /// The rows of a mirror, or 0 if one would not pay.
  Index mirrored(Index agents, Index /*room*/, bool /*is_loop*/) const {
    return one_per_cell && lattice.cells() / 8 <= agents ? lattice.cells() : 0;
  }
  Index lists() const { return lattice.cells(); }
  Footprints footprints() const {
    return {is_unlimited() ? Footprints::everything : Footprints::cells, cells, lattice.width(),
            lattice.height()};
  }

  /// As the lattice's contains(), in fewer instructions where it is not vectorised.
  THRONG_FUNCTION bool holds(Vec2i site) const {
    return static_cast<std::uint32_t>(site.x) < static_cast<std::uint32_t>(lattice.width()) &&
           static_cast<std::uint32_t>(site.y) < static_cast<std::uint32_t>(lattice.height());
  }

  /// From up to one lattice away.
  THRONG_FUNCTION Vec2i onto(Vec2i site) const {
    if (holds(site) || !lattice.is_periodic()) [[likely]]
      return site;
    return wrapped(site);
  }

  THRONG_FUNCTION Vec2i wrapped(Vec2i site) const {
    const Index width = lattice.width(), height = lattice.height();
    return {site.x + (site.x < 0 ? width : 0) - (site.x >= width ? width : 0),
            site.y + (site.y < 0 ? height : 0) - (site.y >= height ? height : 0)};
  }

  /// Quicker than the lattice's own, which may be split.
  THRONG_FUNCTION Index cell_at(Vec2i site) const { return site.y * lattice.width() + site.x; }

  /// Brings its `pos` onto a torus.
  template <class B>
  THRONG_FUNCTION Index cell_of(B& agent) const {
    if (holds(agent.pos)) [[likely]]
      return cell_at(agent.pos);
    agent.pos = onto(agent.pos);
    return holds(agent.pos) ? cell_at(agent.pos) : none;
  }
};

OnLattice where_for(const LatticeReach& reach, std::span<const Participant> populations);

}  // namespace throng::detail
