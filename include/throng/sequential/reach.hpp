// How far a rule for a SequentialPass may look and go, from where its agent stands when its turn
// begins.
#pragma once

#include <throng/lattices/map_grid.hpp>
#include <throng/networks/dynamic_graph.hpp>

namespace throng {

/// A reach without a limit. Such a pass runs on one thread.
inline constexpr Index unlimited_reach = max_index;

/// For agents whose `pos` is a site. The rule takes a LatticeTurn. If it has
/// `destination(const A& me, Step&) const`, it also reaches as far around the site that this
/// returns. Use it as a LatticeReach or a LatticeReach3.
template <int N>
struct LatticeReachOf {
  /// Where they stand.
  LatticeOf<N> lattice;
  /// In cells along each axis.
  Index cells = 1;
  /// Whether it is an error that two agents share a cell.
  bool one_per_cell = false;
};

/// That on a Lattice.
using LatticeReach = LatticeReachOf<2>;
/// That on a Lattice3.
using LatticeReach3 = LatticeReachOf<3>;

/// For the cells of a field. The rule takes a CellTurn.
struct CellReach {
  /// In cells along each axis.
  Index cells = 1;
  /// So many turns go to random cells, which may come several times. With `none`, each cell has
  /// one.
  Index draws = none;
};

/// For agents whose `pos` is a V of floats or doubles. The rule takes a SpaceTurn.
template <class V>
struct SpaceReach {
  /// As for a Space: 0 for an open axis.
  V periods;
  /// Along each axis. With `unlimited`, it is only the usual radius of a look.
  double distance;
  /// Whether the rule may go further all the same.
  bool unlimited = false;
};

/// Deduces `SpaceReach{periods, distance}`.
template <class V, class... More>
SpaceReach(V, More...) -> SpaceReach<V>;

/// For agents on a Graph, one on each vertex, or on a
/// DynamicGraph, whose links that go out count. The rule takes a GraphTurn.
template <class G>
struct GraphReach {
  /// It does not change during the pass. A rule that changes links has a SharedGraph instead.
  const G& graph;
  /// From 0 to 3, or unlimited_reach.
  Index hops = 1;
};

/// Deduces `GraphReach{graph, hops}`.
template <class G, class... More>
GraphReach(G, More...) -> GraphReach<G>;

/// For agents that walk on a Graph or a DynamicGraph. Their `pos` is an Id: that of the vertex on
/// which they stand, with any number of others. The rule takes a WalkTurn.
template <class G>
struct WalkReach {
  /// It does not change during the pass.
  const G& graph;
  /// From 0 to 3, or unlimited_reach.
  Index hops = 1;
};

/// Deduces `WalkReach{graph, hops}`.
template <class G, class... More>
WalkReach(G, More...) -> WalkReach<G>;

/// For agents that meet without a space. The rule takes a PartnerTurn. If it has
/// `Id partner(const A& me, Step&) const`, it reaches that one agent, and runs in parallel.
/// Otherwise it reaches everybody, and runs on one thread.
struct PartnerReach {};

/// The range of a look at one site of a lattice, or at one vertex that agents walk on.
template <class Site>
struct OnSite {
  /// A site, or the id of a vertex.
  Site site;
};

/// Deduces `OnSite{site}`.
template <class Site>
OnSite(Site) -> OnSite<Site>;

/// The range of a look at the vertices to which the links of one lead.
struct NextToVertex {
  /// Its id.
  Id vertex;
};

/// The range of a look in the plane, at the agents on one cell of a map: NetLogo's `turtles-here`.
template <class V>
struct OnPatch {
  /// Its cells. A rule that is given a Lattice can take it as a MapGrid.
  MapGrid grid;
  /// Any position on that cell.
  V pos;
};

/// Deduces `OnPatch{grid, pos}`.
template <class Grid, class V>
OnPatch(Grid, V) -> OnPatch<V>;

}  // namespace throng
