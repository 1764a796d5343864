#include <throng/neighbours/on_lattice.hpp>

namespace throng::detail {

SortedByCell sort_by_cell(PopulationCore& seers, PopulationCore& seen, const AnyLattice& lattice,
                          Index reach, const std::string& pass) {
  if (reach < 0) throw InputError("the reach of a shape cannot be negative");
  require_reach(lattice, seers.store().executor(), 0);
  const auto sort = [&](ColumnStore& store, KeyIndex& cells) {
    with_dimensions(lattice,
                    [&](const auto& on) { cells.sort(store.size(), CellOfRowIn(store, on)); });
    store.reorder(cells.rows());
  };
  check_sites(seen.store(), lattice, pass);
  RowIndex& index = seen.row_index();
  ColumnStore& near = index.copies.near_band(seen.store(), lattice, reach);
  if (&seers != &seen) check_sites(seers.store(), lattice, pass);
  // Seers that follow each other then read the same memory.
  if (&seers.store() != &near) sort(seers.store(), seers.row_index().cells);
  sort(near, index.cells);
  index.cells.index(/*fine=*/true);
  return {{near.front()}, index.cells.lookup()};
}

}  // namespace throng::detail
