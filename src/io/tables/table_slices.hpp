// Tables whose rows lie on several ranks.
#pragma once

#include <throng/distributed/seam/ranks.hpp>
#include <throng/io/table.hpp>

#include <functional>

namespace throng::detail {

/// Sends each row to the rank `to[row]`, or with `none` nowhere, and returns those that arrive.
Table send_rows(const Ranks& ranks, const Table& table, const std::vector<Index>& to);

/// Equal ids go by the column `kind`.
Table sorted_by_id(const Table& table);

/// Throws InputError if an id is in two rows anywhere.
void check_ids_across(const Ranks& ranks, const Table& table);

/// A table to write, one slice after another, so that no rank needs all of it.
class TableSlices {
 public:
  /// Under several ranks, each gives its own rows by rising id.
  explicit TableSlices(const Table& own, const Ranks& ranks = {});

  /// For its columns.
  const Table& own() const { return own_; }
  std::size_t rows() const { return rows_; }

  /// All ranks call it, and only the first gets the slices.
  void for_each(const std::function<void(const Table&)>& take) const;

 private:
  const Table& own_;
  Ranks ranks_;
  std::size_t rows_;
};

/// As their namesakes for a Table. They are for the first rank.
void write_csv(const std::string& path, const TableSlices& table, const std::string& heading = {},
               const std::vector<std::string>& texts = {});
void write_flame_xml(const std::string& path, const TableSlices& table, const std::string& type,
                     std::int64_t step);
void write_flame_json(const std::string& path, const TableSlices& table, const std::string& type,
                      std::int64_t step);
void write_vtk(const std::string& path, const TableSlices& table);

/// This rank's share of the rows, which follow those of the ranks before it.
Table read_csv(const std::string& path, const std::vector<WantedColumn>& wanted,
               const Ranks& ranks);

}  // namespace throng::detail
