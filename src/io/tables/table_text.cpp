#include "table_text.hpp"

#include <fmt/format.h>

namespace throng::detail {

std::vector<double> numbers_in(const Table& table, std::string_view name) {
  std::vector<double> numbers(table.rows());
  for (const Table::Column& column : table.columns()) {
    if (column.name != name) continue;
    std::visit([&](const auto& values) { numbers.assign(values.begin(), values.end()); },
               column.values);
  }
  return numbers;
}

std::string json_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char letter : text) {
    const auto code = static_cast<unsigned char>(letter);
    const bool special = code < ' ' || letter == '"' || letter == '\\';
    quoted += special ? fmt::format("\\u{:04x}", code) : std::string(1, letter);
  }
  return quoted + '"';
}

std::string xml_text(std::string_view text) {
  std::string escaped;
  for (const char letter : text) {
    const bool special = letter == '<' || letter == '>' || letter == '&' || letter == '"';
    escaped += special ? fmt::format("&#{};", int{letter})
                       : std::string(1, static_cast<unsigned char>(letter) < ' ' ? ' ' : letter);
  }
  return escaped;
}

}  // namespace throng::detail
