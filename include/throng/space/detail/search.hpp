// The broad phase: from any structure, the agents that a group of seers might see, each once. It
// knows nothing of agent types or rules.
#pragma once

#include <throng/space/detail/cells.hpp>
#include <throng/space/detail/tape.hpp>
#include <throng/space/detail/tree.hpp>
#include <throng/space/structure.hpp>

namespace throng::detail {

/// The part of space that is one rank's. It includes `low`, and not `high`.
template <class Real>
struct Subdomain {
  Real low[max_dims], high[max_dims];
  /// 0 if there is only one rank.
  int dims;

  THRONG_FUNCTION bool holds(const Points<Real>& points, Index row) const {
    for (int a = 0; a < dims; ++a) {
      const Real at = points.along(a)[row];
      if (at < low[a] || at >= high[a]) return false;
    }
    return true;
  }
};

/// A built structure.
template <class Real>
struct Partition {
  /// Seers outside it are ghosts: copies of other ranks' agents, which are only there to be seen.
  Subdomain<Real> owned{};
  Structure structure = Structure::brute;
  Points<Real> seers, seen;
  /// Where they were when it was built. The broad phase goes by these.
  Points<Real> seers_then, seen_then;
  KeptLists lists;
  bool periodic = false;
  Reach<Real> reach;
  Cells cells;
  Tree<Real> tree;
};

/// Goes through the runs of stored agents that a group of up to `Lanes` seers might see.
template <class Real, int N, int Lanes>
class RunWalk {
 public:
  /// Groups the seers from `first` on, as many before `end` as lie together. Returns the first run.
  THRONG_FUNCTION Run start(const Partition<Real>& partition, Index first, Index end) {
    seers_ = min(Lanes, end - first);
    if (partition.structure == Structure::brute) {
      wraps_ = partition.periodic;
      return {0, partition.seen.size};
    }
    const bool in_tree = partition.structure == Structure::tree;
    if (!in_tree) start_in_cells(partition.cells, partition.seers_then, first);
    if (in_tree || Lanes > 1) probe_.template surround<Lanes>(partition.seers_then, first, seers_);
    if (in_tree) {
      wraps_ = probe_.reaches_boundary(partition.reach, partition.seen);
      tree_.start(partition.tree);
    }
    return {};
  }

  /// Takes a group from a tape in place of start().
  THRONG_FUNCTION bool play(Tape& tape, Index first) {
    return tape.play_group(first, seers_, wraps_);
  }

  THRONG_FUNCTION int seers() const { return seers_; }
  THRONG_FUNCTION bool wraps() const { return wraps_; }
  /// The box around the seers. A single seer in cells has none.
  THRONG_FUNCTION const Probe<Real, N>& probe() const { return probe_; }

  /// False at the end. A run may be empty. `probe` is probe(), or a copy in registers.
  THRONG_FUNCTION bool next(const Partition<Real>& partition, const Probe<Real, N>& probe,
                            Run& run) {
    if (partition.structure == Structure::grid)
      return cells_.template next<false>(partition.cells, run);
    if (partition.structure == Structure::hash)
      return cells_.template next<true>(partition.cells, run);
    if (partition.structure == Structure::brute) return false;
    const Index leaf = tree_.next(partition.tree, probe, partition.reach, wraps_);
    if (leaf != none) run = {leaf, min(leaf + Tree<Real>::fan, partition.seen.size)};
    return leaf != none;
  }

 private:
  THRONG_FUNCTION void start_in_cells(const Cells& cells, const Points<Real>& seers, Index first) {
    Index at[N][Lanes];
    Index cell[N];
    for (int a = 0; a < N; ++a) {
      const CellAxis axis = cells.axes[a];
      const Real* positions = seers.along(a) + first;
      THRONG_VECTORISE
      for (int lane = 0; lane < Lanes; ++lane) at[a][lane] = axis.cell_of(positions[lane]);
      cell[a] = at[a][0];
    }
    int together = seers_;
    const Index max_span = cells.max_span;
    THRONG_VECTORISE
    for (int lane = 0; lane < Lanes; ++lane) {
      Index apart = at[0][lane] - cell[0] > max_span ? 1 : 0;
      unroll<N - 1>([&](int a) { apart |= at[a + 1][lane] ^ cell[a + 1]; });
      together = min(together, apart != 0 ? lane : Lanes);
    }
    seers_ = together;
    wraps_ = cells_.start(cells, cell, at[0][Lanes == 1 ? 0 : together - 1]);
  }

  CellWalk<N> cells_;
  TreeWalk<Real> tree_;
  Probe<Real, N> probe_;
  int seers_;
  bool wraps_;
};

/// Lists the candidates of one group of seers after another, from any structure.
template <class Real, int N, class Traits>
class Search {
 public:
  /// For a CPU that will take each group of a chunk once, in order, and list it to the end. Groups
  /// have `most` seers, or `most_wrapping` if wraps(). With `skips_earlier`, the seers of earlier
  /// groups of the chunk are no candidates.
  THRONG_FUNCTION void open(const Partition<Real>& partition, Chunk chunk, int most,
                            int most_wrapping, bool skips_earlier) {
    most_ = most;
    most_wrapping_ = most_wrapping;
    skipped_.begin = skips_earlier ? chunk.begin : max_index;
    tape_.open(partition.lists, chunk, most + 32 * most_wrapping + (skips_earlier ? 1024 : 0));
  }

