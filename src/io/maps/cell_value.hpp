#pragma once

#include <throng/io/map_file.hpp>

#include <fmt/format.h>

namespace throng::detail {

/// The value of a map's cell as a T. Throws InputError, naming the cell, if it does not fit.
template <class T>
T cell_value(double value, const MapFile& header, Index cell, std::optional<double> no_data,
             bool is_boolean) {
  if (std::isnan(value) && !no_data)
    throw InputError(fmt::format(
        "{}: the cell has no data, and the model has no value for such cells", header.where(cell)));
  if (std::isnan(value)) value = no_data.value_or(0);
  using Limits = std::numeric_limits<T>;
  const double highest = is_boolean ? 1 : static_cast<double>(Limits::max());
  if (Limits::is_integer ? value == std::floor(value) &&
                               value >= static_cast<double>(Limits::lowest()) && value < highest + 1
                         : !std::isfinite(value) || std::abs(value) <= highest)
    return static_cast<T>(value);
  throw InputError(fmt::format("{}: {} does not fit the field, which holds {}numbers from {} to {}",
                               header.where(cell), value, Limits::is_integer ? "whole " : "",
                               static_cast<double>(Limits::lowest()), highest));
}

}  // namespace throng::detail
