#include "agent_records.hpp"

#include <throng/core/error.hpp>

#include "io/text/numbers.hpp"
#include "io/text/text_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace throng::detail {

AgentRecords::AgentRecords(std::string path, const std::vector<WantedColumn>& wanted,
                           std::string type, ColumnChoice& choice)
    : path_(std::move(path)),
      type_(std::move(type)),
      wanted_(wanted),
      choice_(choice),
      filled_(wanted.size() + 1) {
  for (const WantedColumn& column : wanted) columns_.push_back(column.type);
  // FLAME GPU 2's own ids, which count where an agent has no variable `id`.
  columns_.emplace_back(std::vector<std::uint32_t>());
}

bool AgentRecords::begin(std::string_view type, std::uint32_t line) {
  if (types_.size() < 20 && std::find(types_.begin(), types_.end(), excerpt(type)) == types_.end())
    types_.push_back(excerpt(type));
  if (type_.empty() ? types_.size() > 1 : type != type_) return false;
  lines_.push_back(line);
  return true;
}

std::size_t AgentRecords::column_for(std::string_view variable, int component) {
  constexpr int axes = 4;
  auto entry = known_.find(variable);
  if (entry == known_.end()) {
    const std::string name = choice_.key_of(variable);
    const auto find = [&](const std::string& key) {
      const auto at = std::find_if(wanted_.begin(), wanted_.end(), [&](const auto& column) {
        return lower_case(column.name) == key;
      });
      return at == wanted_.end() ? SIZE_MAX : static_cast<std::size_t>(at - wanted_.begin());
    };
    const std::string prefix = prefix_of_components(name);
    std::vector<std::size_t> columns = {name == "_id" ? wanted_.size() : find(name)};
    for (std::size_t element = 0;
         (element = find(fmt::format("{}_{}", name, columns.size() - 1))) != SIZE_MAX;)
      columns.push_back(element);
    for (int axis = columns.size() > 1 ? axes : 0; axis < axes; ++axis)
      columns.push_back(find(prefix + "xyzw"[axis]));
    const auto is_wanted = [](std::size_t column) { return column != SIZE_MAX; };
    choice_.note(variable,
                 is_wanted(columns[0]) ||
                     (component >= 0 && std::any_of(columns.begin(), columns.end(), is_wanted)));
    entry = known_.emplace(variable, columns).first;
  }
  // Where a number is wanted, the list is taken for it, and so refused.
  return component < 0 || entry->second[0] != SIZE_MAX ? entry->second[0]
         : component + 1 < std::ssize(entry->second)   ? entry->second[component + 1]
                                                       : SIZE_MAX;
}

void AgentRecords::add(std::string_view variable, int component, std::string_view text,
                       std::uint32_t line) {
  const std::size_t column = column_for(variable, component);
  if (column == SIZE_MAX) return;
  const auto refuse = [&](const std::string& cause) {
    return InputError(
        fmt::format("{}, line {}, variable '{}': {}", path_, line, excerpt(variable), cause));
  };
  if (filled_[column] == lines_.size()) throw refuse("it has more than one value");
  if (filled_[column]++ != lines_.size() - 1)
    throw refuse("this agent has it, but the first one does not");
  text = trimmed(text);
  // C's suffix, which hand-written states often have.
  const std::string_view digits = text.size() > 1 && text.ends_with('f') && !text.ends_with("inf")
                                      ? text.substr(0, text.size() - 1)
                                      : text;
  std::visit(
      [&]<class T>(std::vector<T>& values) {
        const std::optional<T> value = parse_number<T>(digits);
        using Limits = std::numeric_limits<T>;
        if (!value) {
          throw refuse(fmt::format("'{}' is not a {}number from {} to {}", excerpt(text),
                                   Limits::is_integer ? "whole " : "", Limits::lowest(),
                                   Limits::max()));
        }
        values.push_back(*value);
      },
      columns_[column]);
}

void AgentRecords::end() {
  for (std::size_t column = 0; column < filled_.size(); ++column) {
    const bool own = column < wanted_.size();
    const bool required =
        own && wanted_[column].required && (wanted_[column].name != "id" || filled_.back() == 0);
    if (filled_[column] == lines_.size() || (filled_[column] == 0 && !required)) continue;
    // If several types are the real trouble, finish() says so.
    if (missing_.empty())
      missing_ = fmt::format("{}, line {}: the agent has no variable '{}'", path_, lines_.back(),
                             own ? wanted_[column].name : "_id");
    filled_[column] = filled_[column] == 0 ? 0 : lines_.size();
  }
}

Table AgentRecords::finish() {
  if (type_.empty() ? types_.size() > 1 : lines_.empty() && !types_.empty() && !has_type_) {
    throw InputError(fmt::format("{} has the agent types {}; choose one with --load-type", path_,
                                 fmt::join(types_, ", ")));
  }
  if (!missing_.empty()) throw InputError(missing_);
  Table table;
  const auto& own_ids = std::get<std::vector<std::uint32_t>>(columns_.back());
  const bool has_own_ids =
      std::any_of(own_ids.begin(), own_ids.end(), [](auto id) { return id != 0; });
  for (std::size_t column = 0; column < wanted_.size(); ++column) {
    if (filled_[column] == lines_.size()) {
      table.add(wanted_[column].name, std::move(columns_[column]));
    } else if (wanted_[column].name == "id" && (has_own_ids || wanted_[column].required)) {
      table.add("id", own_ids);
    }
  }
  table.set_origin(path_, std::move(lines_));
  return table;
}

}  // namespace throng::detail
