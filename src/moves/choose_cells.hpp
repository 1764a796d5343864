// Agents that look for their one best cell, and never rank the others. An agent passes over those
// that a stronger one holds, and whoever it displaces looks again. That is deferred acceptance,
// so the result is the priority family's.
#pragma once

#include <throng/conflict/detail/slots.hpp>
#include <throng/core/compact.hpp>
#include <throng/core/permutation.hpp>

#include "cell_preference.hpp"

namespace throng::detail {

/// The agents that are looking, by falling reach, so that each ring concerns the first few.
template <int Size>
struct SeekerBatch {
  Index rows[Size], xs[Size], ys[Size];
  std::uint32_t lucks[Size], priorities[Size];
  /// The best cell so far, and the two halves of what dislike_of() says of it.
  Index cells[Size], poverties[Size], remotenesses[Size];
};

/// Finds the best cell for each agent of a batch.
struct CellScan {
  static constexpr int most_reach = 63;

  CellOfRow agents;
  View<const float> appeal;
  View<const Index> reaches, offsets, counts;
  RandomStream stream;

  /// Fills the batch with `rows`, and `seeing` with how many of them see each ring.
  template <int Size>
  THRONG_FUNCTION void take_up(SeekerBatch<Size>& batch, const Index* rows, int size,
                               Index* seeing) const {
    const auto rings = static_cast<int>(counts.size());
    if constexpr (Size == 1) {
      batch.rows[0] = rows[0];
    } else {
      for (int ring = 0; ring <= rings; ++ring) seeing[ring] = 0;
      for (int i = 0; i < size; ++i) ++seeing[reaches(rows[i])];
      for (int ring = rings - 1, before = 0; ring >= 0; --ring) {
        const int own = seeing[ring];
        seeing[ring] = before;
        before += own;
      }
      for (int i = 0; i < size; ++i) batch.rows[seeing[reaches(rows[i])]++] = rows[i];
    }
    for (int i = 0; i < size; ++i) {
      const Vec2i site = agents.site(batch.rows[i]);
      batch.xs[i] = site.x;
      batch.ys[i] = site.y;
      batch.lucks[i] = batch.priorities[i] = agents.block.at<Id>(0, batch.rows[i]);
    }
    THRONG_VECTORISE
    for (int i = 0; i < size; ++i) {
      batch.lucks[i] = luck_of(stream, batch.lucks[i]);
      batch.cells[i] = none;
      batch.poverties[i] = batch.remotenesses[i] = INT32_MAX;
    }
  }

  /// Only at the cells that would take the agent.
  template <int Size>
  THRONG_FUNCTION void look_around(SeekerBatch<Size>& batch, const Index* seeing,
                                   const Claim* holders) const {
    const Index rings = Size == 1 ? reaches(batch.rows[0]) + 1 : static_cast<Index>(counts.size());
    for (int ring = 1; ring < rings; ++ring) {
      for (Index place = counts(ring - 1); place < counts(ring); ++place)
        look_at(batch, Size == 1 ? 1 : seeing[ring], unpack_offset(offsets(place)), holders);
    }
  }

  template <int Size>
  THRONG_FUNCTION void look_at(SeekerBatch<Size>& batch, int size, Vec2i offset,
                               const Claim* holders) const {
    const Lattice lattice = agents.lattice;
    Index cells[Size], safe[Size];
    float appeals[Size];
    std::uint32_t rivals[Size];
    // Whole vectors. The agents that fill up the last one see nothing.
    constexpr int lanes = Size == 1 ? 1 : CpuTraits::lanes;
    const int padded = divide_up(size, lanes) * lanes;
    for (int first = 0; first < padded; first += lanes) {
      THRONG_VECTORISE
      for (int i = first; i < first + lanes; ++i) {
        const Index cell = lattice.neighbour({batch.xs[i], batch.ys[i]}, offset);
        cells[i] = i < size ? cell : none;
        safe[i] = max(cells[i], 0);
      }
    }
    for (std::int64_t first = 0; first < padded; first += lanes) {
      // Plain loads, which are twice as fast as gathers on many CPUs.
      unroll<lanes>([&](auto lane) {
        keep_iterations_apart();
        const Index cell = safe[first + lane];
        appeals[first + lane] = appeal(cell);
        rivals[first + lane] = static_cast<std::uint32_t>(atomic_load(holders + cell) >> 32);
      });
    }
    for (int first = 0; first < padded; first += lanes) {
      THRONG_VECTORISE
      for (int i = first; i < first + lanes; ++i) {
        const Index poverty = poverty_of(appeals[i]);
        const Index remoteness = remoteness_of(offset, batch.lucks[i], lattice.number_of(cells[i]));
        const Index takes =
            is_preferred(appeals[i], remoteness, batch.poverties[i], batch.remotenesses[i]) &
            ~(cells[i] >> 31) & (rivals[i] <= batch.priorities[i] ? -1 : 0);
        batch.cells[i] = takes != 0 ? cells[i] : batch.cells[i];
        batch.poverties[i] = takes != 0 ? poverty : batch.poverties[i];
        batch.remotenesses[i] = takes != 0 ? remoteness : batch.remotenesses[i];
      }
    }
  }
};

/// Takes a chunk of agents, and those that they displace, until each holds a cell or sees none that
/// would take it.
struct ContestCells {
  CellScan scan;
  IdShuffle priorities;
  /// For each cell the priority of its strongest claimant, and below it that one's row plus 1.
  View<Claim> holders;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    SeekerBatch<Traits::batch> batch{};
    Index rows[Traits::batch], seeing[Traits::batch == 1 ? 1 : CellScan::most_reach + 2];
    int size = 0;
    for (Index next = chunk.begin; size > 0 || next < chunk.end;) {
      while (size < Traits::batch && next < chunk.end) rows[size++] = next++;
      scan.take_up(batch, rows, size, seeing);
      THRONG_VECTORISE
      for (int i = 0; i < size; ++i) batch.priorities[i] = priorities(batch.priorities[i]);
      scan.look_around(batch, seeing, holders.data());
      int losers = 0;
      for (int i = 0; i < size; ++i) {
        if (batch.cells[i] == none) continue;
        const Claim left =
            claim(batch.cells[i], Claim{batch.priorities[i]} << 32 | (batch.rows[i] + 1));
        rows[losers] = static_cast<Index>(left) - 1;
        losers += left != no_claim ? 1 : 0;
      }
      size = losers;
    }
  }

  /// Returns the claim that is left without the cell, if any.
  THRONG_FUNCTION Claim claim(Index cell, Claim mine) const {
    Claim expected = 0, found = atomic_load(&holders(cell));
    do {
      expected = found;
      found = Kokkos::atomic_compare_exchange(&holders(cell), expected, max(expected, mine));
    } while (found != expected);
    return min(found, mine);
  }
};

/// Moves the holder of each cell there.
struct MoveHolders {
  CellOfRow agents;
  View<const Claim> holders;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk, Tally<Index>& moved) const {
    for_each_picked<Traits>(chunk, 0, IsNonZero<Claim>{holders},
                            [&](Traits /*traits*/, Batch held) {
                              for (int i = 0; i < held.size; ++i)
                                agents.put(static_cast<Index>(holders(held.items[i])) - 1,
                                           agents.lattice.site(held.items[i]));
                              moved.value += held.size;
                            });
  }
};

}  // namespace throng::detail
