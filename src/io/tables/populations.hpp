// Several populations in one table, whose column `kind` says which of them a row belongs to.
#pragma once

#include <throng/io/population.hpp>

namespace throng::detail {

/// The column that numbers them. Where agents have a field `kind`, it takes another name.
std::string kind_column(const std::vector<ColumnStore*>& stores);

/// With rows by id, and zeros in the columns that a population lacks.
Table to_table(const std::vector<ColumnStore*>& stores);
std::vector<WantedColumn> wanted_columns(const std::vector<ColumnStore*>& stores);
/// Replaces the agents of all of them. Ids then go on from the highest that was loaded.
void assign(const std::vector<ColumnStore*>& stores, const Table& table);
/// The same from a table for each. Those without ids get the next that their kin have left.
void assign(const std::vector<ColumnStore*>& stores, const std::vector<Table>& tables);

/// Replaces the agents of one population from a row on, as assign() does. They get `ids`.
void write_rows_from(ColumnStore& store, Index first, const Table& table,
                     const std::vector<Id>& ids);
/// Gives the table's columns to the agents in `rows`, who have `ids`.
void write_columns(ColumnStore& store, const std::vector<Index>& rows, const Table& table,
                   const std::vector<Id>& ids);

}  // namespace throng::detail
