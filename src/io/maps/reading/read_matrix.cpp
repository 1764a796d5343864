// A row of cells on each line, as spreadsheets, NumPy, pandas and R write them.
#include <throng/core/detail/warning.hpp>

#include "io/tables/csv_cells.hpp"
#include "matrix_labels.hpp"
#include "read_map.hpp"

#include <set>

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
    if (const auto value = value_of_cell(cell, legend_)) return value;
    std::string word(cell);
    const std::size_t comma = word.find(',');
    if (comma == std::string::npos || (delimiter_ != ';' && looks_like_thousands(word, comma)))
      return {};
    word[comma] = '.';
    return parse_number<double>(word);
  }

  bool has_blanks_between() const { return delimiter_ == ' '; }
  bool is_name(std::string_view cell) const {
    return !value_of(cell) && !is_spreadsheet_error(cell);
  }

  /// A line of tabs is a row without data, if it has as many as the others.
  bool is_row(const MapLine& line, std::size_t columns) const {
    return !trimmed(line.text).empty() ||
           (delimiter_ == '\t' && columns > 1 && of(line).size() == columns);
  }

 private:
  const MapFile& map_;
  const MapLegend& legend_;
  char delimiter_ = ' ';
};

bool are_all_empty(const std::vector<std::string_view>& row) {
  return std::all_of(row.begin(), row.end(), std::mem_fn(&std::string_view::empty));
}

/// Without blank lines, and without the remarks above the cells.
std::vector<MapLine> rows_among(MapLines lines, const MatrixCells& cells, const MapLine& sample,
                                const MapLegend& legend) {
  const std::size_t columns = cells.of(sample).size();
  const auto is_remark = [&](const MapLine& line) {
    if (line.text.starts_with("sep=")) return true;
    if (!line.text.starts_with('#') || entry_for(legend, '#') != nullptr) return false;
    const std::string_view first = line.text.substr(0, line.text.find_first_of(",;\t "));
    return !is_spreadsheet_error(first) ||
           (first.ends_with("##") && (columns == 1 || first.size() == trimmed(line.text).size() ||
                                      line.text[first.size()] == ' '));
  };
  std::vector<MapLine> rows;
  for (const MapLine& line : lines) {
    if (cells.is_row(line, columns) &&
        !(rows.empty() && line.number < sample.number && is_remark(line)))
      rows.push_back(line);
  }
  return rows;
}

/// What is known of the cells below the first row.
struct MatrixBody {
  std::vector<std::string_view> first_column, second_column;
  bool has_fractions = true;

  MatrixBody(MapLines lines, const MatrixCells& cells) {
    for (const MapLine& line : lines) {
      const std::vector<std::string_view> row = cells.of(line);
      if (are_all_empty(row)) continue;
      first_column.push_back(row[0]);
      second_column.push_back(row.size() > 1 ? row[1] : "");
      has_fractions =
          has_fractions && std::all_of(row.begin() + 1, row.end(), [](std::string_view cell) {
            return cell.empty() || cell.find_first_of(".,") != std::string_view::npos;
          });
    }
  }
};

