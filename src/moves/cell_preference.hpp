// The order in which an agent wants the cells that it sees.
#pragma once

#include <throng/core/hash.hpp>
#include <throng/lattices/detail/sites.hpp>

namespace throng::detail {

/// A shape that looks along the axes. In three dimensions it also has the cells between y and z.
struct Axes {
  Index reach;
  THRONG_FUNCTION Index reach_in_row(Index dy) const { return dy == 0 ? reach : 0; }
};

/// Whether a cell with this appeal can be chosen.
struct IsOpen {
  THRONG_FUNCTION bool operator()(float appeal) const { return appeal >= 0; }
};

THRONG_FUNCTION Index pack_offset(Vec2i offset) { return offset.x * 256 + offset.y + 128; }
THRONG_FUNCTION Vec2i unpack_offset(Index both) { return {both >> 8, (both & 0xFF) - 128}; }

THRONG_FUNCTION std::uint32_t luck_of(RandomStream stream, Id id) { return stream.draw(id).high; }

THRONG_FUNCTION Index poverty_of(float appeal) {
  return INT32_MAX - (bit_cast<Index>(appeal) & INT32_MAX);
}

/// 24 bits: the distance squared, then a lot.
THRONG_FUNCTION Index remoteness_of(Vec2i offset, std::uint32_t luck, Index cell_number) {
  return dot(offset, offset) << 12 | static_cast<Index>(~mix(luck ^ cell_number) >> 20);
}

/// All bits if a cell can be chosen, and is wanted at least as much as the best so far; else 0.
THRONG_FUNCTION Index is_preferred(float appeal, Index remoteness, Index best_poverty,
                                   Index best_remoteness) {
  const Index bar = remoteness <= best_remoteness ? best_poverty : best_poverty - 1;
  return (poverty_of(appeal) <= bar ? -1 : 0) & (IsOpen{}(appeal) ? -1 : 0);
}

/// 55 bits, and the lowest is wanted most: by appeal, then by distance, then by lot. Among equals,
/// the offset that is listed last wins.
THRONG_FUNCTION std::int64_t dislike_of(float appeal, Vec2i offset, std::uint32_t luck,
                                        Index cell_number) {
  return std::int64_t{poverty_of(appeal)} << 24 | remoteness_of(offset, luck, cell_number);
}

/// Leaves the higher of `*held` and `word` there, atomically, and returns the lower.
THRONG_FUNCTION std::uint64_t keep_higher(std::uint64_t* held, std::uint64_t word) {
  std::uint64_t expected = 0, found = atomic_load(held);
  do {
    expected = found;
    found = Kokkos::atomic_compare_exchange(held, expected, max(expected, word));
  } while (found != expected);
  return min(found, word);
}

}  // namespace throng::detail
