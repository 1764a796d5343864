// A step of backward Euler along one axis, by Thomas's algorithm. Both sweeps are written as
// weighted means, so at any time step a level field stays level, and no value leaves the range of
// the others.
#pragma once

#include <throng/core/launch.hpp>

namespace throng::detail {

/// The cells are a table of [outer][length][stride], and a line runs along the middle index.
template <class T>
struct SolveLines {
  View<T> cells;
  Index length, stride;
  /// For each place: the weight of its own value on the way forth, that of the next one on the way
  /// back, and on a torus its share of what crosses the seam.
  const T *forth, *back, *seam;
  /// Before the first cell, and after the last.
  T low, high;
  bool wraps;
  /// If not null, each value first becomes (value + gain) * kept.
  const T *kept, *gains;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    for (Index line = chunk.begin, count = 0; line < chunk.end; line += count) {
      const Index outer = line / stride, inner = line - outer * stride;
      const std::int64_t first = std::int64_t{outer} * length * stride + inner;
      if (Traits::batch > 1 && stride > 1) {
        count = min(min(chunk.end - line, stride - inner), Traits::batch);
        solve_side_by_side<Traits::batch>(first, count);
      } else if (constexpr int several = min(Traits::batch, 12);
                 kept == nullptr && chunk.end - line >= several) {
        solve_interleaved<several>(first);
        count = several;
      } else {
        solve_interleaved<1>(first);
        count = 1;
      }
    }
  }

  THRONG_FUNCTION T reacted(std::int64_t cell) const {
    return (gains != nullptr ? cells(cell) + gains[cell] : cells(cell)) * kept[cell];
  }

  /// Lines that lie next to each other are the lanes of vectors.
  template <int Most>
  THRONG_FUNCTION void solve_side_by_side(std::int64_t first, int count) const {
    const auto each = [&](Index place, const auto& work) {
      const std::int64_t start = first + std::int64_t{place} * stride;
      THRONG_VECTORISE
      for (int i = 0; i < count; ++i) work(i, start + i);
    };
    alignas(64) T means[Most];
    for (int i = 0; i < count; ++i) means[i] = low;
    for (Index place = 0; place < length; ++place) {
      const T weight = forth[place];
      const auto take = [&](int i, std::int64_t cell, T own) {
        cells(cell) = means[i] += weight * (own - means[i]);
      };
      if (kept == nullptr) {
        each(place, [&](int i, std::int64_t cell) { take(i, cell, cells(cell)); });
      } else if (gains == nullptr) {
        each(place, [&](int i, std::int64_t cell) { take(i, cell, cells(cell) * kept[cell]); });
      } else {
        each(place, [&](int i, std::int64_t cell) {
          take(i, cell, (cells(cell) + gains[cell]) * kept[cell]);
        });
      }
    }
    for (int i = 0; i < count; ++i) means[i] = high;
    sweep_back(means, each);
  }

  /// Lines that follow each other. Each value waits for the one before, so a CPU takes several.
  template <int Lines>
  THRONG_FUNCTION void solve_interleaved(std::int64_t first) const {
    const auto each = [&](Index place, const auto& work) {
      const std::int64_t start = first + std::int64_t{place} * stride;
      unroll<Lines>([&](int i) { work(i, start + std::int64_t{i} * length); });
    };
    T means[Lines];
    unroll<Lines>([&](int i) { means[i] = low; });
    for (Index place = 0; place < length; ++place) {
      const T weight = forth[place];
      each(place, [&](int i, std::int64_t cell) {
        const T own = Lines > 1 || kept == nullptr ? cells(cell) : reacted(cell);
        cells(cell) = means[i] += weight * (own - means[i]);
      });
    }
    unroll<Lines>([&](int i) { means[i] = high; });
    sweep_back(means, each);
  }

  /// The way back, and then the seam. each(place, work) calls work(i, cell) for all the lines.
  template <class Each>
  THRONG_FUNCTION void sweep_back(T* means, const Each& each) const {
    for (Index place = length - 1; place >= 0; --place) {
      const T weight = back[place];
      each(place, [&](int i, std::int64_t cell) {
        cells(cell) = means[i] = cells(cell) + weight * (means[i] - cells(cell));
      });
    }
    if (!wraps) return;
    each(length - 1, [&](int i, std::int64_t cell) { means[i] -= cells(cell); });
    for (Index place = 0; place < length; ++place) {
      const T weight = seam[place];
      each(place, [&](int i, std::int64_t cell) { cells(cell) -= weight * means[i]; });
    }
  }
};

}  // namespace throng::detail
