#include <throng/io/table.hpp>

#include <throng/core/error.hpp>

#include "io/text/input_record.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace throng {
namespace {

std::size_t length_of(const Table::Values& values) {
  return std::visit([](const auto& column) { return column.size(); }, values);
}

}  // namespace

void Table::add(std::string name, Values values) {
  if (has(name)) throw Error(fmt::format("the table already has a column '{}'", name));
  if (!columns_.empty() && length_of(values) != rows()) {
    throw Error(
        fmt::format("column '{}' has {} rows, and the table {}", name, length_of(values), rows()));
  }
  columns_.push_back({std::move(name), std::move(values)});
}

void Table::append(const Table& more) {
  const auto alike = [](const Column& a, const Column& b) {
    return a.name == b.name && a.values.index() == b.values.index();
  };
  if (!std::equal(columns_.begin(), columns_.end(), more.columns_.begin(), more.columns_.end(),
                  alike))
    throw Error("only a table with the same columns can be appended");
  for (Column& column : columns_) {
    std::visit(
        [&]<class T>(std::vector<T>& values) {
          const std::vector<T>& added = more.get<T>(column.name);
          values.insert(values.end(), added.begin(), added.end());
        },
        column.values);
  }
}

Table Table::select(const std::vector<std::size_t>& rows) const {
  const auto picked = [&]<class T>(const std::vector<T>& values) {
    std::vector<T> kept(rows.size());
    std::transform(rows.begin(), rows.end(), kept.begin(),
                   [&](auto row) { return values.at(row); });
    return kept;
  };
  Table selected;
  for (const Column& column : columns_)
    std::visit([&](const auto& values) { selected.add(column.name, picked(values)); },
               column.values);
  if (lines_.size() == this->rows()) selected.set_origin(file_, picked(lines_));
  return selected;
}

std::size_t Table::rows() const { return columns_.empty() ? 0 : length_of(columns_[0].values); }

bool Table::has(std::string_view name) const {
  return std::any_of(columns_.begin(), columns_.end(),
                     [&](const Column& column) { return column.name == name; });
}

const Table::Values& Table::values_of(std::string_view name) const {
  for (const Column& column : columns_) {
    if (column.name == name) return column.values;
  }
  throw Error(fmt::format("the table has no column '{}'", name));
}

void Table::refuse_type(std::string_view name) {
  throw Error(fmt::format("column '{}' holds another type than the one asked for", name));
}

std::vector<std::uint32_t> Table::ids() const {
  std::vector<std::uint32_t> order(rows());
  std::iota(order.begin(), order.end(), 0);
  if (!has("id")) return order;
  const auto& ids = get<std::uint32_t>("id");
  if (!std::is_sorted(ids.begin(), ids.end())) {
    std::stable_sort(order.begin(), order.end(), [&](auto a, auto b) { return ids[a] < ids[b]; });
  }
  const auto twin = std::adjacent_find(order.begin(), order.end(),
                                       [&](auto a, auto b) { return ids[a] == ids[b]; });
  if (twin != order.end()) {
    throw InputError(fmt::format("{}, column 'id': duplicate id {}, first used at {}",
                                 where(twin[1]), ids[*twin], where(*twin)));
  }
  return ids;
}

void Table::set_origin(std::string file, std::vector<std::uint32_t> lines) {
  file_ = std::move(file);
  lines_ = std::move(lines);
}

std::string Table::where(std::size_t row) const {
  if (row >= lines_.size()) return fmt::format("row {}", row);
  return fmt::format("{}, {} {}", file_, detail::is_given(file_) ? "row" : "line", lines_[row]);
}

}  // namespace throng
