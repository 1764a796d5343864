#pragma once

#include <throng/distributed/seam/ranks.hpp>

namespace throng::detail {

/// One rank's part of a table's text.
struct CsvShare {
  /// Enough of the file's start to find the header in, then the rank's own records.
  std::string text;
  /// The lines of `text` that are the start, and the file's lines that were left out after them.
  std::uint32_t head_lines = 0, skipped_lines = 0;
};

/// Goes through the file twice, in blocks. The start has `head_records` that are not blank.
CsvShare read_csv_share(const std::string& path, const Ranks& ranks, int head_records);

}  // namespace throng::detail
