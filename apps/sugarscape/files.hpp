// Checking loaded agents, and drawing the world.
#pragma once

#include "rules.hpp"

namespace sugarscape {

inline constexpr Index most_metabolism = 1000;

/// Returns the cells that nobody else may enter. Columns that the table lacks take defaults that
/// need no check.
inline std::vector<std::uint8_t> check_citizens(const Table& table, const Lattice& lattice,
                                                bool shared = false) {
  const std::vector<Id> ids = table.ids();
  const auto require = [&](const char* column, Index low, Index high, const char* hint = "") {
    if (!table.has(column)) return;
    const auto& values = table.get<Index>(column);
    for (std::size_t row = 0; row < ids.size(); ++row) {
      if (values[row] >= low && values[row] <= high) continue;
      throw InputError(fmt::format("{}, column '{}': agent {} has {}; it must be from {} to {}{}",
                                   table.where(row), column, ids[row], values[row], low, high,
                                   hint));
    }
  };
  require("x", 0, lattice.width() - 1, "; check --width");
  require("y", 0, lattice.height() - 1, "; check --height");
  require("sugar", 0, most_wealth);
  require("metabolism", 0, most_metabolism);
  require("sex", 0, 1);
  for (const char* column : {"endowment", "vision", "age", "lifespan"}) require(column, 0, 30000);

  std::vector<std::uint8_t> occupied(lattice.held());
  if (shared) return occupied;
  const auto& xs = table.get<Index>("x");
  const auto& ys = table.get<Index>("y");
  for (std::size_t row = 0; row < ids.size(); ++row) {
    if (std::exchange(occupied[lattice.cell({xs[row], ys[row]})], 1) == 0) continue;
    throw InputError(fmt::format("{}: agent {} is on the same cell ({}, {}) as an earlier one",
                                 table.where(row), ids[row], xs[row], ys[row]));
  }
  return occupied;
}

THRONG_FUNCTION Colour ground_colour(Index cell, View<const std::uint8_t> sugar,
                                     View<const float> pollution) {
  const Colour clean =
      blend({250, 246, 236}, {250, 190, 30}, static_cast<float>(sugar(cell)) / most_sugar_in_cell);
  return blend(clean, {90, 95, 110}, pollution(cell) / (pollution(cell) + 200));
}

}  // namespace sugarscape
