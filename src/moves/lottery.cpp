#include <throng/moves/lottery.hpp>

#include <throng/core/permutation.hpp>

#include <fmt/format.h>

namespace throng {
namespace detail {

/// Selects the own cells that nobody occupies.
struct IsFreeCell {
  View<const std::uint8_t> occupied;
  Index first;
  THRONG_FUNCTION bool operator()(Index i) const { return occupied(first + i) == 0; }
};

/// Yang's sampling and permutation in one: each free cell draws a number of its own.
struct DrawLots {
  Permutation order;
  Index free_before;
  View<Index> drawn;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    for (Index begin = chunk.begin, size = 0; begin < chunk.end; begin += size) {
      size = min(Traits::batch, chunk.end - begin);
      for (Index i = begin; i < begin + size; ++i) drawn(i) = free_before + i;
      order.apply(&drawn(begin), size);
    }
  }
};

/// Selects the cells whose number is one of the newcomers'.
struct IsWinningLot {
  View<const Index> drawn;
  Index count;
  THRONG_FUNCTION bool operator()(Index i) const { return drawn(i) < count; }
};

/// Lists those cells and their numbers.
struct ListWinningLots {
  View<const Index> free, drawn;
  Index first;
  View<Index> cells, numbers;

  THRONG_FUNCTION void operator()(Index i, Index rank) const {
    cells(rank) = first + free(i);
    numbers(rank) = drawn(i);
  }
};

}  // namespace detail

Lottery::Lottery(const Executor& executor)
    : selection_(executor),
      free_(executor, "throng::lottery::free"),
      drawn_(executor, "throng::lottery::drawn"),
      cells_(executor, "throng::lottery::cells"),
      numbers_(executor, "throng::lottery::numbers") {}

void Lottery::draw(const detail::ColumnStore& store, Index count, const AnyLattice& lattice,
                   const View<const std::uint8_t>& occupied, RandomStream stream) {
  using namespace detail;
  const Executor& executor = store.executor();
  store.check_size(count);
  store.check_ids(count);
  cells_.resize(0);
  if (count == 0) return;
  const IsFreeCell is_free{occupied, lattice.first_own()};
  free_.resize_with_headroom(
      selection_.count("throng::lottery::count", lattice.own_cells(), is_free));
  selection_.for_each("throng::lottery::list", is_free, ListIndices{free_.view()});
  const Share all = executor.ranks().place(free_.size());
  if (count > all.size) {
    throw Error(fmt::format("{} new agents of {} need a cell each, and only {} are free", count,
                            store.name(), all.size));
  }
  drawn_.resize_with_headroom(free_.size());
  for_each_chunk(executor, "throng::lottery::draw", chunks_of(executor, free_.size()),
                 DrawLots{Permutation(static_cast<Index>(all.size), stream.split(1)),
                          static_cast<Index>(all.first), drawn_.view()});
  const IsWinningLot wins{drawn_.view(), count};
  cells_.resize_with_headroom(selection_.count("throng::lottery::count", drawn_.size(), wins));
  numbers_.resize_with_headroom(cells_.size());
  selection_.for_each(
      "throng::lottery::list", wins,
      ListWinningLots{free_.view(), drawn_.view(), is_free.first, cells_.view(), numbers_.view()});
}

}  // namespace throng
