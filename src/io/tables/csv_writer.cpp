#include <throng/io/csv.hpp>

#include "csv_cells.hpp"
#include "table_text.hpp"

namespace throng {

void write_csv(const std::string& path, const Table& table) { write_csv(path, {}, {}, table); }

void write_csv(const std::string& path, const std::string& heading,
               const std::vector<std::string>& texts, const Table& table) {
  detail::write_csv(path, detail::TableSlices(table), heading, texts);
}

void detail::write_csv(const std::string& path, const TableSlices& table,
                       const std::string& heading, const std::vector<std::string>& texts) {
  std::string header = heading.empty() ? "" : csv_text(heading) + ',';
  for (const Table::Column& column : table.own().columns()) header += csv_text(column.name) + ',';
  if (!header.empty()) header.back() = '\n';
  write_rows(path, header, table, [&](std::string& text, const Table& slice, std::size_t row) {
    if (!heading.empty()) text += csv_text(texts.at(row)) + ',';
    for (const Table::Column& column : slice.columns()) {
      append_number(text, column.values, row);
      text += ',';
    }
    text.back() = '\n';
  });
}

}  // namespace throng
