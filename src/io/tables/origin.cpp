#include "origin.hpp"

#include <throng/core/detail/warning.hpp>
#include <throng/core/error.hpp>

#include "io/text/numbers.hpp"
#include "io/text/text_file.hpp"
#include "table_text.hpp"

#include <fmt/format.h>

namespace throng::detail {
namespace {

/// 0 for x, 1 for y, else `none`.
int axis_named(const std::string& column) { return column == "x" ? 0 : column == "y" ? 1 : none; }

/// The range of a column's finite numbers, and the sizes of those that are not 0.
struct ValueSpan {
  double low = INFINITY, high = -INFINITY, sizes = 0, count = 0;

  void join(const ValueSpan& other) {
    *this = {min(low, other.low), max(high, other.high), sizes + other.sizes, count + other.count};
  }
};

ValueSpan value_span_of(const Table& table, const std::string& column, const Ranks& ranks) {
  ValueSpan spread;
  for (const double value : table.has(column) ? numbers_in(table, column) : std::vector<double>()) {
    if (std::isfinite(value)) spread.join({value, value, std::abs(value), value != 0 ? 1.0 : 0});
  }
  return ranks.join(spread);
}

template <class T>
std::vector<T> shifted(const Table& exact, const std::string& column, double by) {
  const std::vector<double>& values = exact.get<double>(column);
  std::vector<T> results(values.size());
  for (std::size_t row = 0; row < values.size(); ++row) {
    const double value = values[row] - by;
    using Limits = std::numeric_limits<T>;
    if (!(value >= static_cast<double>(Limits::lowest()) &&
          value < static_cast<double>(Limits::max())) ||
        (Limits::is_integer && value != std::floor(value)))
      throw InputError(fmt::format(
          "{}, column '{}': less the --origin, {} is {}, which is not a {}number that fits",
          exact.where(row), column, values[row], value, Limits::is_integer ? "whole " : "finite "));
    results[row] = static_cast<T>(value);
  }
  return results;
}

}  // namespace

Vec2d parse_origin(const std::string& text) {
  const std::size_t comma = min(text.find(','), text.size());
  const auto number = [&](std::size_t from, std::size_t size) {
    return parse_number<double>(trimmed(std::string_view(text).substr(from, size))).value_or(NAN);
  };
  const Vec2d origin{number(0, comma), number(min(comma + 1, text.size()), text.size())};
  if (std::isfinite(origin.x) && std::isfinite(origin.y)) return origin;
  throw InputError(
      fmt::format("--origin is '{}'; it must be auto or two numbers X,Y", excerpt(text)));
}

std::string origin_text(const std::optional<Vec2d>& origin) {
  return origin ? fmt::format("{},{}", origin->x, origin->y) : "";
}

std::vector<WantedColumn> with_exact_positions(std::vector<WantedColumn> wanted) {
  for (WantedColumn& column : wanted) {
    if (axis_named(column.name) != none) column.type = std::vector<double>();
  }
  return wanted;
}

Vec2d lower_left_corner(const Table& exact, const Ranks& ranks) {
  const auto least = [&](const char* column) {
    const double low = value_span_of(exact, column, ranks).low;
    return std::isfinite(low) ? std::floor(low) : 0;
  };
  return {least("x"), least("y")};
}

Table with_origin_subtracted(const Table& exact, Vec2d origin,
                             const std::vector<WantedColumn>& wanted) {
  Table table;
  for (const Table::Column& column : exact.columns()) {
    const int axis = axis_named(column.name);
    if (axis == none) {
      table.add(column.name, column.values);
      continue;
    }
    std::visit(
        [&]<class T>(const std::vector<T>& /*type*/) {
          table.add(column.name, shifted<T>(exact, column.name, origin[axis]));
        },
        std::find_if(wanted.begin(), wanted.end(), [&](const auto& each) {
          return each.name == column.name;
        })->type);
  }
  table.set_origin(exact.file(), exact.lines());
  return table;
}

Table with_origin_added(const Table& table, Vec2d origin) {
  Table moved;
  for (const Table::Column& column : table.columns()) {
    const int axis = axis_named(column.name);
    if (axis == none) {
      moved.add(column.name, column.values);
      continue;
    }
    std::vector<double> values = numbers_in(table, column.name);
    for (double& value : values) value += origin[axis];
    moved.add(column.name, std::move(values));
  }
  return moved;
}

void check_resolution(const Table& table, const Ranks& ranks) {
  for (const Table::Column& column : table.columns()) {
    if (axis_named(column.name) == none ||
        !std::holds_alternative<std::vector<float>>(column.values))
      continue;
    const ValueSpan places = value_span_of(table, column.name, ranks);
    // Of the agent nearest to 0, so that a few far-off ones do not count.
    const auto size = static_cast<float>(max(places.low, -places.high));
    const double spacing = std::nextafter(size, INFINITY) - size;
    if (!(spacing > 0 && size > 8 * (places.high - places.low))) continue;
    const ValueSpan across = value_span_of(table, "vx", ranks),
                    up = value_span_of(table, "vy", ranks);
    const double step = (across.sizes + up.sizes) / max(across.count, up.count);
    // Metres on a projection of the Earth, whatever the model's steps.
    const bool is_map = size >= 0x1p18F && size < 4.1e7F;
    if (!is_map && !(32 * spacing > step)) continue;
    return warn(fmt::format(
        "{}: a float holds {} near {:.0f} only to {:.3g}, so shorter moves and distances are lost; "
        "give --origin auto",
        table.file(), column.name, size, spacing));
  }
}

}  // namespace throng::detail
