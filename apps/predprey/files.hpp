// Both species in one table, in which the column `kind` is 0 for prey and 1 for predators.
#pragma once

#include "rules.hpp"

namespace predprey {

enum class Kind { prey, predators };

inline void load(const Input& input, Population<Prey>& prey, Population<Predator>& predators) {
  std::vector<WantedColumn> wanted = wanted_columns(prey);
  wanted.push_back(optional_column<Kind>("kind"));
  Table table = input.read(wanted);
  // The species share one series of ids, so missing ones are numbered before the table is split.
  std::vector<Id> ids = table.ids();
  if (!table.has("id")) table.add("id", std::move(ids));
  std::vector<std::size_t> rows[2];
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const Index kind = table.has("kind") ? table.get<Index>("kind")[row] : 0;
    if (kind != 0 && kind != 1) {
      throw InputError(fmt::format("{}, column 'kind': {} is neither 0 (prey) nor 1 (predator)",
                                   table.where(row), kind));
    }
    for (const char* column : {"vx", "vy"}) {
      if (!table.has(column) || std::abs(table.get<float>(column)[row]) <= 2) continue;
      throw InputError(fmt::format("{}, column '{}': a heading is a vector of length 1",
                                   table.where(row), column));
    }
    rows[kind].push_back(row);
  }
  assign(prey, table.select(rows[0]));
  assign(predators, table.select(rows[1]));
}

}  // namespace predprey
