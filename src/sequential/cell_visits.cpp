#include <throng/sequential/detail/cell_visits.hpp>

namespace throng::detail {

/// Puts each visit on a random cell, or on that of its number.
template <bool Draws>
struct PlaceVisits {
  View<SlotPlace> places;
  Index cells;
  RandomStream stream;

  THRONG_FUNCTION void operator()(Index i) const {
    places(i).id = i;
    places(i).cell = Draws ? stream.draw(i).below(cells) : i;
  }
};

template <int N>
CellVisits<N>::CellVisits(Simulation& simulation) : visits_(simulation) {
  visits_.withdraw();
  visits_.store().never_clear();
}

template <int N>
Population<CellVisit<N>>& CellVisits<N>::on(const AnyLattice& lattice, Index draws) {
  if (draws < none) throw InputError(fmt::format("cells cannot be drawn {} times", draws));
  visits_.store().resize(0);
  visits_.store().resize(draws == none ? lattice.cells() : draws);
  drawn_among_ = draws == none ? 0 : lattice.cells();
  if (draws != none) stream_ = visits_.simulation().next_stream();
  return visits_;
}

template <int N>
SlotsOf<CellVisit<N>> CellVisits<N>::fill(SlotStore& slots) const {
  const ColumnStore& store = visits_.store();
  slots.open(store, {&store.name()}, 0);
  const View<SlotPlace> places = slots.slots<CellVisit<N>>().lists.places;
  const char* const label = "throng::sequential::visits";
  drawn_among_ > 0
      ? for_each(store.executor(), label, store.size(),
                 PlaceVisits<true>{places, drawn_among_, stream_})
      : for_each(store.executor(), label, store.size(), PlaceVisits<false>{places, 0, stream_});
  return slots.slots<CellVisit<N>>();
}

template class CellVisits<2>;
template class CellVisits<3>;

}  // namespace throng::detail
