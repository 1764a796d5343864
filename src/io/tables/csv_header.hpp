#pragma once

#include <throng/io/table.hpp>

#include "column_choice.hpp"
#include "csv_cells.hpp"

#include <functional>

namespace throng::detail {

/// The header of a table is among so many records that are not blank.
inline constexpr int csv_head_records = 101;

/// What other tools call the step in a table of a whole run. The first ones can mean nothing else.
inline constexpr std::string_view step_columns[] = {
    "step", "tick", "ticks", "[step]", "timestep", "time_step", "time", "t", "iteration"};
inline constexpr int sure_step_columns = 6;

/// The headings of a table, and where it has each wanted column.
struct Headings {
  /// Where a wanted column is.
  struct Source {
    static constexpr std::size_t absent = SIZE_MAX;
    std::size_t position = absent;
    /// Within a cell such as "(1.5, 2)"; negative for a plain number.
    int component = -1;

    explicit operator bool() const { return position != absent; }
  };

  std::vector<std::string_view> names;
  std::vector<Source> sources;
  /// In a file of agents: the column that may be the step, and its key.
  Source step;
  std::string step_key;
  std::vector<std::string> missing;
  std::string repeated;
  std::size_t found = 0;

  /// Whether the cells of a column are vectors that have a component.
  using HasComponent = std::function<bool(std::size_t column, int component)>;

  /// With a `choice` it is a table of agents, which may have the names of Mesa, NetLogo or
  /// Agents.jl.
  Headings(std::vector<std::string_view> headings, const HasComponent& has_component,
           const std::vector<WantedColumn>& wanted, const ColumnChoice* choice);

  /// Tells `choice` which columns are used. Throws InputError, starting with `subject`, unless all
  /// required ones are there once.
  void accept(const std::string& subject, const std::vector<WantedColumn>& wanted,
              ColumnChoice* choice) const;
  void note_uses(ColumnChoice& choice) const;

 private:
  void find_foreign_names(const std::vector<std::string>& keys, const HasComponent& has_component,
                          const std::vector<WantedColumn>& wanted);
};

/// A record that may be the header.
struct CsvHeader : Headings {
  CsvCells records;

  CsvHeader(const CsvCells& record, const std::vector<WantedColumn>& wanted,
            const ColumnChoice* choice);
};

/// The first record that names all required columns; that also settles the delimiter.
CsvHeader find_header(const std::string& path, std::string_view text,
                      const std::vector<WantedColumn>& wanted, ColumnChoice* choice);

/// One number of "(1.5, 2)", "[1.5 2. ]" or "(np.float64(1.5), np.int64(2))"; empty if it has none.
std::string_view component_of(std::string_view cell, int component);

}  // namespace throng::detail
