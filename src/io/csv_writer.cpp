#include <throng/io/csv.hpp>

#include "csv_cells.hpp"
#include "output_file.hpp"

#include <array>
#include <charconv>

namespace throng {

void write_csv(const std::string& path, const Table& table) {
  constexpr std::size_t flush_size = 1 << 16;
  detail::OutputFile file(path);
  std::string text;
  for (const Table::Column& column : table.columns()) text += detail::csv_text(column.name) + ',';
  if (!text.empty()) text.back() = '\n';
  std::array<char, 32> digits{};
  for (std::size_t row = 0, rows = table.rows(); row < rows; ++row) {
    const auto print = [&](const auto& values) {
      return std::to_chars(digits.data(), digits.data() + digits.size(), values[row]).ptr;
    };
    for (const Table::Column& column : table.columns()) {
      text.append(digits.data(), std::visit(print, column.values)).push_back(',');
    }
    text.back() = '\n';
    if (text.size() >= flush_size) {
      file.write(text);
      text.clear();
    }
  }
  file.write(text);
  file.commit();
}

}  // namespace throng
