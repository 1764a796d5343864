#pragma once

#include <throng/io/table.hpp>

#include <map>

#include "io/tables/column_choice.hpp"

namespace throng::detail {

/// Makes a Table of agents that a file gives one by one, as named variables.
class AgentRecords {
 public:
  /// An empty `type` stands for the only one that the file has.
  AgentRecords(std::string path, const std::vector<WantedColumn>& wanted, std::string type,
               ColumnChoice& choice);

  /// For a type that may have no agents.
  void note_type(std::string_view type) { has_type_ = has_type_ || type == type_; }

  /// Returns whether the agent is wanted; only then may the next three follow.
  bool begin(std::string_view type, std::uint32_t line);
  /// `component` counts within a vector, and is negative for a plain number.
  void add(std::string_view variable, int component, std::string_view text, std::uint32_t line);
  void end();

  Table finish();

 private:
  std::size_t column_for(std::string_view variable, int component);

  std::string path_, type_, missing_;
  const std::vector<WantedColumn>& wanted_;
  ColumnChoice& choice_;
  bool has_type_ = false;
  std::vector<Table::Values> columns_;
  std::vector<std::size_t> filled_;
  std::vector<std::uint32_t> lines_;
  std::vector<std::string> types_;
  /// For each variable, the column of each component.
  std::map<std::string, std::vector<std::size_t>, std::less<>> known_;
};

/// As their public namesakes.
Table read_flame_xml(const std::string& path, AgentRecords records);
Table read_flame_json(const std::string& path, AgentRecords records);

}  // namespace throng::detail
