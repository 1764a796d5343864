#include <throng/io/state.hpp>

#include <throng/io/population.hpp>

#include "io/tables/table_slices.hpp"
#include "io/text/text_file.hpp"

#include <fmt/format.h>

namespace throng::detail {
namespace {

/// With zeros in the columns that it lacks.
Table widened(const Table& table, const std::vector<Table::Column>& columns) {
  Table wide;
  for (const Table::Column& column : columns) {
    std::visit(
        [&]<class T>(const std::vector<T>& /*type*/) {
          wide.add(column.name, table.has(column.name) ? table.get<T>(column.name)
                                                       : std::vector<T>(table.rows()));
        },
        column.values);
  }
  return wide;
}

/// Elements that are not numbers are kept as bytes.
StateArray shape_of(const std::string& name, ElementType type, std::int64_t rows,
                    std::int64_t width) {
  const auto bytes = static_cast<int>(type.bytes);
  if (type.is_number) return {name, type.kind, bytes, rows, width};
  return {name, NumberKind::unsigned_integer, 1, rows, width * bytes};
}

}  // namespace

const std::string& StateParts::checked(const std::string& name) {
  if (!is_identifier(name) || std::count(names_.begin(), names_.end(), name) > 0)
    throw Error(fmt::format(
        "'{}' cannot name a part of the state: it is taken, or not a plain word", name));
  names_.push_back(name);
  return name;
}

void StateParts::add_population(const std::string& name, ColumnStore& store) {
  populations_.emplace_back(checked(name), &store);
  parts_.push_back(StatePart::of(store));
  hashes_.emplace_back([&store] { return store.state_hash(); });
}

void StateParts::add_array(const std::string& name, const StatePart& part) {
  UntypedArray& array = part.array();
  array.executor().ranks().require_one("a model that keeps state in an Array");
  StateArray& stored = arrays_.emplace_back(shape_of(checked(name), array.type(), array.size(), 1));
  stored.resizable = true;
  stored.read = [&array](void* to) { array.read(0, to, array.size()); };
  stored.write = [&array](const void* from, std::int64_t rows) {
    array.resize(static_cast<Index>(rows));
    array.write(0, from, rows);
  };
  parts_.push_back(part);
  if (array.type().is_hashable())
    hashes_.emplace_back([&array] { return array.hash(0, array.size(), 0); });
}

void StateParts::add_field(const std::string& name, const StatePart& part, const Lattice& lattice) {
  UntypedArray& cells = part.array();
  StateArray& stored = arrays_.emplace_back(
      shape_of(checked(name), cells.type(), lattice.height(), lattice.width()));
  stored.cells_in_row = lattice.width();
  stored.own = cells.executor().ranks().share_of(lattice.height());
  stored.read = [&cells, lattice](void* to) {
    cells.read(lattice.first_own(), to, lattice.own_cells());
  };
  stored.write = [&cells, lattice](const void* from, std::int64_t /*rows*/) {
    cells.write(lattice.first_own(), from, lattice.own_cells());
  };
  parts_.push_back(part);
  if (cells.type().is_number) fields_.push_back({name, &cells, lattice});
  if (cells.type().is_hashable())
    hashes_.emplace_back([&cells, lattice] { return hash_of_field(cells, lattice); });
}

void StateParts::add_graph(const std::string& name, DynamicGraph& graph,
                           std::function<Table()> links) {
  graphs_.emplace_back(checked(name), std::move(links));
  const std::vector<StatePart> parts = parts_of(graph);
  add_array(name + "_ids", parts[0]);
  add_array(name + "_starts", parts[1]);
  add_array(name + "_links", parts[2]);
}

void StateParts::add_value(const std::string& name, const StatePart& part, ElementType type) {
  StateArray& stored = arrays_.emplace_back(shape_of(checked(name), type, 1, 1));
  stored.read = [part](void* to) { std::memcpy(to, part.object, part.bytes); };
  stored.write = [part](const void* from, std::int64_t /*rows*/) {
    std::memcpy(part.object, from, part.bytes);
  };
  parts_.push_back(part);
}

void StateParts::add_contents(const std::string& name, const Enrolled::Contents& part) {
  if (part.agents != nullptr) return add_population(name, *part.agents);
  const StatePart values{StatePart::Kind::array, part.values, part.values->type().bytes};
  part.lattice != nullptr ? add_field(name, values, *part.lattice) : add_array(name, values);
}

void StateParts::add_hash(const std::string& name, std::uint64_t hash) {
  fingerprints_.emplace_back(checked(name), hash);
}

std::int64_t StateParts::agents() const {
  std::int64_t count = 0;
  for (const auto& population : populations_) count += population.second->total();
  return count;
}

std::uint64_t StateParts::hash() const {
  if (hashes_.empty())
    throw InputError(
        "a model needs a list_state() with a population, a field or an array in it, "
        "or a state_hash() of its own");
  std::uint64_t total = 0;
  for (std::size_t i = 0; i < hashes_.size(); ++i) total += (2 * i + 1) * hashes_[i]();
  return total;
}

Table StateParts::table() const {
  if (populations_.empty())
    throw InputError("this model lists no population and has no table(), so it has none to save");
  if (populations_.size() == 1) return to_table(*populations_[0].second);
  std::vector<Table> tables;
  std::vector<Table::Column> columns;
  std::vector<Index> kinds;
  for (const auto& population : populations_) {
    const Table& table = tables.emplace_back(to_table(*population.second));
    kinds.insert(kinds.end(), table.rows(), static_cast<Index>(tables.size()) - 1);
    const Table headings = table.select({});
    for (const Table::Column& column : headings.columns()) {
      if (std::none_of(columns.begin(), columns.end(),
                       [&](const Table::Column& known) { return known.name == column.name; }))
        columns.push_back(column);
    }
  }
  Table all = widened({}, columns);
  for (const Table& table : tables) all.append(widened(table, columns));
  all.add("kind", std::move(kinds));
  return sorted_by_id(all);
}

}  // namespace throng::detail
