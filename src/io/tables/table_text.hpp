#pragma once

#include <throng/io/table.hpp>

#include "io/text/output_file.hpp"
#include "table_slices.hpp"

#include <array>
#include <charconv>

namespace throng::detail {

/// With the fewest digits that read back to the same bits.
inline void append_number(std::string& text, const Table::Values& column, std::size_t row) {
  std::array<char, 32> digits{};
  const auto print = [&](const auto& values) {
    return std::to_chars(digits.data(), digits.data() + digits.size(), values[row]).ptr;
  };
  text.append(digits.data(), std::visit(print, column));
}

/// Writes `text`, what add_row(text, slice, row) appends for each row, and `end`.
template <class AddRow>
void write_rows(const std::string& path, std::string text, const TableSlices& table,
                const AddRow& add_row, std::string_view end = "") {
  constexpr std::size_t flush_size = 1 << 16;
  OutputFile file(path);
  table.for_each([&](const Table& slice) {
    for (std::size_t row = 0, rows = slice.rows(); row < rows; ++row) {
      add_row(text, slice, row);
      if (text.size() < flush_size) continue;
      file.write(text);
      text.clear();
    }
  });
  file.write(text.append(end));
  file.commit();
}

/// Zeros if there is no such column.
std::vector<double> numbers_in(const Table& table, std::string_view name);

/// With its quotes.
std::string json_string(std::string_view text);
/// For between tags, or in an attribute's double quotes.
std::string xml_text(std::string_view text);

}  // namespace throng::detail
