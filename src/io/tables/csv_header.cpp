#include "csv_header.hpp"

#include <throng/core/error.hpp>

#include "io/text/text_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <optional>

namespace throng::detail {
namespace {

CsvHeader::Source source_named(const std::vector<std::string>& keys, std::string_view key) {
  const auto at = std::find(keys.begin(), keys.end(), key);
  return {at == keys.end() ? CsvHeader::Source::absent : at - keys.begin()};
}

std::vector<std::string_view> headings_in(const CsvCells& record) {
  const bool is_comment = record.delimiter() == ' ' && record.cells()[0] == "#";
  return {record.cells().begin() + (is_comment ? 1 : 0), record.cells().end()};
}

Headings::HasComponent components_below(CsvCells record) {
  const bool has_row = record.next();
  return [has_row, cells = record.cells()](std::size_t column, int component) {
    return has_row && column < cells.size() && !component_of(cells[column], component).empty();
  };
}

}  // namespace

CsvHeader::CsvHeader(const CsvCells& record, const std::vector<WantedColumn>& wanted,
                     const ColumnChoice* choice)
    : Headings(headings_in(record), components_below(record), wanted, choice), records(record) {}

Headings::Headings(std::vector<std::string_view> headings, const HasComponent& has_component,
                   const std::vector<WantedColumn>& wanted, const ColumnChoice* choice)
    : names(std::move(headings)) {
  std::vector<std::string> keys(names.size());
  std::transform(names.begin(), names.end(), keys.begin(), [&](std::string_view name) {
    return choice != nullptr ? choice->key_of(name) : column_key(name);
  });
  for (const WantedColumn& column : wanted) {
    const std::string key = column_key(column.name);
    sources.push_back(source_named(keys, key));
    if (std::count(keys.begin(), keys.end(), key) > 1) repeated = column.name;
  }
  if (choice != nullptr) {
    // What the model reads under its own name means nothing else.
    for (const Source source : sources) {
      if (source) keys[source.position].clear();
    }
    find_foreign_names(keys, has_component, wanted);
  }
  for (std::size_t i = 0; i < wanted.size(); ++i) {
    if (!sources[i] && wanted[i].required) missing.push_back(wanted[i].name);
    found += sources[i] ? 1 : 0;
  }
}

void Headings::find_foreign_names(const std::vector<std::string>& keys,
                                  const HasComponent& has_component,
                                  const std::vector<WantedColumn>& wanted) {
  for (const std::string_view key : step_columns) {
    if (!step && (step = source_named(keys, key))) step_key = key;
  }
  bool is_foreign = static_cast<bool>(step);
  const auto offer = [&](const std::string& key, Source source) {
    for (std::size_t i = 0; source && i < wanted.size(); ++i) {
      if (sources[i] || column_key(wanted[i].name) != key) continue;
      sources[i] = source;
      is_foreign = true;
    }
  };
  for (const std::string axis : {"x", "y", "z"}) offer(axis, source_named(keys, axis + "cor"));
  for (std::size_t i = 0; i < keys.size(); ++i) {
    if (keys[i].empty()) continue;
    const std::string prefix = prefix_of_components(keys[i] == "vel"               ? "v"
                                                    : keys[i].starts_with("coord") ? "pos"
                                                                                   : keys[i]);
    for (int part = 0; part < std::ssize(wanted) && has_component(i, part); ++part) {
      if (part < 4) offer(prefix + "xyzw" [part], { i, part });
      offer(fmt::format("{}_{}", keys[i], part), {i, part});
    }
  }
  // In a plain table, these stay what they were in Throng 0.1: columns that are ignored.
  for (const char* key : {"agentid", "who", "unique_id", "agent_id", "agent id"}) {
    if (is_foreign) offer("id", source_named(keys, key));
  }
}

CsvHeader find_header(const std::string& path, std::string_view text,
                      const std::vector<WantedColumn>& wanted, ColumnChoice* choice) {
  std::optional<CsvHeader> best;
  for (const char delimiter : {',', ';', '\t', '|', ' '}) {
    CsvCells records(text, delimiter);
    for (int row = 0; row < csv_head_records && records.next(); ++row) {
      const CsvHeader header(records, wanted, choice);
      const bool complete = header.missing.empty() && header.found > 0;
      const auto merit = [](const CsvHeader& of) {
        return std::pair(of.missing.empty(), of.found);
      };
      if (!best || merit(header) > merit(*best)) best = header;
      if (complete) break;
    }
    if (best && best->missing.empty() && best->found > 1) break;
  }
  if (!best) throw InputError(fmt::format("{}: the file is empty", path));
  best->accept(fmt::format("{}, line {}: the header", path, best->records.line()), wanted, choice);
  return *best;
}

void Headings::accept(const std::string& subject, const std::vector<WantedColumn>& wanted,
                      ColumnChoice* choice) const {
  if (found == 0 || !missing.empty()) {
    std::vector<std::string> all(wanted.size());
    std::transform(wanted.begin(), wanted.end(), all.begin(),
                   [](auto& column) { return column.name; });
    throw InputError(fmt::format("{} has no column '{}'; the columns to read are {}{}", subject,
                                 missing.empty() ? all.at(0) : missing[0], fmt::join(all, ", "),
                                 choice != nullptr ? ", and --columns OLD=NEW renames" : ""));
  }
  if (!repeated.empty())
    throw InputError(fmt::format("{} has column '{}' twice", subject, repeated));
  if (choice != nullptr) note_uses(*choice);
}

void Headings::note_uses(ColumnChoice& choice) const {
  for (std::size_t i = 0; i < names.size(); ++i)
    choice.note(names[i], std::any_of(sources.begin(), sources.end(),
                                      [&](auto source) { return source.position == i; }));
}

std::string_view component_of(std::string_view cell, int component) {
  if (!(cell.starts_with('(') && cell.ends_with(')')) &&
      !(cell.starts_with('[') && cell.ends_with(']')))
    return {};
  cell = cell.substr(1, cell.size() - 2);
  std::string_view part;
  for (int i = 0; i <= component; ++i) {
    cell.remove_prefix(std::min(cell.find_first_not_of(", "), cell.size()));
    part = cell.substr(0, cell.find_first_of(", "));
    cell.remove_prefix(part.size());
  }
  if (!part.starts_with("np.") || !part.ends_with(')')) return part;
  part.remove_suffix(1);
  return part.substr(part.find('(') + 1);
}

}  // namespace throng::detail