/// How many columns and rows are labels: each 0 or 1.
Vec2i find_labels(const MapFile& map, MapLines lines, const MatrixCells& cells) {
  const std::vector<std::string_view> first = cells.of(lines[0]);
  const auto rest = std::span(first).subspan(
      1, first.size() - (first.size() > 1 && first.back().empty() ? 2 : 1));
  if (lines.size() < 2 && first.size() < 3) return {};
  const MatrixBody body(lines.subspan(1), cells);
  const auto are_names = [&](std::span<const std::string_view> some) {
    // A row that repeats one word marks cells in some way of its own.
    return !some.empty() &&
           std::all_of(some.begin(), some.end(), [&](auto cell) { return cells.is_name(cell); }) &&
           (some.size() < 2 || std::set(some.begin(), some.end()).size() > 1);
  };
  const auto doubt = [&](std::string_view cause) {
    warn(fmt::format("{}, line {}: {}", map.file, lines[0].number, cause));
  };
  const bool has_body = !body.first_column.empty();
  // pandas and R leave the corner empty, above the names of the rows.
  const bool is_open = first[0].empty() || first[0] == "Unnamed: 0";
  if (has_body && !rest.empty() &&
      (is_open ? are_names(rest) : are_names(std::span(first).first(rest.size() + 1)))) {
    if (is_open || cells.of(lines[1]).size() == first.size() + 1 || are_names(body.first_column))
      return {1, 1};
    if (body.first_column.size() > 2 &&
        (counts_from(body.first_column, 0) || counts_from(body.first_column, 1)))
      doubt(fmt::format(
          "the column '{}' is taken for cells; if it numbers the rows, save the file with "
          "index=False",
          excerpt(first[0])));
    return {0, 1};
  }
  if (has_body && (is_open || cells.is_name(first[0]))) {
    const bool are_numbered = counts_from(rest, 0) || counts_from(rest, 1);
    const Labels labels = are_names(body.first_column) && are_numbered && !rest.empty()
                              ? Labels::yes
                              : are_labels(rest, body.first_column, body.has_fractions);
    if (labels == Labels::yes || (labels == Labels::perhaps && !first[0].empty())) return {1, 1};
    if (labels == Labels::perhaps)
      doubt(
          "the first row and column are taken for cells. If they are labels, save the file with "
          "header=False and index=False; if not, write NA into the first cell");
  } else if (first.size() > 2 && counts_from(first, 0)) {
    doubt(
        "0, 1, 2 and so on are taken as the first row of cells; if they are headings, save the "
        "file with header=False");
  } else if (first.size() > 1 && body.first_column.size() > 2 && first[0] == "0" &&
             counts_from(body.first_column, 1) &&
             !counts_from(body.second_column,
                          parse_number<std::size_t>(body.second_column[0]).value_or(0))) {
    doubt(
        "0, 1, 2 and so on are taken as the first column of cells; if they number the rows, save "
        "the file with index=False");
  }
  return {};
}

/// Whether a last column that is all empty comes from a delimiter after each row.
bool ends_with_delimiter(const MapFile& map, MapLines lines, const MatrixCells& cells) {
  bool starts_empty = true, has_empty_row = false;
  for (const MapLine& line : lines) {
    const std::vector<std::string_view> row = cells.of(line);
    starts_empty = starts_empty && row[0].empty();
    has_empty_row = has_empty_row || are_all_empty(row);
  }
  if (cells.has_blanks_between()) return true;
  // A map that has been clipped has other empty edges too.
  if (starts_empty || has_empty_row) return false;
  warn(fmt::format(
      "{}: every row ends with a delimiter, which is not taken for a further column. If there is "
      "one without data, write NA into a cell of it; if not, remove those delimiters",
      map.file));
  return true;
}

}  // namespace

void read_matrix(RawMap& map, MapLines all, const MapLegend& legend) {
  const MapLine& sample = *std::find_if(
      all.rbegin(), all.rend(), [](const MapLine& line) { return !trimmed(line.text).empty(); });
  const MatrixCells cells(map, sample.text, legend);
  std::vector<MapLine> rows = rows_among(all, cells, sample, legend);
  const Vec2i labels = find_labels(map, rows, cells);
  // Where rows and columns have labels, one without a label is only spacing.
  if (labels.x > 0)
    std::erase_if(rows, [&](const MapLine& line) { return are_all_empty(cells.of(line)); });
  const MapLines lines = MapLines(rows).subspan(labels.y);
  const std::size_t columns = cells.of(lines[0]).size(), skipped = labels.x;
  const bool has_spare = columns > skipped + 1 && cells.of(rows[0]).back().empty() &&
                         std::all_of(lines.begin(), lines.end(),
                                     [&](auto& line) { return cells.of(line).back().empty(); });
  const std::size_t end =
      columns - (has_spare && (labels.y > 0 || ends_with_delimiter(map, lines, cells)) ? 1 : 0);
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
                        is_spreadsheet_error(row[column])
                            ? ", but a spreadsheet's error; mend or empty that cell"
                        : legend.empty() ? ""
                                         : " or a letter of the legend"));
      map.cells.push_back(*value);
    }
  }
}

}  // namespace throng::detail
