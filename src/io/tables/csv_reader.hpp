#pragma once

#include <throng/io/table.hpp>

namespace throng::detail {

/// The header of a table is among so many records that are not blank.
inline constexpr int csv_head_records = 101;

/// A table's text, or the start of it and one later stretch.
struct CsvShare {
  /// Enough of the file's start to find the header in, then the stretch.
  std::string text;
  /// The lines of `text` that are the start, and the file's lines that were left out after them.
  std::uint32_t head_lines = 0, skipped_lines = 0;
};

/// The rows of the stretch, after those of the start if `with_head`.
Table parse_csv(const std::string& path, const CsvShare& share,
                const std::vector<WantedColumn>& wanted, bool with_head, unsigned threads);

}  // namespace throng::detail
