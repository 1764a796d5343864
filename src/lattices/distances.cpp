// Cells whose distance has fallen lower their neighbours', wave by wave. That ends at the same
// numbers in any order, since rounding keeps sums in order.
#include <throng/lattices/distances.hpp>

namespace throng::detail {

/// Lowers the neighbours of a wave's cells, and lists those that it has lowered.
struct LowerNeighbours {
  Lattice lattice;
  float straight, diagonal;
  /// As their bits, which order like them.
  View<std::int32_t> distances;
  /// Empty for all cells.
  View<const Index> wave;
  View<Index> next, listed_in, count;
  Index round;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk, Tally<Index>& lowered) const {
    for (Index i = chunk.begin; i < chunk.end; ++i) {
      const Index cell = wave.size() == 0 ? i : wave(i);
      const auto here = bit_cast<float>(atomic_load(&distances(cell)));
      if (!(here >= 0 && here < infinity<float>)) continue;
      const Vec2i site = lattice.site(cell);
      for (int way = 0; way < 9; ++way) {
        const Vec2i offset{way % 3 - 1, way / 3 - 1};
        const Index to = lattice.neighbour(site, offset);
        if (to == none || !lattice.owns(to)) continue;
        const bool is_diagonal = offset.x != 0 && offset.y != 0;
        const auto through = bit_cast<std::int32_t>(here + (is_diagonal ? diagonal : straight));
        if (through >= atomic_load(&distances(to))) continue;
        if (is_diagonal && (is_wall(site, {offset.x, 0}) || is_wall(site, {0, offset.y}))) continue;
        if (Kokkos::atomic_fetch_min(&distances(to), through) <= through ||
            Kokkos::atomic_fetch_max(&listed_in(to), round) == round)
          continue;
        next(Kokkos::atomic_fetch_add(&count(0), 1)) = to;
        ++lowered.value;
      }
    }
  }

  THRONG_FUNCTION bool is_wall(Vec2i site, Vec2i offset) const {
    return atomic_load(&distances(lattice.neighbour(site, offset))) < 0;
  }
};

/// A cell after the search.
struct FinalDistance {
  View<const float> distances;

  THRONG_FUNCTION float operator()(Index cell) const {
    return distances(cell) < 0 ? infinity<float> : distances(cell);
  }
};

void spread_distances(Field<float>& distances, float cell_size) {
  const Executor& executor = distances.executor();
  const Lattice& lattice = distances.lattice();
  require_reach(lattice, executor, 1);
  Array<Index> wave(executor, "throng::distances::wave", lattice.held()),
      next(executor, "throng::distances::wave", lattice.held());
  Array<Index> listed_in(executor, "throng::distances::rounds", lattice.held()),
      count(executor, "throng::distances::count", 1);
  listed_in.fill(0);
  const View<std::int32_t> bits(reinterpret_cast<std::int32_t*>(distances.view().data()),
                                lattice.held());
  Index round = 0;
  const auto spread_from = [&](Index cells, bool from_all) {
    count.fill(0);
    const LowerNeighbours kernel{lattice,
                                 cell_size,
                                 cell_size * 1.41421356F,
                                 bits,
                                 from_all ? View<const Index>() : wave.view(),
                                 next.view(),
                                 listed_in.view(),
                                 count.view(),
                                 ++round};
    const Index lowered = reduce_chunks<Tally<Index>>(executor, "throng::distances::lower",
                                                      chunks_of(executor, cells), kernel)
                              .value;
    std::swap(wave, next);
    return lowered;
  };
  // Under MPI, again whenever a way may have come in from another rank's band.
  for (bool again = true; again;) {
    distances.share();
    Index lowered = spread_from(lattice.held(), true);
    again = executor.ranks().several() && executor.ranks().sum(lowered) > 0;
    while (lowered > 0) lowered = spread_from(lowered, false);
  }
  distances.generate(FinalDistance{distances.view()});
  distances.share();
}

}  // namespace throng::detail
