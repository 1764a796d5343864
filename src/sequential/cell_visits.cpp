#include <throng/sequential/detail/cell_visits.hpp>

namespace throng::detail {

/// Puts each visit on the cell of its number, or on a random one.
struct PlaceVisits {
  Columns<CellVisit> visits;
  Lattice lattice;
  RandomStream stream;
  bool draws;

  THRONG_FUNCTION void operator()(Index i) const {
    const Index drawn = stream.draw(i).below(lattice.cells());
    visits.store(i, CellVisit{lattice.site(draws ? drawn : i)}, i);
  }
};

CellVisits::CellVisits(Simulation& simulation) : visits_(simulation) { visits_.withdraw(); }

Population<CellVisit>& CellVisits::on(const Lattice& lattice, Index draws) {
  if (draws < none) throw InputError(fmt::format("cells cannot be drawn {} times", draws));
  ColumnStore& store = visits_.store();
  if (draws == none && width_ == lattice.width() && store.size() == lattice.cells()) return visits_;
  width_ = none;
  store.resize(0);
  store.resize(draws == none ? lattice.cells() : draws);
  for_each(store.executor(), "throng::sequential::visits", store.size(),
           PlaceVisits{columns_of(visits_), lattice,
                       draws == none ? RandomStream() : visits_.simulation().next_stream(),
                       draws != none});
  if (draws == none) width_ = lattice.width();
  return visits_;
}

}  // namespace throng::detail
