#include <throng/io/population.hpp>

#include <throng/core/detail/warning.hpp>
#include <throng/core/error.hpp>

#include "populations.hpp"
#include "wanted_value.hpp"

#include <fmt/format.h>

namespace throng::detail {
namespace {

/// Tables have no integers of fewer than 32 bits.
template <class T>
using InTable = std::conditional_t<(sizeof(T) < 4), std::int32_t, T>;

template <class T>
void check_values(const Column& column, const Table& table, const std::vector<Id>& ids) {
  const auto& values = table.get<InTable<T>>(column.name);
  const T low = column.list_capacity > 0 ? T{0} : std::numeric_limits<T>::lowest();
  const T high = column.kind == NumberKind::boolean ? T{1}
                 : column.list_capacity > 0         ? static_cast<T>(column.list_capacity)
                 : column.name == "id"              ? static_cast<T>(max_id)
                                                    : std::numeric_limits<T>::max();
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (clamp<InTable<T>>(values[row], low, high) == values[row]) continue;
    const std::string allowed = std::is_floating_point_v<T>
                                    ? "finite, not NaN or infinite"
                                    : fmt::format("from {} to {}", +low, +high);
    throw InputError(
        fmt::format("{}, column '{}': agent {} has {}; the load pass takes only values that are {}",
                    table.where(row), column.name, ids[row], values[row], allowed));
  }
}

/// A model that counts its agents by an enum would lose sight of those with other values.
template <class T>
void check_enumerators(const Column& column, const Table& table, const std::vector<Id>& ids) {
  const ValueNames names = column.enumerators.names();
  if (names.empty()) return;
  const auto& values = table.get<InTable<T>>(column.name);
  const auto is_stray = [&](auto value) {
    return is_outside(names, static_cast<std::int64_t>(value));
  };
  const std::size_t row = std::find_if(values.begin(), values.end(), is_stray) - values.begin();
  if (row == values.size()) return;
  warn(fmt::format(
      "{}, column '{}': agent {} has {}, which is none of {}. Figures that count by this column "
      "leave out such agents, of which there are {}",
      table.where(row), column.name, ids[row], values[row], listed_names(names),
      std::count_if(values.begin(), values.end(), is_stray)));
}

template <class T>
std::vector<T> values_for(const Column& column, const Table& table) {
  if (!column.is_state() || !table.has(column.name)) {
    T standard;
    std::memcpy(&standard, &column.default_bits, sizeof(T));
    return std::vector<T>(table.rows(), standard);
  }
  const auto& values = table.get<InTable<T>>(column.name);
  return {values.begin(), values.end()};
}

}  // namespace

/// Copies a column into a table's order, straight into the host's memory.
template <class T>
struct GatherColumn {
  const T* stored;
  const Index* rows;
  InTable<T>* values;

  THRONG_FUNCTION void operator()(Index i) const { values[i] = +stored[rows[i]]; }
};

Table to_table(const ColumnStore& store) {
  const std::vector<Index> rows = store.rows_by_id();
  Table table;
  const Executor& executor = store.executor();
  for (const Column& column : store.columns()) {
    if (!column.is_state()) continue;
    with_type_of(column, [&]<class T>(T /*type*/) {
      const auto count = static_cast<Index>(rows.size());
      std::vector<InTable<T>> values(count);
      if (executor.launcher().gpu) {
        std::vector<T> stored(count);
        store.read(column, stored.data());
        for (Index i = 0; i < count; ++i) values[i] = +stored[rows[i]];
      } else {
        for_each(
            executor, "throng::table::gather", count,
            GatherColumn<T>{store.front().column<T>(column.offset), rows.data(), values.data()});
      }
      table.add(column.name, std::move(values));
    });
  }
  return table;
}

std::vector<WantedColumn> wanted_columns(const ColumnStore& store) {
  std::vector<WantedColumn> wanted;
  for (const Column& column : store.columns()) {
    if (!column.is_state()) continue;
    with_type_of(column, [&]<class T>(T /*type*/) {
      wanted.push_back({column.name, std::vector<InTable<T>>(), column.field == "pos",
                        column.enumerators.names(),
                        std::is_same_v<T, Id> && column.default_bits == no_id});
    });
  }
  return wanted;
}

static void check_columns(const ColumnStore& store, const Table& table,
                          const std::vector<Id>& ids) {
  for (const Column& column : store.columns()) {
    if (!column.is_state() || !table.has(column.name)) continue;
    with_type_of(column, [&]<class T>(T /*type*/) {
      check_values<T>(column, table, ids);
      check_enumerators<T>(column, table, ids);
    });
  }
}

/// Without its length, a list would be empty whatever its items.
static void check_list_lengths(const ColumnStore& store, const Table& table) {
  for (const Column& length : store.columns()) {
    if (length.list_capacity == 0 || !length.is_state() || table.has(length.name)) continue;
    const std::string items = length.name.substr(0, length.name.rfind("length")) + "item_";
    for (const Table::Column& given : table.columns()) {
      if (given.name.starts_with(items))
        throw InputError(fmt::format("{} has the column '{}', and so needs '{}' too",
                                     table.file().empty() ? "the table" : table.file(), given.name,
                                     length.name));
    }
  }
}

void write_rows_from(ColumnStore& store, Index first, const Table& table,
                     const std::vector<Id>& ids) {
  check_columns(store, table, ids);
  check_list_lengths(store, table);
  store.resize(first + std::ssize(ids));
  for (const Column& column : store.columns()) {
    with_type_of(column, [&]<class T>(T /*type*/) {
      store.write(column, values_for<T>(column, table).data(), first);
    });
  }
  store.write(store.columns()[0], ids.data(), first);
  for (const Id id : ids) store.note_id(id);
  store.set_next_id(static_cast<Id>(store.executor().ranks().highest(store.next_id())));
}

void assign(ColumnStore& store, const Table& table) {
  write_rows_from(store, 0, table, table.ids());
}

void write_columns(ColumnStore& store, const std::vector<Index>& rows, const Table& table,
                   const std::vector<Id>& ids) {
  check_columns(store, table, ids);
  for (const Column& column : store.columns()) {
    if (!column.is_state() || !table.has(column.name)) continue;
    with_type_of(column, [&]<class T>(T /*type*/) {
      const std::vector<T> given = values_for<T>(column, table);
      std::vector<T> all(store.size());
      store.read(column, all.data());
      for (std::size_t i = 0; i < rows.size(); ++i) all[rows[i]] = given[i];
      store.write(column, all.data());
    });
  }
}

}  // namespace throng::detail
