// Agents and messages that sit on a lattice.
#pragma once

#include <throng/agents/detail/column_store.hpp>
#include <throng/lattices/lattice.hpp>

namespace throng::detail {

template <class A, int N>
concept HasSiteIn = std::is_same_v<decltype(A::pos), Vec<Index, N>>;
template <class A>
concept HasSite = HasSiteIn<A, 2> || HasSiteIn<A, 3>;

template <int N, class... A>
constexpr void check_site_types() {
  static_assert((HasSiteIn<A, N> && ...),
                "agents and messages on a lattice need a field `Vec2i pos`, or on a Lattice3 a "
                "`Vec3i pos`");
}

/// The cell of each row of a store whose `pos` is a site.
template <int N>
struct CellOfRowIn {
  using Site = Vec<Index, N>;

  ColumnBlock block;
  int offset;
  LatticeOf<N> lattice;

  CellOfRowIn(const ColumnStore& store, const LatticeOf<N>& on)
      : block(store.front()), offset(store.find("pos")->offset), lattice(on) {}

  THRONG_FUNCTION Index& along(int axis, std::int64_t row) const {
    return block.at<Index>(offset + axis * static_cast<int>(sizeof(Index)), row);
  }
  THRONG_FUNCTION Site site(std::int64_t row) const {
    return make_vec<N>([&](int axis) -> Index { return along(axis, row); });
  }
  THRONG_FUNCTION Index operator()(std::int64_t row) const { return lattice.cell(site(row)); }
  THRONG_FUNCTION void put(std::int64_t row, Site to) const {
    unroll<N>([&](int axis) { along(axis, row) = to[axis]; });
  }
};

using CellOfRow = CellOfRowIn<2>;

/// The layer of each such row.
struct LayerOfRow {
  const Index* layers;
  AnyLattice lattice;

  LayerOfRow(const ColumnStore& store, const AnyLattice& on)
      : layers(store.front().column<Index>(store.find("pos")[on.dimensions() - 1].offset)),
        lattice(on) {}

  THRONG_FUNCTION Index operator()(Index row) const { return layers[row]; }
};

/// Throws Error, naming `pass`, if a row's `pos` is not on the lattice.
void check_sites(const ColumnStore& store, const AnyLattice& lattice, const std::string& pass);

}  // namespace throng::detail