  /// Groups the seers from `first` on, as many before `end` as lie together and fit the lanes.
  THRONG_DETAIL_OUTLINED void start(const Partition<Real>& partition, Index first, Index end);

  THRONG_FUNCTION int seers() const { return walk_.seers(); }
  /// Whether offsets must be taken to the nearest image.
  THRONG_FUNCTION bool wraps() const { return walk_.wraps(); }

  /// Lists the next candidates and returns their number, which is 0 at the end.
  THRONG_DETAIL_OUTLINED int list(const Partition<Real>& partition);
  /// The same, and calls note(bits, row, place) for each 16 stored agents from a row on: those with
  /// a bit are listed from that place on.
  template <class Note>
  THRONG_FUNCTION int list(const Partition<Real>& partition, const Note& note);

  THRONG_FUNCTION const Index* candidates() const { return candidates_; }
  /// What a lane's measure of the candidate with an id must be below: here, simply `usual`.
  THRONG_FUNCTION static Real limit(Real usual, int /*lane*/, Id /*id*/) { return usual; }

 private:
  Index candidates_[Traits::candidates];
  Run run_;
  RunWalk<Real, N, Traits::lanes> walk_;
  Tape tape_;
  Run skipped_{max_index, 0};
  int most_ = Traits::lanes, most_wrapping_ = Traits::lanes;
  bool is_done_ = false;
};

template <class Real, int N, class Traits>
THRONG_DETAIL_OUTLINED void Search<Real, N, Traits>::start(const Partition<Real>& partition,
                                                           Index first, Index end) {
  if constexpr (Traits::lanes == 1) {
    run_ = walk_.start(partition, first, end);
  } else if (!walk_.play(tape_, first)) {
    skipped_.end = first;
    is_done_ = false;
    for (int most = most_; most > 0;
         most = wraps() && seers() > most_wrapping_ ? most_wrapping_ : 0)
      run_ = walk_.start(partition, first, first + min(most, end - first));
  }
}

template <class Real, int N, class Traits>
THRONG_DETAIL_OUTLINED int Search<Real, N, Traits>::list(const Partition<Real>& partition) {
  return list(partition, [](std::uint32_t /*bits*/, Index /*row*/, int /*place*/) {});
}

template <class Real, int N, class Traits>
template <class Note>
THRONG_FUNCTION int Search<Real, N, Traits>::list(const Partition<Real>& partition,
                                                  const Note& note) {
  constexpr int width = Probe<Real, N>::width;
  const Points<Real> seen = partition.seen;
  int size = 0;
  const auto take = [&](std::uint32_t bits, Index row) {
    note(bits, row, size);
    size += list_bits(bits, row, candidates_ + size);
    if constexpr (Traits::prefetch) {
      // The next groups go on from here, in more streams than the hardware follows.
      unroll<N>([&](int a) { prefetch_to_read(seen.along(a) + row + 2 * width); });
    }
  };
  Tape tape = Traits::lanes > 1 ? tape_ : Tape{};
  if (tape.plays()) {
    std::uint32_t bits = 0;
    for (Index row = 0; size + width <= Traits::candidates && tape.play(row, bits);)
      take(bits, row);
    tape_ = tape;
    return size;
  }
  if (Traits::lanes > 1 && is_done_) return 0;

  // For a single seer the probe would only repeat the exact test.
  const bool probes = Traits::lanes > 1 && partition.structure != Structure::brute;
  const Probe<Real, N> probe = walk_.probe();
  const Points<Real> then = partition.seen_then;
  const bool wraps = walk_.wraps();
  const Run skipped = Traits::lanes > 1 ? skipped_ : Run{max_index, 0};
  Run run = run_;
  while (size + width <= Traits::candidates) {  // NOLINT(bugprone-infinite-loop): take() adds
    if (run.begin >= run.end && !walk_.next(partition, probe, run)) {
      if constexpr (Traits::lanes > 1) is_done_ = true;
      tape.end_group(seers(), wraps);
      break;
    }
    Index left = run.end - run.begin, advance = width;
    if (skipped.begin < skipped.end) {
      if (run.begin >= skipped.begin && run.begin < skipped.end) {
        run.begin = skipped.end;
        continue;
      }
      if (run.begin < skipped.begin) advance = min(width, skipped.begin - run.begin);
      left = min(left, advance);
    }
    const std::uint32_t bits = probes ? probe.agents(partition.reach, wraps, then, run.begin, left)
                                      : probe.first_bits(left);
    take(bits, run.begin);
    tape.record(run.begin, bits);
    run.begin += advance;
  }
  run_ = run;
  if constexpr (Traits::lanes > 1) tape_ = tape;
  return size;
}

// For CPUs, the usual spaces are compiled once.
#ifndef THRONG_DETAIL_DEVICE_PASS
extern template class Search<float, 2, CpuTraits>;
extern template class Search<float, 3, CpuTraits>;
extern template class Search<double, 2, CpuTraits>;
extern template class Search<double, 3, CpuTraits>;
#endif

}  // namespace throng::detail
