#include <throng/io/csv.hpp>

#include <throng/core/error.hpp>

#include "core/threads.hpp"
#include "csv_cells.hpp"
#include "csv_reader.hpp"
#include "given_table.hpp"
#include "io/text/numbers.hpp"
#include "io/text/text_file.hpp"
#include "wanted_value.hpp"

#include <fmt/format.h>

#include <array>
#include <future>
#include <span>

namespace throng {
namespace {

using detail::CsvCells;
using detail::excerpt;

/// Parses the wanted columns of a table's text.
class CsvReader {
 public:
  CsvReader(const std::string& path, const detail::CsvShare& share,
            const std::vector<WantedColumn>& wanted, detail::ColumnChoice* choice)
      : path_(path),
        share_(share),
        header_(find_header(path, share.text, wanted, choice)),
        wanted_(wanted) {}

  /// Rows among the share's head lines count only `with_head`.
  detail::CsvRows read(bool with_head, std::size_t threads) {
    const std::vector<CsvCells::Part> parts = header_.records.split(threads);
    std::vector<std::future<CsvReader>> later;
    for (std::size_t i = 1; i < parts.size(); ++i) {
      later.push_back(std::async([reader = *this, &part = parts[i], with_head]() mutable {
        detail::unbind_this_thread();
        reader.make_room({&part, 1});
        reader.read_rows(part.records, with_head);
        return std::move(reader);
      }));
    }
    make_room(parts);
    read_rows(parts[0].records, with_head);
    // In order, so that the fault reported is the file's first.
    for (auto& reader : later) append(reader.get());
    check_decimal_marks();
    Table table;
    for (std::size_t i = 0; i < wanted_.size(); ++i) {
      if (header_.sources[i]) table.add(wanted_[i].name, std::move(columns_[i]));
    }
    table.set_origin(path_, std::move(lines_));
    detail::CsvRows rows{std::move(table), header_.step_key, std::move(steps_)};
    header_.note_uses(rows.uses);
    return rows;
  }

 private:
  /// How the point, or the comma, has been used in numbers so far.
  struct Mark {
    /// The place and text of its first use.
    std::string first_use;
    bool surely_decimal = false;

    void append(const Mark& later) {
      if (first_use.empty()) first_use = later.first_use;
      surely_decimal = surely_decimal || later.surely_decimal;
    }
  };

  void make_room(std::span<const CsvCells::Part> parts) {
    std::size_t most_rows = 0;
    for (const CsvCells::Part& part : parts)
      most_rows += std::min(part.lines, part.bytes / (2 * wanted_.size() + 1));
    lines_.reserve(most_rows);
    for (const WantedColumn& column : wanted_) {
      std::visit([&](auto& values) { values.reserve(most_rows); },
                 columns_.emplace_back(column.type));
    }
  }

  void read_rows(const CsvCells& part, bool with_head) {
    for (header_.records = part; header_.records.next();) {
      if ((!with_head && line() <= share_.head_lines) || !holds_data()) continue;
      lines_.push_back(line());
      if (header_.step)
        steps_.push_back(detail::parse_number<double>(cell_at(header_.step)).value_or(NAN));
      for (column_ = 0; column_ < wanted_.size(); ++column_) {
        if (!header_.sources[column_]) continue;
        std::visit([this](auto& values) { this->append_cell(values); }, columns_[column_]);
      }
    }
  }

  void append(const CsvReader& later) {
    const auto extend = [](auto& values, const auto& more) {
      values.insert(values.end(), more.begin(), more.end());
    };
    extend(lines_, later.lines_);
    extend(steps_, later.steps_);
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      std::visit([&]<class V>(V& values) { extend(values, std::get<V>(later.columns_[i])); },
                 columns_[i]);
    }
    point_.append(later.point_);
    comma_.append(later.comma_);
  }

  std::uint32_t line() const {
    const std::uint32_t in_share = header_.records.line();
    return in_share + (in_share > share_.head_lines ? share_.skipped_lines : 0);
  }

  bool holds_data() const {
    const CsvCells& record = header_.records;
    const auto& cells = record.cells();
    // A full row is data even so: its first cell may be a label such as #12, or an error like #N/A.
    const bool comment = cells[0].starts_with('#') && cells.size() != header_.names.size();
    if (comment || cells == header_.names) return false;
    if (record.badly_quoted()) {
      throw InputError(
          fmt::format("{}, line {}: a quote is not closed, or text follows it", path_, line()));
    }
    for (std::size_t i = header_.names.size(); i < cells.size(); ++i) {
      if (cells[i].empty()) continue;
      throw InputError(
          fmt::format("{}, line {}, column {}: '{}' lies beyond the header's {} columns", path_,
                      line(), i + 1, excerpt(cells[i]), header_.names.size()));
    }
    return true;
  }

