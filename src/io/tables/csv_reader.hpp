#pragma once

#include "csv_header.hpp"

namespace throng::detail {

/// A table's text, or the start of it and one later stretch.
struct CsvShare {
  /// Enough of the file's start to find the header in, then the stretch.
  std::string text;
  /// The lines of `text` that are the start, and the file's lines that were left out after them.
  std::uint32_t head_lines = 0, skipped_lines = 0;
};

/// A table, and a column beside it that may be each row's step.
struct CsvRows {
  Table table;
  std::string step_key = {};
  /// NaN where a cell has no number.
  std::vector<double> steps = {};
  /// Which of its columns have been read.
  ColumnChoice uses = ColumnChoice();
};

/// The rows of the stretch, after those of the start if `with_head`. `choice` is as for CsvHeader.
CsvRows parse_csv(const std::string& path, const CsvShare& share,
                  const std::vector<WantedColumn>& wanted, bool with_head, ColumnChoice* choice);

}  // namespace throng::detail
