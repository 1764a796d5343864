#include "populations.hpp"

#include "table_slices.hpp"

#include <fmt/format.h>

#include <numeric>

namespace throng::detail {
namespace {

/// A column of `table` as numbers of another type, or zeros if there is no such column.
Table::Values values_as(const Table& table, const WantedColumn& wanted) {
  Table::Values result = wanted.type;
  const auto convert = [&]<class To, class From>(std::vector<To>& to,
                                                 const std::vector<From>& from) {
    for (std::size_t row = 0; row < from.size(); ++row) {
      const long double value = from[row];
      if (std::is_integral_v<To> &&
          !(value == std::floor(value) && value >= std::numeric_limits<To>::lowest() &&
            value <= std::numeric_limits<To>::max()))
        throw InputError(fmt::format("{}, column '{}': {} does not fit this kind's whole numbers",
                                     table.where(row), wanted.name, from[row]));
      to[row] = static_cast<To>(from[row]);
    }
  };
  std::visit([&](auto& to) { to.resize(table.rows()); }, result);
  for (const Table::Column& column : table.columns()) {
    if (column.name == wanted.name) std::visit(convert, result, column.values);
  }
  return result;
}

void check_apart(const Table& one, const Table& other) {
  if (!one.has("id")) return;
  std::vector<Id> taken = one.get<Id>("id");
  std::sort(taken.begin(), taken.end());
  const std::vector<Id>& ids = other.get<Id>("id");
  for (std::size_t row = 0; row < ids.size(); ++row) {
    if (std::binary_search(taken.begin(), taken.end(), ids[row]))
      throw InputError(
          fmt::format("{}, column 'id': {} has the id {} too, and the two share their ids",
                      other.where(row), one.file(), ids[row]));
  }
}

}  // namespace

std::string kind_column(const std::vector<ColumnStore*>& stores) {
  const auto has_own = [](const ColumnStore* store) { return store->find("kind") != nullptr; };
  return std::any_of(stores.begin(), stores.end(), has_own) ? "population" : "kind";
}

std::vector<WantedColumn> wanted_columns(const std::vector<ColumnStore*>& stores) {
  std::vector<WantedColumn> all;
  for (const ColumnStore* store : stores) {
    for (const WantedColumn& own : wanted_columns(*store)) {
      const auto known = std::find_if(
          all.begin(), all.end(), [&](const WantedColumn& each) { return each.name == own.name; });
      if (known == all.end()) {
        all.push_back(own);
        continue;
      }
      // A word or an empty cell must mean the same to all.
      if (known->names != own.names) known->names.clear();
      known->is_reference = known->is_reference && own.is_reference;
      if (known->type.index() != own.type.index()) {
        // The first four types of a column are integers.
        const bool whole = known->type.index() < 4 && own.type.index() < 4;
        known->type = whole ? Table::Values(std::vector<std::int64_t>()) : std::vector<double>();
      }
    }
  }
  if (stores.size() > 1) all.push_back(required_column<Index>(kind_column(stores)));
  return all;
}

Table to_table(const std::vector<ColumnStore*>& stores) {
  if (stores.size() == 1) return to_table(*stores[0]);
  const std::vector<WantedColumn> columns = wanted_columns(stores);
  Table all;
  for (const WantedColumn& column : columns) all.add(column.name, column.type);
  for (Index kind = 0; kind < std::ssize(stores); ++kind) {
    Table own = to_table(*stores[kind]), wide;
    own.add(columns.back().name, std::vector<Index>(own.rows(), kind));
    for (const WantedColumn& column : columns) wide.add(column.name, values_as(own, column));
    all.append(wide);
  }
  return sorted_by_id(all);
}

void assign(const std::vector<ColumnStore*>& stores, const Table& table) {
  for (ColumnStore* store : stores) store->set_next_id(0);
  if (stores.size() == 1) return assign(*stores[0], table);
  const std::string name = kind_column(stores);
  Table named = table;
  if (!named.has("id")) named.add("id", table.ids());
  std::vector<std::vector<std::size_t>> rows(stores.size());
  for (std::size_t row = 0; row < table.rows(); ++row) {
    const Index kind = table.get<Index>(name)[row];
    if (kind < 0 || kind >= std::ssize(stores))
      throw InputError(fmt::format("{}, column '{}': {} is no population's number, from 0 to {}",
                                   table.where(row), name, kind, stores.size() - 1));
    rows[kind].push_back(row);
  }
  for (std::size_t kind = 0; kind < stores.size(); ++kind) {
    // Populations that share their ids may not repeat each other's.
    std::vector<std::size_t> of_kin;
    for (std::size_t other = 0; other <= kind; ++other) {
      if (stores[other]->shares_ids_with(*stores[kind]))
        of_kin.insert(of_kin.end(), rows[other].begin(), rows[other].end());
    }
    if (of_kin.size() > rows[kind].size()) named.select(of_kin).ids();
    const Table wide = named.select(rows[kind]);
    Table own;
    for (const WantedColumn& column : wanted_columns(*stores[kind])) {
      if (wide.has(column.name)) own.add(column.name, values_as(wide, column));
    }
    own.set_origin(wide.file(), wide.lines());
    assign(*stores[kind], own);
  }
}

void assign(const std::vector<ColumnStore*>& stores, const std::vector<Table>& tables) {
  for (ColumnStore* store : stores) store->set_next_id(0);
  for (std::size_t kind = 0; kind < stores.size(); ++kind) {
    if (!tables[kind].has("id")) continue;
    for (std::size_t kin = 0; kin < kind; ++kin) {
      if (stores[kin]->shares_ids_with(*stores[kind])) check_apart(tables[kin], tables[kind]);
    }
    assign(*stores[kind], tables[kind]);
  }
  for (std::size_t kind = 0; kind < stores.size(); ++kind) {
    if (tables[kind].has("id")) continue;
    std::vector<Id> ids(tables[kind].rows());
    stores[kind]->check_ids(std::ssize(ids));
    std::iota(ids.begin(), ids.end(), stores[kind]->next_id());
    write_rows_from(*stores[kind], 0, tables[kind], ids);
  }
}

}  // namespace throng::detail
