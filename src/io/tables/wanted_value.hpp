// What the readers of tables make of a cell that has no plain number.
#pragma once

#include <throng/io/table.hpp>

#include "io/text/text_file.hpp"

#include <fmt/format.h>

#include <optional>

namespace throng::detail {

/// "ill (0), well (1)".
inline std::string listed_names(const ValueNames& names) {
  std::string text;
  for (const auto& [name, value] : names)
    text += fmt::format("{}{} ({})", text.empty() ? "" : ", ", name, value);
  return text;
}

/// The number that one of a column's names, `true` or `false` stands for.
template <class T>
std::optional<T> value_of_word(const WantedColumn& column, std::string_view word) {
  if constexpr (std::is_integral_v<T>) {
    const std::string lower = lower_case(word);
    for (const bool ignores_case : {false, true}) {
      for (const auto& [name, value] : column.names) {
        if (ignores_case ? lower_case(name) == lower : name == word) return static_cast<T>(value);
      }
    }
    if (lower == "true" || lower == "false") return lower == "true" ? 1 : 0;
  }
  return {};
}

/// Completes "FILE, line 7, column 'x': ".
template <class T>
std::string why_no_value(const WantedColumn& column, std::string_view cell) {
  using Limits = std::numeric_limits<T>;
  if (!column.names.empty())
    return fmt::format("'{}' is none of {}", excerpt(cell), listed_names(column.names));
  return fmt::format("'{}' is not a {}number from {} to {}", excerpt(cell),
                     Limits::is_integer ? "whole " : "", Limits::lowest(), Limits::max());
}

}  // namespace throng::detail