  std::string where() const {
    return fmt::format("{}, line {}, column '{}'", path_, line(), wanted_[column_].name);
  }

  std::string_view cell_at(detail::CsvHeader::Source source) const {
    const auto& cells = header_.records.cells();
    if (source.position >= cells.size()) return {};
    return source.component < 0 ? cells[source.position]
                                : detail::component_of(cells[source.position], source.component);
  }

  template <class T>
  void append_cell(std::vector<T>& values) {
    const std::string_view cell = cell_at(header_.sources[column_]);
    if (cell.empty() && wanted_[column_].is_reference)
      return values.push_back(static_cast<T>(UINT32_MAX));
    if (cell.empty()) throw InputError(fmt::format("{}: the value is missing", where()));
    if (std::is_integral_v<T> || point_.surely_decimal) {
      // The usual case: a plain number that can tell nothing new about decimal marks.
      if (T value{}; detail::parse_plain(cell, value)) return values.push_back(value);
    }
    if (const std::optional<T> value = detail::parse_number<T>(plain_number(cell))) {
      return values.push_back(*value);
    }
    if (const std::optional<T> value = detail::value_of_word<T>(wanted_[column_], cell))
      return values.push_back(*value);
    throw InputError(
        fmt::format("{}: {}", where(), detail::why_no_value<T>(wanted_[column_], cell)));
  }

  /// With a decimal point and an ASCII minus. It notes which mark the cell had.
  std::string_view plain_number(std::string_view cell) {
    constexpr std::string_view typeset_minus = "\xE2\x88\x92";
    if (cell.starts_with(typeset_minus)) {
      scratch_ = cell.substr(typeset_minus.size() - 1);
      scratch_[0] = '-';
      cell = scratch_;
    }
    const auto is_mark = [](char letter) { return letter == '.' || letter == ','; };
    const auto at =
        static_cast<std::size_t>(std::find_if(cell.begin(), cell.end(), is_mark) - cell.begin());
    if (at == cell.size()) return cell;
    Mark& mark = cell[at] == '.' ? point_ : comma_;
    if (mark.first_use.empty()) mark.first_use = fmt::format("{}: '{}'", where(), excerpt(cell));
    mark.surely_decimal = mark.surely_decimal || !detail::looks_like_thousands(cell, at);
    if (cell[at] == '.') return cell;
    if (cell.data() != scratch_.data()) scratch_ = cell;
    scratch_[at] = '.';
    return scratch_;
  }

  void check_decimal_marks() const {
    if (!point_.first_use.empty() && !comma_.first_use.empty()) {
      throw InputError(
          fmt::format("{} has a comma, but {} has a point; use one decimal mark and no "
                      "thousands separators",
                      comma_.first_use, point_.first_use));
    }
    // Semicolons go with decimal commas, and all other delimiters with points.
    const Mark& unusual = header_.records.delimiter() == ';' ? point_ : comma_;
    if (!unusual.first_use.empty() && !unusual.surely_decimal) {
      throw InputError(
          fmt::format("{} could be a decimal or thousands; save the file with commas "
                      "between cells, decimal points and no thousands separators",
                      unusual.first_use));
    }
  }

  const std::string& path_;
  const detail::CsvShare& share_;
  detail::CsvHeader header_;
  const std::vector<WantedColumn>& wanted_;
  std::vector<Table::Values> columns_;
  std::vector<std::uint32_t> lines_;
  std::vector<double> steps_;
  std::size_t column_ = 0;
  Mark point_, comma_;
  std::string scratch_;
};

}  // namespace

Table read_csv(const std::string& path, const std::vector<WantedColumn>& wanted) {
  const auto is_end = [](const WantedColumn& column) {
    return column.name == "source" || column.name == "target" ||
           (column.name != "id" && std::holds_alternative<std::vector<std::uint32_t>>(column.type));
  };
  if (detail::InputRecord* record = detail::input_record())
    record->has_links =
        record->has_links || std::count_if(wanted.begin(), wanted.end(), is_end) > 1;
  const auto given = detail::given_table(path);
  detail::CsvRows rows =
      given ? read_given(*given, wanted, nullptr)
            : detail::parse_csv(path, {detail::read_text(path)}, wanted, true, nullptr);
  std::vector<std::string> missing;
  for (const WantedColumn& column : wanted) {
    if (!rows.table.has(column.name)) missing.push_back(column.name);
  }
  rows.uses.warn_of_misnamed(path, std::move(missing),
                             "If those are the same, change the headings");
  return std::move(rows.table);
}

detail::CsvRows detail::parse_csv(const std::string& path, const CsvShare& share,
                                  const std::vector<WantedColumn>& wanted, bool with_head,
                                  ColumnChoice* choice) {
  return CsvReader(path, share, wanted, choice).read(with_head, std::min(8, host_threads()));
}

}  // namespace throng
