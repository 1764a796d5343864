// Where agents may share cells, the best cell depends only on where one stands and how far one
// sees. So it is found for whole rows of cells at a time, with contiguous loads, and agents look it
// up.
#pragma once

#include "cell_preference.hpp"

namespace throng::detail {

/// For each reach from 1 on and each cell: the place of the best offset plus 1, or 0 for staying.
struct BestPlaces {
  Lattice lattice;
  View<std::uint8_t> places;

  THRONG_FUNCTION std::uint8_t* at_reach(Index reach) const {
    return places.data() + std::int64_t{reach - 1} * lattice.held();
  }
};

/// Fills BestPlaces for a stretch of cells.
struct FindBestPlaces {
  BestPlaces best;
  View<const float> appeal;
  View<const Index> offsets, counts;
  RandomStream stream;

  /// The best so far for each cell: its worth, and from the top its distance squared, its lot and
  /// its place, inverted. Among equal worths the lowest wins.
  template <int Size>
  struct Stretch {
    alignas(Size > 1 ? 64 : 4) std::uint32_t lucks[Size], ties[Size];
    Index worths[Size];
  };

  /// In the order of the appeal, and `closed` for a cell that cannot be chosen.
  THRONG_FUNCTION static Index worth_of(float appeal, Index closed) {
    return IsOpen{}(appeal) ? INT32_MAX - poverty_of(appeal) : closed;
  }

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    const Lattice lattice = best.lattice;
    for (Index done = chunk.begin, size = 0; done < chunk.end; done += size) {
      const Index first = lattice.first_own() + done, number = lattice.number_of(first);
      const Vec2i site = lattice.site(first);
      size = clamp(min(chunk.end - done, lattice.width() - site.x), 1, Traits::batch);
      Stretch<Traits::batch> stretch;
      THRONG_VECTORISE
      for (int i = 0; i < size; ++i) {
        stretch.lucks[i] = luck_of(stream, number + i);
        stretch.worths[i] = worth_of(appeal(first + i), -1);
        stretch.ties[i] = 0xFF;
      }
      for (Index ring = 1; ring < static_cast<Index>(counts.size()); ++ring) {
        for (Index place = counts(ring - 1); place < counts(ring); ++place)
          look_at(stretch, site, size, place);
        std::uint8_t* out = best.at_reach(ring) + first;
        THRONG_VECTORISE
        for (int i = 0; i < size; ++i) out[i] = static_cast<std::uint8_t>(~stretch.ties[i]);
      }
    }
  }

  template <int Size>
  THRONG_FUNCTION void look_at(Stretch<Size>& stretch, Vec2i site, [[maybe_unused]] int size,
                               Index place) const {
    const Lattice& lattice = best.lattice;
    const Vec2i offset = unpack_offset(offsets(place));
    const std::uint32_t known =
        static_cast<std::uint32_t>(dot(offset, offset)) << 20 | (0xFE - place);
    // A lot for each offset out of one draw for each cell, by multiplying and shifting.
    const std::uint32_t factor = mix(static_cast<std::uint32_t>(place + 1)) | 1;
    const auto consider = [&](int i, float seen) {
      const Index worth = worth_of(seen, -2), before = stretch.worths[i];
      const std::uint32_t tie = known | (stretch.lucks[i] * factor >> 12 & 0xFFF00);
      stretch.ties[i] =
          min(stretch.ties[i] | (worth > before ? ~0U : 0), tie | (worth < before ? ~0U : 0));
      stretch.worths[i] = max(before, worth);
    };
    if constexpr (Size == 1) {
      if (const Index cell = lattice.neighbour(site, offset); cell != none)
        consider(0, appeal(cell));
    } else {
      const Index x = site.x + offset.x;
      const Index bounds[] = {0, clamp(-x, 0, size), clamp(lattice.width() - x, 0, size), size};
      // Before the lattice's side, within it, and beyond it.
      for (int piece = 0; piece < 3; ++piece) {
        const Index from = bounds[piece], to = bounds[piece + 1];
        const Index first = from < to ? lattice.neighbour({site.x + from, site.y}, offset) : none;
        if (first == none) continue;
        const std::int64_t shift = first - from;
        THRONG_VECTORISE
        for (int i = from; i < to; ++i) consider(i, appeal(shift + i));
      }
    }
  }
};

/// Moves each agent to its best cell.
struct GoToBestCells {
  CellOfRow agents;
  BestPlaces best;
  View<const Index> reaches, offsets;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    for (Index first = chunk.begin, size = 0; first < chunk.end; first += size) {
      size = min(Traits::batch, chunk.end - first);
      Index cells[Traits::batch], moves[Traits::batch];
      THRONG_VECTORISE
      for (std::int64_t i = 0; i < size; ++i) cells[i] = agents(first + i);
      for (int i = 0; i < size; ++i) {
        const Index reach = reaches(first + i),
                    place = reach > 0 ? best.at_reach(reach)[cells[i]] : 0;
        moves[i] =
            offsets(max(place - 1, 0)) * min(place, 1) + pack_offset({}) * (1 - min(place, 1));
      }
      THRONG_VECTORISE
      for (std::int64_t i = 0; i < size; ++i)
        agents.put(first + i,
                   agents.lattice.moved(agents.site(first + i), unpack_offset(moves[i])));
    }
  }
};

}  // namespace throng::detail
