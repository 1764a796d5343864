#include "read_map.hpp"

namespace throng::detail {

void read_letters(RawMap& map, MapLines lines, const MapLegend& legend) {
  const bool has_blanks = entry_for(legend, ' ') != nullptr;
  const auto row_of = [&](const MapLine& line) {
    return has_blanks ? line.text : trimmed(line.text);
  };
  // Blanks may be cells, but not those past the last letter of every line.
  while (trimmed(lines.front().text).empty()) lines = lines.subspan(1);
  while (trimmed(lines.back().text).empty()) lines = lines.first(lines.size() - 1);
  std::int64_t widest = 0;
  for (const MapLine& line : lines)
    widest = max(widest, static_cast<std::int64_t>(row_of(line).find_last_not_of(" \t") + 1));
  const std::int64_t width = min<std::int64_t>(widest, std::ssize(row_of(lines[0])));
  set_map_size(map, width, std::ssize(lines), lines[0].number);
  for (const MapLine& line : lines) {
    std::string_view row = row_of(line);
    while (std::ssize(row) > width && (row.ends_with(' ') || row.ends_with('\t')))
      row.remove_suffix(1);
    for (std::size_t x = 0; x < row.size(); ++x) {
      if (const LegendEntry* entry = entry_for(legend, row[x])) {
        map.cells.push_back(entry->value);
        continue;
      }
      std::string letters;
      for (const LegendEntry& entry : legend) letters += fmt::format(" '{}'", entry.letter);
      throw map_error(map, line.number,
                      fmt::format("'{}' in column {} is not in the legend, which has{}",
                                  excerpt(row.substr(x, 1)), x + 1, letters));
    }
    if (std::ssize(row) != width)
      throw map_error(
          map, line.number,
          fmt::format("it has {} cells, and line {} has {}", row.size(), lines[0].number, width));
    map.lines.push_back(line.number);
  }
}

}  // namespace throng::detail
