#include "csv_cells.hpp"

#include "io/text/text_file.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

namespace throng::detail {
namespace {

/// Looks at eight bytes at a time, since a branch for each is mispredicted in every cell.
std::size_t cell_length(std::string_view text, char delimiter) {
  constexpr std::uint64_t ones = 0x0101010101010101;
  std::size_t end = 0;
  for (; std::endian::native == std::endian::little && end + 8 <= text.size(); end += 8) {
    std::uint64_t word = 0;
    std::memcpy(&word, text.data() + end, 8);
    const auto marks = [&](unsigned char letter) {
      const std::uint64_t others = word ^ (ones * letter);
      return (others - ones) & ~others & (ones << 7);
    };
    if (const std::uint64_t found = marks(delimiter) | marks('\n'); found != 0)
      return end + std::countr_zero(found) / 8;
  }
  while (end < text.size() && text[end] != delimiter && text[end] != '\n') ++end;
  return end;
}

}  // namespace

bool CsvCells::next() {
  while (!rest_.empty()) {
    line_ = next_line_;
    read_record();
    const auto filled = [](std::string_view cell) { return !cell.empty(); };
    if (badly_quoted_ || std::any_of(cells_.begin(), cells_.end(), filled)) return true;
  }
  return false;
}

std::vector<CsvCells::Part> CsvCells::split(std::size_t most) const {
  const bool quoted = rest_.find('"') != std::string_view::npos;
  std::vector<Part> parts;
  CsvCells later = *this;
  for (std::size_t left = quoted ? 1 : std::max<std::size_t>(1, std::min(most, rest_.size() >> 20));
       left > 0; --left) {
    const std::size_t line_end = later.rest_.find('\n', later.rest_.size() / left);
    CsvCells part = later;
    if (line_end != std::string_view::npos) part.rest_ = part.rest_.substr(0, line_end + 1);
    const auto ends =
        static_cast<std::size_t>(std::count(part.rest_.begin(), part.rest_.end(), '\n'));
    parts.push_back({part, ends + 1, part.rest_.size()});
    later.rest_.remove_prefix(part.rest_.size());
    later.next_line_ += ends;
  }
  return parts;
}

void CsvCells::read_record() {
  cells_.clear();
  badly_quoted_ = false;
  for (bool more = true; more;) {
    while (rest_.starts_with(' ')) rest_.remove_prefix(1);
    const std::string_view cell = rest_.starts_with('"') ? read_quoted() : read_plain();
    // In two halves: a copy of the whole would wait for both to be stored.
    cells_.emplace_back(cell.data(), cell.size());
    more = rest_.starts_with(delimiter_);
    if (!rest_.empty()) rest_.remove_prefix(1);
  }
  ++next_line_;
}

std::string_view CsvCells::read_plain() {
  const std::size_t end = cell_length(rest_, delimiter_);
  const std::string_view cell = rest_.substr(0, end);
  rest_.remove_prefix(end);
  const auto plain = [](char letter) { return letter > ' ' && letter < '\x7F'; };
  return end > 0 && plain(cell.front()) && plain(cell.back()) ? cell : trimmed(cell);
}

std::string_view CsvCells::read_quoted() {
  std::size_t close = rest_.find('"', 1);
  while (close != std::string_view::npos && rest_.substr(close).starts_with("\"\"")) {
    close = rest_.find('"', close + 2);
  }
  if (close == std::string_view::npos) {
    badly_quoted_ = true;
    return read_plain();
  }
  const std::string_view cell = rest_.substr(1, close - 1);
  next_line_ += std::count(cell.begin(), cell.end(), '\n');
  rest_.remove_prefix(close + 1);
  if (!read_plain().empty()) badly_quoted_ = true;
  return trimmed(cell);
}

std::string csv_text(std::string_view text) {
  const bool formula = text.find_first_of("=+-@\t\r") == 0;
  if (!formula && text.find_first_of(",\"\n\r") == std::string_view::npos) return std::string(text);
  std::string quoted = formula ? "\"'" : "\"";
  for (const char letter : text) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

}  // namespace throng::detail
