// Writing tables that need not be in memory all at once.
#pragma once

#include <throng/core/vec.hpp>
#include <throng/io/table.hpp>

#include <functional>

namespace throng::detail {

/// Equal ids go by the column `kind`.
Table sorted_by_id(const Table& table);

/// A table to write, one slice after another.
class TableSlices {
 public:
  using Take = std::function<void(const Table&)>;

  /// A single slice.
  explicit TableSlices(const Table& whole)
      : TableSlices(whole, whole.rows(), [&whole](const Take& take) { take(whole); }) {}
  /// `produce` gives each slice to its argument. They have the columns of `own`, and `rows` in all.
  TableSlices(const Table& own, std::size_t rows, std::function<void(const Take&)> produce)
      : own_(own), rows_(rows), produce_(std::move(produce)) {}

  /// For its columns.
  const Table& own() const { return own_; }
  std::size_t rows() const { return rows_; }

  void for_each(const Take& take) const { produce_(take); }

 private:
  const Table& own_;
  std::size_t rows_;
  std::function<void(const Take&)> produce_;
};

/// As their namesakes for a Table.
void write_csv(const std::string& path, const TableSlices& table, const std::string& heading = {},
               const std::vector<std::string>& texts = {});
void write_flame_xml(const std::string& path, const TableSlices& table, const std::string& type,
                     std::int64_t step);
void write_flame_json(const std::string& path, const TableSlices& table, const std::string& type,
                      std::int64_t step);
/// Moves a row's point, by the number in its column `kind_column`.
using PointOf = std::function<Vec3d(std::size_t kind, Vec3d pos)>;
void write_vtk(const std::string& path, const TableSlices& table, const PointOf& point_of = {},
               const std::string& kind_column = {});

}  // namespace throng::detail
