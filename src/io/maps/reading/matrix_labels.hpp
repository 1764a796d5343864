#pragma once

#include <span>
#include <string_view>

namespace throng::detail {

enum class Labels { no, perhaps, yes };

/// Whether the first row and the first column of a matrix, both without their corner, are the
/// numbers by which pandas or R label its cells. `has_fractions` says that all other cells are
/// written with a decimal mark.
Labels are_labels(std::span<const std::string_view> headings,
                  std::span<const std::string_view> row_names, bool has_fractions);

/// Whether the cells are `first`, `first` + 1 and so on.
bool counts_from(std::span<const std::string_view> cells, std::size_t first);

/// Such as #DIV/0! or Err:502.
bool is_spreadsheet_error(std::string_view cell);

}  // namespace throng::detail
