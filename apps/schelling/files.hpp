// The city as a table and as a picture.
#pragma once

#include "rules.hpp"

#include <algorithm>

namespace schelling {

inline Table read_agents(const Input& input, const Lattice& lattice) {
  return input.read({optional_column<Id>("id"), required_column<Index>("x"),
                     required_column<Index>("y"), optional_column<Index>("group")},
                    lattice);
}

/// Without a group column, agents alternate by id, as generated ones do.
inline std::vector<Resident> city_from(const Table& table, const Lattice& lattice) {
  const std::vector<Id> ids = table.ids();
  const auto& xs = table.get<Index>("x");
  const auto& ys = table.get<Index>("y");
  const auto* groups = table.has("group") ? &table.get<Index>("group") : nullptr;
  std::vector<Resident> city(lattice.held(), nobody);
  for (std::size_t row = 0; row < ids.size(); ++row) {
    const auto refuse = [&](const std::string& cause) {
      return InputError(fmt::format("{}: agent {} {}", table.where(row), ids[row], cause));
    };
    const Vec2i site{xs[row], ys[row]};
    const Index group = groups != nullptr ? (*groups)[row] : static_cast<Index>(ids[row] % 2);
    if (ids[row] > highest_id)
      throw refuse(fmt::format("has an id over the limit of {}", highest_id));
    if (group != 0 && group != 1)
      throw refuse(fmt::format("has {} in column 'group'; it must be 0 or 1", group));
    if (!lattice.contains(site)) {
      throw refuse(fmt::format("is at x = {}, y = {}, outside 0 to {}; check --size", site.x,
                               site.y, lattice.width() - 1));
    }
    Resident& cell = city[lattice.cell(site)];
    if (cell != nobody) {
      throw refuse(
          fmt::format("is on the same cell ({}, {}) as agent {}", site.x, site.y, id_of(cell)));
    }
    cell = resident(ids[row], group);
  }
  return city;
}

inline Table table_of(const std::vector<Resident>& city, const Lattice& lattice) {
  std::vector<std::pair<Resident, Index>> agents;
  for (Index cell = lattice.first_own(); cell < lattice.end_own(); ++cell) {
    if (city[cell] != nobody) agents.emplace_back(city[cell], cell);
  }
  std::sort(agents.begin(), agents.end());
  Table table;
  const auto add = [&](const char* name, auto value_of) {
    std::vector<decltype(value_of(agents[0]))> values(agents.size());
    std::transform(agents.begin(), agents.end(), values.begin(), value_of);
    table.add(name, std::move(values));
  };
  add("id", [](auto agent) { return id_of(agent.first); });
  add("x", [&](auto agent) { return lattice.site(agent.second).x; });
  add("y", [&](auto agent) { return lattice.site(agent.second).y; });
  add("group", [](auto agent) { return static_cast<Index>(group_of(agent.first)); });
  return table;
}

THRONG_FUNCTION Colour colour_of(Resident who) {
  if (who == nobody) return {245, 243, 238};
  return group_of(who) == 0 ? Colour{0, 114, 178} : Colour{230, 130, 0};
}

THRONG_FUNCTION Colour cell_colour(Index cell, View<const Resident> city) {
  return colour_of(city(cell));
}

/// A pixel for each cell.
inline Image picture_of(const std::vector<Resident>& city, const Lattice& lattice) {
  Image image{lattice.width(), lattice.height(), std::vector<Colour>(city.size())};
  std::transform(city.begin(), city.end(), image.pixels.begin(),
                 [](Resident who) { return colour_of(who); });
  return image;
}

}  // namespace schelling
