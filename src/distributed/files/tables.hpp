// Tables whose rows lie on several ranks.
#pragma once

#include <throng/distributed/seam/ranks.hpp>
#include <throng/lattices/lattice.hpp>

#include "io/tables/csv_reader.hpp"
#include "io/tables/table_slices.hpp"

namespace throng::detail {

/// This rank's part of the text. It goes through the file twice, in blocks.
CsvShare read_csv_share(const std::string& path, const Ranks& ranks);

/// A table of a whole run has each agent once for each step. Only the last of those counts.
Table last_step_of(CsvRows rows, ColumnChoice& choice, const Ranks& ranks);

/// This rank's share of the agents in a table, which may be a whole run or a NetLogo world. On
/// several ranks it has ids, which are distinct on all of them.
Table read_own_rows(const std::string& path, const std::vector<WantedColumn>& wanted,
                    const std::string& type, ColumnChoice& choice, const Ranks& ranks);

/// Throws the InputError for a format that ranks cannot read.
[[noreturn]] void refuse_to_share(const std::string& path, const char* format);

/// Trades the rows for those whose `y` is in this rank's band.
Table rows_in_band(Table table, const AnyLattice& lattice, const Ranks& ranks);

/// The rows of all ranks, each of which gives its own by rising id. All call for_each() on the
/// result, and only the first gets the slices.
TableSlices gather_slices(const Table& own, const Ranks& ranks);

}  // namespace throng::detail
