// Several populations in one table, whose column `kind` says which of them a row belongs to.
#pragma once

#include <throng/io/population.hpp>

namespace throng::detail {

/// With rows by id, and zeros in the columns that a population lacks.
Table to_table(const std::vector<ColumnStore*>& stores);
std::vector<WantedColumn> wanted_columns(const std::vector<ColumnStore*>& stores);
/// Replaces the agents of all of them. Ids then go on from the highest that was loaded.
void assign(const std::vector<ColumnStore*>& stores, const Table& table);

}  // namespace throng::detail
