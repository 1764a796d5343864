// Agents and messages that sit on a lattice.
#pragma once

#include <throng/agents/detail/column_store.hpp>
#include <throng/lattices/lattice.hpp>

namespace throng::detail {

template <class A>
concept HasSite = std::is_same_v<decltype(A::pos), Vec2i>;

/// The cell of each row of a store whose `pos` is a Vec2i.
struct CellOfRow {
  ColumnBlock block;
  int offset;
  Lattice lattice;

  CellOfRow(const ColumnStore& store, const Lattice& on)
      : block(store.front()), offset(store.find("pos")->offset), lattice(on) {}

  THRONG_FUNCTION Vec2i site(std::int64_t row) const {
    return {block.at<Index>(offset, row), block.at<Index>(offset + sizeof(Index), row)};
  }
  THRONG_FUNCTION Index operator()(std::int64_t row) const { return lattice.cell(site(row)); }
  THRONG_FUNCTION void put(std::int64_t row, Vec2i to) const {
    block.at<Index>(offset, row) = to.x;
    block.at<Index>(offset + sizeof(Index), row) = to.y;
  }
};

/// Throws Error, naming `pass`, if a row's `pos` is not on the lattice.
void check_sites(const ColumnStore& store, const Lattice& lattice, const std::string& pass);

}  // namespace throng::detail
