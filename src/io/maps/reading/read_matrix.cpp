// A row of cells on each line, as spreadsheets, NumPy, pandas and R write them.
#include <throng/core/detail/warning.hpp>

#include "io/tables/csv_cells.hpp"
#include "read_map.hpp"

namespace throng::detail {
namespace {

/// Splits lines into cells, and gives those their values.
class MatrixCells {
 public:
  MatrixCells(const MapFile& map, std::string_view sample, const MapLegend& legend)
      : map_(map), legend_(legend) {
    for (const char delimiter : {',', ';', '\t'}) {
      if (sample.find(delimiter) != std::string_view::npos) delimiter_ = delimiter;
    }
  }

  std::vector<std::string_view> of(const MapLine& line) const {
    CsvCells record(line.text, delimiter_);
    if (!record.next())
      return std::vector<std::string_view>(
          std::count(line.text.begin(), line.text.end(), delimiter_) + 1);
    if (record.badly_quoted())
      throw map_error(map_, line.number, "a quote is not closed, or text follows it");
    return record.cells();
  }

  std::optional<double> value_of(std::string_view cell) const {
    if (const auto number = parse_number<double>(cell)) return number;
    if (const LegendEntry* entry = cell.size() == 1 ? entry_for(legend_, cell[0]) : nullptr)
      return entry->value;
    std::string word = lower_case(cell);
    if (word.empty() || word == "na" || word == "#n/a" || word == "null" || word == "none")
      return NAN;
    if (word == "true" || word == "false") return word == "true" ? 1 : 0;
    const std::size_t comma = word.find(',');
    if (comma == std::string::npos || (delimiter_ != ';' && looks_like_thousands(word, comma)))
      return {};
    word[comma] = '.';
    return parse_number<double>(word);
  }

 private:
  const MapFile& map_;
  const MapLegend& legend_;
  char delimiter_ = ' ';
};

bool counts_from(std::span<const std::string_view> cells, std::size_t first) {
  return std::all_of(cells.begin(), cells.end(),
                     [&](std::string_view cell) { return cell == std::to_string(first++); });
}

}  // namespace

void read_matrix(MapFile& map, MapLines lines, const MapLegend& legend) {
  const auto is_remark = [&](std::string_view line) {
    return line.starts_with("sep=") || (line.starts_with('#') && !line.starts_with("#N/A") &&
                                        entry_for(legend, '#') == nullptr);
  };
  while (lines.size() > 1 && is_remark(lines[0].text)) lines = lines.subspan(1);
  const MatrixCells cells(map, lines.back().text, legend);
  const std::vector<std::string_view> first = cells.of(lines[0]);
  const auto rest = std::span(first).subspan(1);
  const auto is_name = [&](std::string_view cell) { return !cells.value_of(cell); };

  // pandas and R leave the corner empty, above the names of the rows.
  const bool has_names = lines.size() > 1 && !rest.empty() &&
                         std::all_of(rest.begin(), rest.end(), is_name) &&
                         (first[0].empty() || is_name(first[0]));
  std::vector<std::string_view> labels;
  for (const MapLine& line : first[0].empty() ? lines.subspan(1) : MapLines())
    labels.push_back(cells.of(line)[0]);
  const bool has_numbers = !rest.empty() && !labels.empty() &&
                           ((counts_from(rest, 0) && counts_from(labels, 0)) ||
                            (counts_from(rest, 1) && counts_from(labels, 1)));
  const bool has_header = has_names || has_numbers;
  const std::size_t skipped =
      has_header && (first[0].empty() || cells.of(lines[1]).size() == first.size() + 1) ? 1 : 0;
  if (!has_header && first.size() > 2 && counts_from(first, 0))
    warn(
        fmt::format("{}, line {}: 0, 1, 2 and so on are taken as the first row of cells; if they "
                    "are headings, save the file with header=False",
                    map.file, lines[0].number));
  if (has_header) lines = lines.subspan(1);

  const std::size_t columns = cells.of(lines[0]).size();
  const bool ends_with_delimiter =
      columns > skipped + 1 && std::all_of(lines.begin(), lines.end(), [&](const MapLine& line) {
        return cells.of(line).back().empty();
      });
  const std::size_t end = columns - (ends_with_delimiter && !has_header ? 1 : 0);
  set_map_size(map, static_cast<std::int64_t>(end - skipped), std::ssize(lines), lines[0].number);
  for (const MapLine& line : lines) {
    const std::vector<std::string_view> row = cells.of(line);
    if (row.size() != columns)
      throw map_error(
          map, line.number,
          fmt::format("it has {} cells, and line {} has {}", row.size(), lines[0].number, columns));
    map.lines.push_back(line.number);
    for (std::size_t column = skipped; column < end; ++column) {
      const std::optional<double> value = cells.value_of(row[column]);
      if (!value)
        throw map_error(
            map, line.number,
            fmt::format("'{}' in column {} is not a number{}", excerpt(row[column]), column + 1,
                        legend.empty() ? "" : " or a letter of the legend"));
      map.values.push_back(*value);
    }
  }
}

}  // namespace throng::detail
