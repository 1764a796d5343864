#include <throng/lattices/detail/sites.hpp>

#include <throng/core/error.hpp>
#include <throng/core/type_name.hpp>

#include <fmt/format.h>

namespace throng::detail {

/// Finds the lowest id whose position is not on the lattice.
struct FindOffLattice {
  CellOfRow cells;

  THRONG_FUNCTION void operator()(Index row, Culprit& outside) const {
    outside.blame_if(!cells.lattice.contains(cells.site(row)), cells.block.at<Id>(0, row));
  }
};

void check_sites(const ColumnStore& store, const Lattice& lattice, const std::string& pass) {
  start_reducing<Culprit>(store.executor(), "throng::lattice::check_sites", store.size(),
                          FindOffLattice{{store, lattice}})
      .check([pass = &interned(pass), name = &store.name(), lattice](Culprit outside) {
        if (!outside) return;
        throw Error(fmt::format("pass {}: {} with id {} has a position outside the {} x {} lattice",
                                *pass, *name, outside.value, lattice.width(), lattice.height()));
      });
}

}  // namespace throng::detail
