#pragma once

#include <throng/io/graph_file.hpp>

#include "io/tables/csv_cells.hpp"
#include "io/tables/given_table.hpp"

namespace throng::detail {

/// The lines of a graph's file that are neither blank nor comments, cut into cells.
class GraphLines {
 public:
  GraphLines(std::string_view text, const std::string& path) : rest_(text), path_(&path) {}
  /// Starts where `other` is; call next() before anything else.
  GraphLines(const GraphLines& other)
      : rest_(other.rest_),
        path_(other.path_),
        number_(other.number_),
        delimiter_(other.delimiter_) {}
  GraphLines& operator=(const GraphLines&) = delete;

  /// With `stops_at_blanks`, a blank line counts too, and has no cells.
  bool next(bool stops_at_blanks = false);
  /// From now on, lines that have this line's delimiter keep their empty cells and their blanks.
  void keep_delimiter() { delimiter_ = cells_.delimiter(); }

  const std::string& path() const { return *path_; }
  std::string_view text() const { return line_; }
  /// The last comment that next() has passed, without its mark.
  std::string_view comment() const { return comment_; }
  const std::vector<std::string_view>& words() const { return words_; }
  bool badly_quoted() const { return cells_.badly_quoted(); }
  std::size_t size() const { return words_.size(); }

  std::optional<double> real(std::size_t word) const;
  /// It may have commas between its thousands.
  std::optional<std::int64_t> whole(std::size_t word) const;
  /// Throws InputError unless it is from `low` to `high`.
  std::int64_t whole(std::size_t word, std::int64_t low, std::int64_t high, const char* what) const;
  InputError fault(const std::string& cause) const;

  /// The lines that next() has yet to give.
  std::int64_t count_rest() const;

 private:
  void split(std::string_view line);

  std::string_view rest_, line_, comment_;
  const std::string* path_;
  std::size_t number_ = 0;
  char delimiter_ = 0;
  CsvCells cells_{{}, ' '};
  std::string with_spaces_;
  std::vector<std::string_view> words_;
};

/// From the two ids of each edge, one edge after another.
GraphFile graph_between(const std::vector<Id>& ends);

GraphFile read_given_edges(const GivenTable& given, const std::vector<std::string>& columns);
GraphFile read_edge_list(std::string_view text, const std::string& path,
                         const std::vector<std::string>& columns);
GraphFile read_matrix_market(std::string_view text, const std::string& path,
                             const std::string& banner);
/// Empty if it is something else; or with `must`, throws InputError then.
std::optional<GraphFile> read_metis(std::string_view text, const std::string& path, bool must);

}  // namespace throng::detail
