// Deferred acceptance from the other side, for a crowded lattice. Each open cell offers itself to
// the strongest agent that sees it, and if it is declined, to the next; an agent keeps its best
// offer. All cells rank agents alike, so there is one stable matching, and it is the priority
// family's. But the many agents that get nothing never rank a cell.
#pragma once

#include <throng/core/compact.hpp>

#include "cell_preference.hpp"
#include "seers.hpp"

namespace throng::detail {

/// Selects the cells that can be chosen.
struct IsOpenCell {
  View<const float> appeal;
  THRONG_FUNCTION bool operator()(Index cell) const { return IsOpen{}(appeal(cell)); }
};

/// What an agent thinks of a cell, over the place of its offset. Higher is better; 0 is none.
using Offer = std::uint64_t;

/// A GPU's thread takes several cells, so that it has the next to go on with while others search.
inline Chunks offer_chunks(const Executor& executor, Index cells) {
  return {cells, max(executor.launcher().chunk, 16)};
}

/// Takes a chunk of open cells from agent to agent, until each is kept or has no agent left.
struct OfferCells {
  Seers seers;
  View<const float> appeal;
  View<const Index> offsets;
  IdShuffle priorities;
  RandomStream stream;
  /// The best offer so far to the agent in each cell.
  View<Offer> offers;

  /// The cells that look for an agent, each among those whose word is below its limit.
  template <int Size>
  struct CellBatch {
    alignas(Size > 1 ? 64 : 8) Seers::Word limits[Size], chosen[Size];
    Offer offered[Size];
    Index cells[Size], origins[Size];
    int size = 0;
  };

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    CellBatch<2 * Traits::batch> batch;
    for (Index next = chunk.begin; batch.size > 0 || next < chunk.end;) {
      while (batch.size < Traits::batch && next < chunk.end) {
        const Index end = next + min(Traits::batch, chunk.end - next);
        take_up<Traits>(batch, next, end);
        next = end;
      }
      choose_agents<Traits>(batch);
      word_offers(batch);
      make_offers(batch);
      keep_declined(batch);
    }
  }

  template <class Traits, int Size>
  THRONG_FUNCTION void take_up(CellBatch<Size>& batch, Index begin, Index end) const {
    Index open[Traits::batch];
    const int count = pick(begin, end, IsOpenCell{appeal}, open);
    for (int i = 0; i < count; ++i) {
      batch.cells[batch.size + i] = open[i];
      batch.limits[batch.size + i] = INT64_MAX;
    }
    batch.size += count;
  }

  template <class Traits, int Size>
  THRONG_FUNCTION void choose_agents(CellBatch<Size>& batch) const {
    constexpr int lanes = Traits::lanes;
    const int size = divide_up(batch.size, lanes) * lanes;
    for (int i = batch.size; i < size; ++i) {
      batch.cells[i] = batch.cells[0];
      batch.limits[i] = 0;
    }
    Index centres[Size];
    THRONG_VECTORISE
    for (int i = 0; i < size; ++i) {
      centres[i] = seers.at(seers.lattice.site(batch.cells[i]));
      batch.chosen[i] = 0;
    }
    for (int place = 0; place < static_cast<int>(offsets.size()); ++place) {
      const Vec2i offset = unpack_offset(offsets(place));
      const Seers::Word* behind = seers.words.data() - (offset.y * seers.pitch() + offset.x);
      const Seers::Word needed = max(max(offset.x, -offset.x), max(offset.y, -offset.y)) << 8;
      // Plain loads, which are twice as fast as gathers on many CPUs.
      Seers::Word words[Size];
      for (std::int64_t group = 0; group < size; group += lanes) {
        unroll<lanes>([&](auto lane) {
          keep_iterations_apart();
          words[group + lane] = behind[centres[group + lane]];
        });
      }
      THRONG_VECTORISE
      for (int i = 0; i < size; ++i) {
        const Seers::Word word = words[i];
        const Seers::Word sees = (word & 0xFF00) >= needed ? word | place : 0;
        batch.chosen[i] = max(batch.chosen[i], word < batch.limits[i] ? sees : 0);
      }
    }
  }

  template <int Size>
  THRONG_FUNCTION void word_offers(CellBatch<Size>& batch) const {
    const int size = batch.size;
    THRONG_VECTORISE
    for (int i = 0; i < size; ++i) {
      const auto place = static_cast<Index>(batch.chosen[i] & 0xFF);
      const Vec2i offset = unpack_offset(offsets(place));
      const Index cell = batch.cells[i];
      const Id id = priorities.inverse(Seers::priority(batch.chosen[i]));
      const std::int64_t dislike = dislike_of(appeal(cell), offset, luck_of(stream, id), cell);
      batch.origins[i] =
          max(0, seers.lattice.neighbour(seers.lattice.site(cell), Vec2i{} - offset));
      batch.offered[i] =
          (~static_cast<Offer>(dislike) << 8 | place) & -static_cast<Offer>(batch.chosen[i] >> 48);
    }
  }

  /// Replaces each offer by the one that the agent declines for it, if any.
  template <int Size>
  THRONG_FUNCTION void make_offers(CellBatch<Size>& batch) const {
    // Which offers are better is a coin toss, so that is found out without a branch.
    Offer held[Size];
    for (int i = 0, size = batch.size; i < size; ++i)
      held[i] = atomic_load(&offers(batch.origins[i]));
    Index better[Size];
    const int count = pick(
        0, batch.size, [&](int i) { return batch.offered[i] > held[i]; }, better);
    for (int k = 0; k < count; ++k) {
      const int i = better[k];
      batch.offered[i] = keep_higher(&offers(batch.origins[i]), batch.offered[i]);
    }
  }

  template <int Size>
  THRONG_FUNCTION void keep_declined(CellBatch<Size>& batch) const {
    Index declined[Size];
    const int count = pick(
        0, batch.size, [&](int i) { return batch.offered[i] != 0; }, declined);
    THRONG_VECTORISE
    for (int i = 0; i < count; ++i) {
      const Index from = declined[i];
      const Vec2i offset = unpack_offset(offsets(static_cast<Index>(batch.offered[from] & 0xFF)));
      batch.cells[i] = seers.lattice.neighbour(seers.lattice.site(batch.origins[from]), offset);
      batch.limits[i] = batch.chosen[from] & ~Seers::Word{0xFFFF};
    }
    batch.size = count;
  }
};

/// Moves each agent to the cell of its best offer.
struct AcceptOffers {
  CellOfRow agents;
  View<const Offer> offers;
  View<const Index> offsets;

  THRONG_FUNCTION void operator()(Index row, Tally<Index>& moved) const {
    const Vec2i from = agents.site(row);
    const Offer offer = offers(agents.lattice.cell(from));
    const Vec2i offset = unpack_offset(offsets(static_cast<Index>(offer & 0xFF)));
    const auto moves = static_cast<Index>(offer >> 63);
    agents.put(row, agents.lattice.moved(from, {offset.x * moves, offset.y * moves}));
    moved.value += moves;
  }
};

}  // namespace throng::detail
