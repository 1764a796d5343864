#include <throng/lattices/detail/sites.hpp>

#include <throng/core/error.hpp>
#include <throng/core/type_name.hpp>

#include <fmt/format.h>

namespace throng::detail {

/// Finds the lowest id whose position is not on the lattice.
template <int N>
struct FindOffLattice {
  CellOfRowIn<N> cells;

  THRONG_FUNCTION void operator()(Index row, Culprit& outside) const {
    outside.blame_if(!cells.lattice.contains(cells.site(row)), cells.block.template at<Id>(0, row));
  }
};

void check_sites(const ColumnStore& store, const AnyLattice& lattice, const std::string& pass) {
  const auto blame = [pass = &interned(pass), name = &store.name(), lattice](Culprit outside) {
    if (!outside) return;
    throw Error(fmt::format("pass {}: {} with id {} has a position outside the {} lattice", *pass,
                            *name, outside.value, lattice.size_in_words()));
  };
  with_dimensions(lattice, [&]<int N>(const LatticeOf<N>& typed) {
    start_reducing<Culprit>(store.executor(), "throng::lattice::check_sites", store.size(),
                            FindOffLattice<N>{{store, typed}})
        .check(blame);
  });
}

}  // namespace throng::detail
