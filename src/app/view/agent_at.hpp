#pragma once

#include "app/session.hpp"
#include "io/tables/origin.hpp"
#include "io/tables/table_text.hpp"

#include <fmt/format.h>

namespace throng::detail {

/// As JSON: the step, and the fields of the agent that is drawn nearest to a point, if one is
/// within `reach`.
inline std::string agent_at(const Session& session, Vec2d point, double reach) {
  const Table table = session.table();
  if (!table.has("x"))
    throw InputError("this model's agents have no x and y, so they cannot be picked");
  const auto x = std::find_if(table.columns().begin(), table.columns().end(),
                              [](const Table::Column& column) { return column.name == "x"; });
  point += session.origin().value_or(Vec2d{});
  // An agent on a lattice fills its cell.
  if (std::holds_alternative<std::vector<Index>>(x->values)) {
    point -= Vec2d{0.5, 0.5};
    reach = max(reach, 0.71);
  }
  const std::vector<double> across = numbers_in(table, "x"), down = numbers_in(table, "y");
  std::optional<std::size_t> nearest;
  for (std::size_t row = 0; row < across.size(); ++row) {
    if (const double distance = length(Vec2d{across[row], down[row]} - point); distance < reach) {
      reach = distance;
      nearest = row;
    }
  }
  std::string fields;
  for (std::size_t i = 0; nearest && i < table.columns().size(); ++i) {
    fields += fmt::format("{}[{}, \"", i > 0 ? ", " : "", json_string(table.columns()[i].name));
    append_number(fields, table.columns()[i].values, *nearest);
    fields += "\"]";
  }
  return fmt::format(R"({{"step": {}, "fields": [{}]}})", session.steps_done(), fields);
}

}  // namespace throng::detail
