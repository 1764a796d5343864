// Agents that look for their one best cell, and never rank the others. An agent passes over those
// that a stronger one holds, and whoever it displaces looks again. That is deferred acceptance,
// so the result is the priority family's. It is for CPUs only.
#pragma once

#include <throng/conflict/detail/slots.hpp>
#include <throng/core/compact.hpp>
#include <throng/core/permutation.hpp>

#include "cell_preference.hpp"

#include <algorithm>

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
  void take_up(SeekerBatch<Size>& batch, const Index* rows, int size, Index* seeing) const {
    const auto rings = static_cast<int>(counts.size());

    for (int ring = 0; ring <= rings; ++ring) seeing[ring] = 0;
    for (int i = 0; i < size; ++i) ++seeing[reaches(rows[i])];
    for (int ring = rings - 1, before = 0; ring >= 0; --ring) {
      const int own = seeing[ring];
      seeing[ring] = before;
      before += own;
    }
    for (int i = 0; i < size; ++i) batch.rows[seeing[reaches(rows[i])]++] = rows[i];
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
  void look_around(SeekerBatch<Size>& batch, const Index* seeing, const Claim* holders) const {
    for (int ring = 1; ring < static_cast<int>(counts.size()); ++ring) {
      for (Index place = counts(ring - 1); place < counts(ring); ++place)
        look_at(batch, seeing[ring], unpack_offset(offsets(place)), holders);
    }
  }

  template <int Size>
  void look_at(SeekerBatch<Size>& batch, int size, Vec2i offset, const Claim* holders) const {
    const Lattice lattice = agents.lattice;
    Index cells[Size], safe[Size];
    float appeals[Size];
    std::uint32_t rivals[Size];
    // Whole vectors. The agents that fill up the last one see nothing.
    constexpr int lanes = CpuTraits::lanes;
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

  /// The strongest go first, tier by tier, since then few are displaced.
  void operator()(CpuTraits /*traits*/, Chunk chunk) const {
    constexpr int room = CpuTraits::batch, tier_bits = 3;
    SeekerBatch<2 * room> batch{};
    Index rows[2 * room], size = 0;
    for (int tier = (1 << tier_bits) - 1; tier >= 0; --tier) {
      const auto is_in_tier = [&](Index row) {
        return static_cast<int>(priorities(scan.agents.block.at<Id>(0, row)) >> (32 - tier_bits)) ==
               tier;
      };
      for_each_picked<CpuTraits>(chunk, 0, is_in_tier, [&](CpuTraits /*traits*/, Batch fresh) {
        std::copy_n(fresh.items, fresh.size, rows + size);
        for (size += fresh.size; size >= room;) size = contest(batch, rows, size);
      });
    }
    while (size > 0) size = contest(batch, rows, size);
  }

  /// Gives each agent in `rows` one try. Leaves there those who need another, and returns how many.
  template <int Size>
  Index contest(SeekerBatch<Size>& batch, Index* rows, int size) const {
    Index seeing[CellScan::most_reach + 2];

    scan.take_up(batch, rows, size, seeing);
    THRONG_VECTORISE
    for (int i = 0; i < size; ++i) batch.priorities[i] = priorities(batch.priorities[i]);
    scan.look_around(batch, seeing, holders.data());
    int losers = 0;
    for (int i = 0; i < size; ++i) {
      if (batch.cells[i] == none) continue;
      const Claim left = keep_higher(&holders(batch.cells[i]),
                                     Claim{batch.priorities[i]} << 32 | (batch.rows[i] + 1));
      rows[losers] = static_cast<Index>(left) - 1;
      losers += left != no_claim ? 1 : 0;
    }
    return losers;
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
