#pragma once

#include <throng/throng.hpp>

#include "support/support.hpp"

namespace throng::test {

inline MapLegend room_legend() {
  return {{'.', 0, {255, 255, 255}}, {'#', 1, {0, 0, 0}}, {'E', 2, {0, 255, 0}}};
}

inline std::string rows_of(const MapFile& map) {
  std::string text;
  for (Index cell = 0; cell < std::ssize(map.values); ++cell)
    text += fmt::format("{}{}", map.values[cell], (cell + 1) % map.width == 0 ? '/' : ' ');
  return text;
}

}  // namespace throng::test
