#include "state_files.hpp"

#include <fmt/format.h>

#include <map>

namespace throng::xmml {
namespace {

/// Calls visit(name, variable, place) for each number of an agent: "speed", "goal_x", "list_3".
template <class Visit>
void for_each_number_of(const Agents& agents, const Visit& visit) {
  Index place = 0;
  for (const Variable& variable : agents.kind().variables) {
    for (Index i = 0; i < variable.numbers(); ++i) {
      std::string name = variable.length > 0
                             ? fmt::format("{}_{}", variable.name, i / variable.dimensions)
                             : variable.name;
      if (variable.dimensions > 1) {
        const char axis = "xyzw"[i % variable.dimensions];
        name = name == "position" || name == "pos" ? std::string{axis}
                                                   : fmt::format("{}_{}", name, axis);
      }
      visit(name, variable, place++);
    }
  }
}

template <class T>
Table::Values converted(const std::vector<Number>& numbers) {
  return std::vector<T>(numbers.begin(), numbers.end());
}

}  // namespace

Table table_of(const std::vector<Agents*>& kinds) {
  struct Numbers {
    std::vector<Number> values;
    bool whole = true, single = true;
  };
  std::size_t rows = 0, first = 0;
  for (const Agents* agents : kinds) rows += agents->size();
  std::vector<std::string> names;
  std::map<std::string, Numbers> columns;
  const auto column = [&](const std::string& name) -> Numbers& {
    if (columns.count(name) == 0) names.push_back(name);
    columns[name].values.resize(rows);
    return columns[name];
  };
  for (std::size_t kind = 0; kind < kinds.size(); first += kinds[kind++]->size()) {
    Agents& agents = *kinds[kind];
    const Records& records = agents.records();
    if (kinds.size() > 1) std::fill_n(column("xagent").values.data() + first, records.size(), kind);
    if (agents.kind().states.size() > 1)
      std::copy(records.states.begin(), records.states.end(),
                column("xstate").values.data() + first);
    for_each_number_of(agents, [&](const std::string& name, const Variable& variable, Index place) {
      Numbers& numbers = column(name);
      const bool real = variable.kind == detail::NumberKind::real;
      numbers.whole = numbers.whole && !real;
      numbers.single = numbers.single && real && variable.bytes == 4;
      for (std::int64_t i = 0; i < records.size(); ++i)
        numbers.values[first + i] = records.numbers[i * agents.record_size() + place];
    });
  }
  Table table;
  for (const std::string& name : names) {
    const Numbers& numbers = columns[name];
    const bool huge = std::any_of(numbers.values.begin(), numbers.values.end(),
                                  [](Number each) { return each > INT64_MAX; });
    table.add(name, (numbers.whole    ? huge ? converted<std::uint64_t> : converted<std::int64_t>
                        : numbers.single ? converted<float>
                                      : converted<double>)(numbers.values));
  }
  return table;
}

void read_table(const Input& input, const std::vector<Agents*>& kinds) {
  std::map<std::string, bool> names = {{"xagent", kinds.size() > 1}, {"xstate", false}};
  for (const Agents* agents : kinds)
    for_each_number_of(*agents, [&](const std::string& name, const Variable& /*variable*/,
                                    Index /*place*/) { names.emplace(name, false); });
  std::vector<WantedColumn> wanted;
  wanted.reserve(names.size());
  for (const auto& [name, required] : names)
    wanted.push_back({name, std::vector<double>(), required});
  const Table table = input.read(wanted);
  std::map<std::string, const std::vector<double>*> columns;
  for (const Table::Column& column : table.columns())
    columns[column.name] = &std::get<std::vector<double>>(column.values);

  for (std::size_t row = 0; row < table.rows(); ++row) {
    const auto refuse = [&](const std::string& name) {
      return InputError(fmt::format("{}, column '{}': {} does not fit there", table.where(row),
                                    name, (*columns[name])[row]));
    };
    const auto choice = [&](const std::string& name, std::size_t count, Index otherwise) {
      const double value = columns.count(name) > 0 ? (*columns[name])[row] : otherwise;
      if (!(value >= 0 && value < static_cast<double>(count) && value == std::floor(value)))
        throw refuse(name);
      return static_cast<Index>(value);
    };
    Agents& agents = *kinds[choice("xagent", kinds.size(), 0)];
    Number* numbers =
        agents.add(choice("xstate", agents.kind().states.size(), agents.kind().initial_state));
    for_each_number_of(agents, [&](const std::string& name, const Variable& variable, Index place) {
      if (columns.count(name) > 0 &&
          !parse_numbers(fmt::format("{}", (*columns[name])[row]),
                         {name, variable.kind, variable.bytes, 1, 0, 0, {}}, numbers + place)
               .empty())
        throw refuse(name);
    });
  }
}

}  // namespace throng::xmml
