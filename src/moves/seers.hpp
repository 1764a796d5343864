// The agents of a lattice as the cells around them find them.
#pragma once

#include <throng/core/permutation.hpp>
#include <throng/lattices/detail/sites.hpp>

namespace throng::detail {

/// The agent in each cell, with a margin around the lattice, so that an offset is one addition.
struct Seers {
  /// From the top: a 1, the priority, 8 bits of reach, and 8 free for a place. 0 is nobody.
  using Word = std::int64_t;

  Lattice lattice;
  Index margin;
  View<Word> words;

  THRONG_FUNCTION Index pitch() const { return lattice.width() + 2 * margin; }
  THRONG_FUNCTION Index at(Vec2i site) const {
    return (site.y + margin) * pitch() + site.x + margin;
  }

  THRONG_FUNCTION static Word word(std::uint32_t priority, Index reach) {
    return Word{1} << 48 | Word{priority} << 16 | reach << 8;
  }
  THRONG_FUNCTION static std::uint32_t priority(Word word) {
    return static_cast<std::uint32_t>(word >> 16);
  }
};

/// Writes each agent's word into its cell.
struct PostSeers {
  CellOfRow agents;
  View<const Index> reaches;
  IdShuffle priorities;
  Seers seers;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    for (Index first = chunk.begin, count = 0; first < chunk.end; first += count) {
      count = min(Traits::batch, chunk.end - first);
      Index targets[Traits::batch];
      Seers::Word words[Traits::batch];
      THRONG_VECTORISE
      for (std::int64_t i = 0; i < count; ++i) {
        targets[i] = seers.at(agents.site(first + i));
        words[i] = Seers::word(priorities(agents.block.at<Id>(0, first + i)), reaches(first + i));
      }
      for (int i = 0; i < count; ++i) atomic_store(&seers.words(targets[i]), words[i]);
    }
  }
};

/// Counts the cells that have an agent.
struct CountSeers {
  View<const Seers::Word> words;
  THRONG_FUNCTION void operator()(Index i, Tally<Index>& count) const {
    count.value += static_cast<Index>(words(i) >> 48);
  }
};

/// Copies a torus's far sides into the margin. The elements go once around it.
struct WrapMargin {
  Seers seers;

  THRONG_FUNCTION Index in_rows() const { return 2 * seers.margin * seers.pitch(); }
  THRONG_FUNCTION Index size() const {
    return in_rows() + 2 * seers.margin * seers.lattice.height();
  }

  THRONG_FUNCTION void operator()(Index i) const {
    const Index margin = seers.margin;
    const Index width = seers.lattice.width(), height = seers.lattice.height();
    const auto outside = [&](Index k, Index size) {
      return k < margin ? -1 - k : size + k - margin;
    };
    const Index beside = i - in_rows();
    const Vec2i site = beside < 0
                           ? Vec2i{i % seers.pitch() - margin, outside(i / seers.pitch(), height)}
                           : Vec2i{outside(beside % (2 * margin), width), beside / (2 * margin)};
    const Vec2i inside{(site.x % width + width) % width, (site.y % height + height) % height};
    seers.words(seers.at(site)) = seers.words(seers.at(inside));
  }
};

}  // namespace throng::detail
