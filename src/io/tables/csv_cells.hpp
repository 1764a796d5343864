#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace throng::detail {

/// Splits text into records and cells, as in RFC 4180 but with any delimiter. A space as the
/// delimiter stands for any run of blanks.
class CsvCells {
 public:
  struct Part;

  CsvCells(std::string_view text, char delimiter) : rest_(text), delimiter_(delimiter) {}

  /// Starts on another text, and keeps its memory.
  void restart(std::string_view text, char delimiter) {
    rest_ = text;
    delimiter_ = delimiter;
  }

  /// Moves to the next record that is not blank; false at the end.
  bool next();

  /// The records still to come, in up to `most` parts of a megabyte or more. Text with a quote
  /// stays whole, since a line may end inside one.
  std::vector<Part> split(std::size_t most) const;

  /// Trimmed, and without their quotes. A quote inside stays doubled: no number has one.
  const std::vector<std::string_view>& cells() const { return cells_; }
  /// The line on which the record starts, from 1.
  std::uint32_t line() const { return line_; }
  char delimiter() const { return delimiter_; }
  /// The record opened a quote that never closes, or has text after a closing one.
  bool badly_quoted() const { return badly_quoted_; }

 private:
  void read_record();
  std::string_view read_quoted();
  std::string_view read_plain();

  std::string_view rest_;
  char delimiter_;
  std::vector<std::string_view> cells_;
  std::uint32_t line_ = 0, next_line_ = 1;
  bool badly_quoted_ = false;
};

/// A stretch of whole records, which one thread can parse.
struct CsvCells::Part {
  CsvCells records;
  std::size_t lines, bytes;
};

/// Quotes a cell if it needs it, and keeps a spreadsheet from taking it for a formula.
std::string csv_text(std::string_view text);

}  // namespace throng::detail
