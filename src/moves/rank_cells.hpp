// Ranking without a branch on any agent: the cells in sight of a batch of agents go into one
// flat list, whose keys are computed and put in order with vector instructions.
#pragma once

#include <throng/core/compact.hpp>

#include "cell_preference.hpp"

namespace throng::detail {

/// In a kernel: which cells each agent can see and choose.
struct CellsInSight {
  static constexpr int most_words = 8, most_cells = 32 * most_words;

  CellOfRow agents;
  View<const Index> reaches, counts;
  View<const std::uint32_t> open[most_words];
  int words;

  /// A bit for each of 32 offsets that leads the agent in `row` to a cell that it can choose.
  THRONG_FUNCTION std::uint32_t bits(std::int64_t row, int word) const {
    const Index seen = counts(reaches(row)) - 32 * word;
    const std::uint32_t unseen = ~0U << clamp(seen, 0, 31);
    return open[word](agents(row)) & ~(seen > 31 ? 0 : unseen);
  }
};

/// Counts the length of each chunk's lists of wishes.
struct CountCellsInSight {
  CellsInSight sight;
  View<Index> lengths;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk,
                                  Tally<std::int64_t>& total) const {
    Index length = chunk.end - chunk.begin;
    for (int word = 0; word < sight.words; ++word) {
      THRONG_VECTORISE
      for (Index row = chunk.begin; row < chunk.end; ++row)
        length += count_bits(sight.bits(row, word));
    }
    lengths(chunk.index) = length;
    total.value += length;
  }
};

/// Writes each agent's list of cells, best first. No agent sees more than `Cells`, which sizes the
/// lists on a thread's stack.
template <int Cells>
struct RankCells {
  CellsInSight sight;
  View<const float> appeal;
  View<const Index> offsets;
  RandomStream stream;
  View<const Index> chunk_starts;
  View<Index> starts, lists;

  /// A pair of an agent and an offset is the agent's place in the batch times this, plus the
  /// offset.
  static constexpr int most = CellsInSight::most_cells;

  template <int Agents>
  struct Batch {
    /// Far from full only if agents see many cells.
    static constexpr int room = Cells + 4 * (Agents - 1);
    std::uint32_t bits[Cells / 32][Agents], luck[Agents];
    Index pairs[room + 16];
    int size, longest;
  };

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    static_assert(Traits::batch <= 256);
    Batch<Traits::batch> batch;
    Index written = chunk_starts(chunk.index);
    for (Index first = chunk.begin, count = 0; first < chunk.end; first += count) {
      count = min(Traits::batch, chunk.end - first);
      look(batch, first, count);
      for (int done = 0; done < count;) {
        const Index base = written - done;
        done = list_pairs(batch, first, done, count, written);
        put_in_order(batch, first, base);
      }
    }
  }

  template <int Agents>
  THRONG_FUNCTION void look(Batch<Agents>& batch, std::int64_t first, int count) const {
    for (int word = 0; word < sight.words; ++word) {
      THRONG_VECTORISE
      for (int i = 0; i < count; ++i) batch.bits[word][i] = sight.bits(first + i, word);
    }
    THRONG_VECTORISE
    for (int i = 0; i < count; ++i)
      batch.luck[i] = luck_of(stream, sight.agents.block.at<Id>(0, first + i));
  }

  /// Takes agents from `agent` on while their pairs are sure to fit, and returns the next one.
  template <int Agents>
  THRONG_FUNCTION int list_pairs(Batch<Agents>& batch, Index first, int agent, int count,
                                 Index& written) const {
    int size = 0, longest = 0;
    Index end = written;
    for (; agent < count && size + 32 * sight.words <= Batch<Agents>::room; ++agent) {
      const int before = size;
      for (int word = 0; word < sight.words; ++word) {
        const std::uint32_t bits = batch.bits[word][agent];
        size += list_bits(bits & 0xFFFF, agent * most + 32 * word, batch.pairs + size);
        size += list_bits(bits >> 16, agent * most + 32 * word + 16, batch.pairs + size);
      }
      longest = max(longest, size - before);
      starts(first + agent) = end;
      end += size - before;
      lists(end++) = none;
    }
    batch.size = size;
    batch.longest = longest;
    written = end;
    return agent;
  }

  /// The agent is at the top of a key, so a pair moves only among those of its agent, and its place
  /// follows from comparing it with the few pairs before and after it.
  template <int Agents>
  THRONG_FUNCTION void put_in_order(const Batch<Agents>& batch, std::int64_t first,
                                    Index base) const {
    constexpr int room = Batch<Agents>::room;
    const int size = batch.size;
    Index cells[room];
    std::int64_t padded[room + 2 * Cells], places[room];
    std::int64_t* keys = padded + Cells;
    THRONG_VECTORISE
    for (int i = 0; i < size; ++i) {
      const int agent = batch.pairs[i] >> 8;
      const Vec2i offset = unpack_offset(offsets(batch.pairs[i] & 0xFF));
      const Index* xs = sight.agents.block.column<Index>(sight.agents.offset) + first;
      const Index* ys = sight.agents.block.column<Index>(sight.agents.offset + 4) + first;
      const Index cell = sight.agents.lattice.neighbour({xs[agent], ys[agent]}, offset);
      cells[i] = cell;
      keys[i] = std::int64_t{agent} << 55 | dislike_of(appeal(cell), offset, batch.luck[agent],
                                                       sight.agents.lattice.number_of(cell));
      places[i] = base + agent + i;
    }
    for (int i = 1; i < batch.longest; ++i) {
      keys[-i] = -1;
      keys[size - 1 + i] = INT64_MAX;
    }
    for (int apart = 1; apart < batch.longest; ++apart) {
      keep_iterations_apart();
      THRONG_VECTORISE
      for (int i = 0; i < size; ++i) {
        std::int64_t place = places[i];
        place = keys[i + apart] <= keys[i] ? place + 1 : place;
        places[i] = keys[i - apart] >= keys[i] ? place - 1 : place;
      }
    }
    for (int i = 0; i < size; ++i) lists(places[i]) = cells[i];
  }
};

}  // namespace throng::detail
