// Tables that a host, such as Python, hands over in memory. Checkpoints store them as they come, so
// this format must not change.
//
// A list is its items one after another, each after its length in 8 bytes. All numbers are
// little-endian. The data are a list of tables, and
//
//     a table is the list of  its key, its form, its rows, the list of its vertex names, its
//     columns a column is the list of its heading, its role, its type, its width, its numbers, its
//     codes,
//                             its words
//
// Counts are decimal text, and a type is NumPy's, such as f4. The codes, if there are any, are an
// int32 for each number: -1 where that counts, and else the place of the word that the cell has.
#pragma once

#include <throng/core/detail/element_type.hpp>

#include "csv_reader.hpp"
#include "io/text/input_record.hpp"

#include <cstring>
#include <optional>

namespace throng::detail {

/// Cells with numbers of one type, of which any may have a word instead. An empty word is a missing
/// value.
struct GivenColumn {
  /// A level is a named part of a DataFrame's index. The index labels the rows as a whole, and is
  /// there only if it does not count them from 0.
  enum class Role { data, level, index };

  std::string_view heading;
  Role role;
  NumberKind kind;
  std::size_t bytes;
  /// The cells in a row, or 0 for one that is no vector.
  std::size_t width;
  std::string_view numbers, codes;
  std::vector<std::string_view> words;

  /// Negative for a number.
  std::int32_t code(std::size_t cell) const {
    return codes.empty() ? -1 : element<std::int32_t>(codes, cell);
  }
  template <class T>
  static T element(std::string_view from, std::size_t place) {
    T value{};
    std::memcpy(&value, from.data() + place * sizeof(T), sizeof(T));
    return value;
  }
  /// For a cell without a word. Only integers beyond 2^53 are rounded.
  double number(std::size_t cell) const;
  /// Any cell in full. A whole number has only digits, and NaN is empty.
  std::string text(std::size_t cell) const;
};

/// One table of given data. It refers to their bytes.
struct GivenTable {
  /// An array is one column with a width. Links are a table that comes from a graph.
  enum class Form { table, array, links };

  /// What errors call it, and its key in a dict of tables.
  std::string name, key;
  Form form;
  std::size_t rows;
  /// By id, for links whose vertices have been numbered.
  std::vector<std::string_view> vertex_names;
  std::vector<GivenColumn> columns;

  const GivenColumn* index() const;
};

/// Throws InputError if the bytes are damaged.
std::vector<GivenTable> parse_given(const std::string& name, std::string_view bytes);

/// Those that the model has been given under a name. Empty for the name of a file.
std::vector<GivenTable> peek_at_given(const std::string& name);

/// The same for a reader, after which they count as read.
std::vector<GivenTable> given_tables(const std::string& name);

/// The same for a reader of one table. Throws InputError if there are several.
std::optional<GivenTable> given_table(const std::string& name);

/// As parse_csv(). Where links are read too, an index gives the ids if no column does.
CsvRows read_given(const GivenTable& given, const std::vector<WantedColumn>& wanted,
                   ColumnChoice* choice);

}  // namespace throng::detail
