// The order in which an agent wants the cells that it sees.
#pragma once

#include <throng/core/hash.hpp>
#include <throng/space/detail/sites.hpp>

namespace throng::detail {

/// Whether a cell with this appeal can be chosen.
struct IsOpen {
  THRONG_FUNCTION bool operator()(float appeal) const { return appeal >= 0; }
};

inline Index pack_offset(Vec2i offset) { return offset.x * 256 + offset.y + 128; }
THRONG_FUNCTION Vec2i unpack_offset(Index both) { return {both >> 8, (both & 0xFF) - 128}; }

THRONG_FUNCTION std::uint32_t luck_of(RandomStream stream, Id id) { return stream.draw(id).high; }

/// 55 bits, and the lowest is wanted most: by appeal, then by distance, then by lot. Among equals,
/// the offset that is listed last wins.
THRONG_FUNCTION std::int64_t dislike_of(float appeal, Vec2i offset, std::uint32_t luck,
                                        Index cell_number) {
  const Index poverty = INT32_MAX - bit_cast<Index>(appeal + 0.F);
  const auto lot = static_cast<Index>(~mix(luck ^ cell_number) >> 20);
  return std::int64_t{poverty} << 24 | (dot(offset, offset) << 12 | lot);
}

}  // namespace throng::detail
