#include "tables.hpp"

#include <throng/core/error.hpp>

#include "io/text/text_file.hpp"

#include <fmt/format.h>

#include <filesystem>

namespace throng::detail {
namespace {

/// Calls take(record) for each line, or for several if a quoted cell spans them.
void for_each_record(const std::string& path, const std::function<void(std::string_view)>& take) {
  std::string record;
  bool quoted = false, opened_before = false;
  char last = '\n';
  read_text_blocks(path, [&](std::string_view block) {
    for (const char letter : block) {
      record += letter;
      // Within a cell, as in 5" nails, a quote is only a letter.
      if (letter == '"') {
        const bool starts_cell = std::string_view(",;\t| \n").find(last) != std::string_view::npos;
        opened_before = quoted || starts_cell || (last == '"' && opened_before);
        quoted = !quoted && opened_before;
      }
      last = letter;
      if (letter != '\n' || (quoted && record.size() < 1 << 20)) continue;
      take(record);
      record.clear();
      quoted = false;
    }
  });
  if (!record.empty()) take(record);
}

}  // namespace

CsvShare read_csv_share(const std::string& path, const Ranks& ranks) {
  std::error_code unreadable;
  if (std::filesystem::is_other(path, unreadable))
    throw InputError(
        fmt::format("{}: under MPI every rank reads the table, so it must be a file", path));
  CsvShare share;
  int head_records = csv_head_records;
  const auto lines_in = [](std::string_view text) {
    return static_cast<std::uint32_t>(std::count(text.begin(), text.end(), '\n'));
  };
  std::int64_t head = 0, rest = 0;
  for_each_record(path, [&](std::string_view record) {
    ++(head_records > 0 ? head : rest);
    if (head_records == 0) return;
    share.text += record;
    if (record.find_first_not_of(",;\t| \"\n") != std::string_view::npos) --head_records;
  });
  share.head_lines = lines_in(share.text) + (share.text.ends_with('\n') ? 0 : 1);
  const Share own = ranks.share_of(rest);
  std::int64_t number = -head;
  for_each_record(path, [&](std::string_view record) {
    if (number >= 0 && number < own.first) share.skipped_lines += lines_in(record);
    if (number >= own.first && number < own.first + own.size) share.text += record;
    ++number;
  });
  return share;
}

}  // namespace throng::detail
