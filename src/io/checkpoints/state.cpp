#include <throng/io/state.hpp>

#include <throng/io/population.hpp>

#include "io/tables/table_slices.hpp"
#include "io/text/text_file.hpp"

#include <fmt/core.h>

namespace throng::detail {
namespace {

/// With zeros in the columns that it lacks.
Table widened(const Table& table, const std::vector<Table::Column>& columns) {
  Table wide;
  for (const Table::Column& column : columns) {
    std::visit(
        [&]<class T>(const std::vector<T>& /*type*/) {
          wide.add(column.name, table.has(column.name) ? table.get<T>(column.name)
                                                       : std::vector<T>(table.rows()));
        },
        column.values);
  }
  return wide;
}

}  // namespace

const std::string& StateParts::checked(const std::string& name) {
  if (!is_identifier(name) || std::count(names_.begin(), names_.end(), name) > 0)
    throw Error(fmt::format(
        "'{}' cannot name a part of the state: it is taken, or not a plain word", name));
  names_.push_back(name);
  return name;
}

std::int64_t StateParts::agents() const {
  std::int64_t count = 0;
  for (const auto& population : populations_) count += population.second->total();
  return count;
}

std::uint64_t StateParts::hash() const {
  if (hashes_.empty())
    throw InputError(
        "a model needs a list_state() with a population, a field or an array in it, "
        "or a state_hash() of its own");
  std::uint64_t total = 0;
  for (std::size_t i = 0; i < hashes_.size(); ++i) total += (2 * i + 1) * hashes_[i]();
  return total;
}

Table StateParts::table() const {
  if (populations_.empty())
    throw InputError("this model lists no population and has no table(), so it has none to save");
  if (populations_.size() == 1) return to_table(*populations_[0].second);
  std::vector<Table> tables;
  std::vector<Table::Column> columns;
  std::vector<Index> kinds;
  for (const auto& population : populations_) {
    const Table& table = tables.emplace_back(to_table(*population.second));
    kinds.insert(kinds.end(), table.rows(), static_cast<Index>(tables.size()) - 1);
    const Table headings = table.select({});
    for (const Table::Column& column : headings.columns()) {
      if (std::none_of(columns.begin(), columns.end(),
                       [&](const Table::Column& known) { return known.name == column.name; }))
        columns.push_back(column);
    }
  }
  Table all = widened({}, columns);
  for (const Table& table : tables) all.append(widened(table, columns));
  all.add("kind", std::move(kinds));
  return sorted_by_id(all);
}

}  // namespace throng::detail
