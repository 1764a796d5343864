#pragma once

#include <throng/core/detail/enum_names.hpp>

#include <cstdint>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace throng {

/// Named columns of numbers on the host: a population on its way to or from a file.
class Table {
 public:
  /// The numbers of a column, in one of the types that files keep.
  using Values =
      std::variant<std::vector<std::int32_t>, std::vector<std::uint32_t>, std::vector<std::int64_t>,
                   std::vector<std::uint64_t>, std::vector<float>, std::vector<double>>;
  /// One named column.
  struct Column {
    /// Its heading in a file.
    std::string name;
    /// One for each row.
    Values values;
  };

  /// Throws Error if the name is taken or the length differs from that of earlier columns.
  void add(std::string name, Values values);

  /// Adds the rows of a table with the same columns; throws Error if it has others.
  void append(const Table& more);
  /// A table of these rows, in this order.
  Table select(const std::vector<std::size_t>& rows) const;

  /// The length of every column.
  std::size_t rows() const;
  /// In the order in which they were added.
  const std::vector<Column>& columns() const { return columns_; }
  /// The same, moved out of a table that is no longer needed.
  std::vector<Column> take_columns() && { return std::move(columns_); }
  /// Whether there is a column of this name.
  bool has(std::string_view name) const;

  /// Throws Error unless there is such a column, of that type.
  template <class T>
  const std::vector<T>& get(std::string_view name) const {
    const auto* values = std::get_if<std::vector<T>>(&values_of(name));
    if (values == nullptr) refuse_type(name);
    return *values;
  }

  /// Each row's id: the `id` column, else the row's number from 0. Throws InputError on a repeat.
  std::vector<std::uint32_t> ids() const;

  /// Records the file and the lines that the rows came from.
  void set_origin(std::string file, std::vector<std::uint32_t> lines);
  /// The file that the rows came from, or nothing.
  const std::string& file() const { return file_; }
  /// Each row's line in that file.
  const std::vector<std::uint32_t>& lines() const { return lines_; }
  /// "city.csv, line 7", to start an error message with.
  std::string where(std::size_t row) const;

 private:
  const Values& values_of(std::string_view name) const;
  [[noreturn]] static void refuse_type(std::string_view name);

  std::vector<Column> columns_;
  std::string file_;
  std::vector<std::uint32_t> lines_;
};

/// A column to read from a file.
struct WantedColumn {
  /// Its heading in the file.
  std::string name;
  /// Empty; its type is the type to read.
  Table::Values type;
  /// Whether a file without it is an InputError.
  bool required;
  /// Words that a cell may have in place of a number.
  std::vector<std::pair<std::string, std::int64_t>> names = {};
  /// Whether it refers to other agents by id, so that an empty cell stands for no_id.
  bool is_reference = false;
};

/// A column of T that a file must have. An enum is read as 32-bit integers, by number or by name.
template <class T>
WantedColumn required_column(std::string name) {
  using Stored = std::conditional_t<std::is_enum_v<T>, std::int32_t, T>;
  return {std::move(name), std::vector<Stored>(), true, detail::enumerators_of<T>().names()};
}

/// A column of T that a file may lack.
template <class T>
WantedColumn optional_column(std::string name) {
  WantedColumn column = required_column<T>(std::move(name));
  column.required = false;
  return column;
}

}  // namespace throng
