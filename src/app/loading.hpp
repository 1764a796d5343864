#pragma once

#include "io/tables/column_choice.hpp"
#include "io/tables/origin.hpp"

#include <throng/core/executor.hpp>
#include <throng/lattices/map_grid.hpp>

namespace throng::detail {

/// What --columns and --origin do to a loaded file, and what has been found in it. A model may read
/// its file several times, so nothing is judged before conclude().
class Loading {
 public:
  /// Throws InputError on values that those flags do not take.
  /// The populations of `executor` tell the names of enums.
  Loading(const std::vector<std::string>& columns, const std::string& origin,
          std::optional<Executor> executor = {});

  /// Takes the corner of a map for the origin. Throws InputError if --origin gave another.
  void place_on(const MapGrid& grid);
  const std::optional<MapGrid>& grid() const { return grid_; }

  /// `type` picks agents in a FLAME or NetLogo file, or one of a dict of tables.
  Table read(const std::string& path, const std::string& type,
             const std::vector<WantedColumn>& wanted, const Ranks& ranks);

  /// Warns of columns that may have been meant for each other, throws InputError if a flag had no
  /// effect, and returns the origin. `path` is empty if nothing was to be loaded.
  std::optional<Vec2d> conclude(const std::string& path) const;

 private:
  Table read_by_extension(const std::string& path, const std::string& type,
                          const std::vector<WantedColumn>& wanted, const Ranks& ranks);
  std::vector<WantedColumn> with_names(std::vector<WantedColumn> wanted) const;

  std::optional<Executor> executor_;
  ColumnChoice choice_;
  bool shifts_, has_read_ = false;
  std::optional<Vec2d> origin_;
  std::optional<MapGrid> grid_;
  std::vector<std::string> missing_;
};

}  // namespace throng::detail
