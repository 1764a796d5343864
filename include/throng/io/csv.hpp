#pragma once

#include <throng/io/table.hpp>

namespace throng {

/// Reads the wanted columns of a table as people and spreadsheets save it (see docs/files.md).
/// Anything wrong or ambiguous is an InputError that names the file, line and column. It
/// warns if an optional column is missing while the file has one that is not wanted.
Table read_csv(const std::string& path, const std::vector<WantedColumn>& wanted);

/// Writes numbers that read back to the same bits. The file appears whole or not at all.
void write_csv(const std::string& path, const Table& table);

/// The same with a first column of text, one for each row, which no spreadsheet takes for formulas.
void write_csv(const std::string& path, const std::string& heading,
               const std::vector<std::string>& texts, const Table& table);

}  // namespace throng
