#include <throng/io/links.hpp>

#include <numeric>

namespace throng {

Table to_table(const DynamicGraph& graph) {
  const std::vector<WeightedLink> links = graph.to_host();
  const auto column = [&]<class T>(T WeightedLink::*field) {
    std::vector<T> values(links.size());
    std::transform(links.begin(), links.end(), values.begin(), std::mem_fn(field));
    return values;
  };
  Table table;
  table.add("source", column(&WeightedLink::from));
  table.add("target", column(&WeightedLink::to));
  table.add("weight", column(&WeightedLink::weight));
  return table;
}

std::vector<WantedColumn> wanted_columns(const DynamicGraph& /*graph*/) {
  return {required_column<Id>("source"), required_column<Id>("target"),
          optional_column<float>("weight")};
}

void assign(DynamicGraph& graph, const Table& table) {
  detail::assign_from(table, [&] { graph.assign(detail::links_in(table)); });
}

namespace detail {
namespace {

bool is_column_of_every_link(const std::string& name) {
  return name == "source" || name == "target" || name == "weight";
}

const std::string& checked_link_field(const std::string& name) {
  if (is_column_of_every_link(name))
    throw InputError(fmt::format(
        "a link's field cannot be called {}, since files have that column for every link", name));
  return name;
}

}  // namespace

std::vector<WeightedLink> links_in(const Table& table) {
  const std::vector<Id>&from = table.get<Id>("source"), &to = table.get<Id>("target");
  const std::vector<float> weights =
      table.has("weight") ? table.get<float>("weight") : std::vector<float>(table.rows(), 1);
  std::vector<WeightedLink> links(table.rows());
  for (std::size_t row = 0; row < links.size(); ++row)
    links[row] = {from[row], to[row], weights[row]};
  return links;
}

void assign_from(const Table& table, const std::function<void()>& assign) {
  try {
    assign();
  } catch (const InputError& error) {
    throw InputError(table.file().empty() ? error.what() : table.file() + ": " + error.what());
  }
}

Table with_link_fields(Table links, Table fields) {
  for (Table::Column& column : std::move(fields).take_columns()) {
    if (column.name != "id") links.add(checked_link_field(column.name), std::move(column.values));
  }
  return links;
}

std::vector<WantedColumn> with_link_fields(std::vector<WantedColumn> links,
                                           const ColumnStore& fields) {
  for (WantedColumn& column : wanted_columns(fields)) {
    if (checked_link_field(column.name) != "id") links.push_back(std::move(column));
  }
  return links;
}

void read_link_fields(ColumnStore& fields, const Table& table) {
  Table own;
  std::vector<Id> ids(table.rows());
  std::iota(ids.begin(), ids.end(), Id{0});
  own.add("id", std::move(ids));
  for (const Table::Column& column : table.columns()) {
    if (column.name != "id" && !is_column_of_every_link(column.name))
      own.add(column.name, column.values);
  }
  own.set_origin(table.file(), table.lines());
  assign(fields, own);
}

}  // namespace detail
}  // namespace throng
