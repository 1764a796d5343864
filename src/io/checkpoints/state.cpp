#include <throng/io/state.hpp>

#include <throng/io/population.hpp>

#include "io/tables/populations.hpp"
#include "io/text/text_file.hpp"

#include <fmt/format.h>

namespace throng::detail {
namespace {

/// Elements that are not numbers are kept as bytes.
StateArray shape_of(const std::string& name, ElementType type, std::int64_t rows,
                    std::int64_t width) {
  const auto bytes = static_cast<int>(type.bytes);
  if (type.is_number) return {name, type.kind, bytes, rows, width};
  return {name, NumberKind::unsigned_integer, 1, rows, width * bytes};
}

StateArray stored_form(const std::string& name, const StatePart& part) {
  if (part.value != nullptr) {
    StateArray stored = shape_of(name, part.value_type, 1, 1);
    stored.read = [part](void* to) { std::memcpy(to, part.value, part.value_type.bytes); };
    stored.write = [part](const void* from, std::int64_t /*rows*/) {
      std::memcpy(part.value, from, part.value_type.bytes);
    };
    return stored;
  }
  UntypedArray& array = *part.array;
  if (part.cells == nullptr) {
    StateArray stored = shape_of(name, array.type(), array.size(), 1);
    stored.resizable = true;
    stored.read = [&array](void* to) { array.read(0, to, array.size()); };
    stored.write = [&array](const void* from, std::int64_t rows) {
      array.resize(static_cast<Index>(rows));
      array.write(0, from, rows);
    };
    return stored;
  }
  const AnyLattice& lattice = part.cells->lattice;
  StateArray stored = shape_of(name, array.type(), lattice.layers(), lattice.layer_cells());
  stored.cells_in_row = lattice.width();
  stored.rows_in_plane = lattice.dimensions() == 3 ? lattice.height() : 0;
  stored.own = array.executor().ranks().share_of(lattice.layers());
  stored.read = [&](void* to) { array.read(lattice.first_own(), to, lattice.own_cells()); };
  stored.write = [&](const void* from, std::int64_t /*rows*/) {
    array.write(lattice.first_own(), from, lattice.own_cells());
  };
  return stored;
}

}  // namespace

std::optional<std::uint64_t> hash_of(const StatePart& part) {
  if (part.agents != nullptr) return part.agents->state_hash();
  if (part.array == nullptr || !part.array->type().is_hashable()) return {};
  if (part.cells != nullptr) return hash_of_field(*part.array, part.cells->lattice);
  return part.array->hash(0, part.array->size(), 0);
}

const std::string& StateParts::checked(const std::string& name) {
  if (!is_identifier(name) || std::count(names_.begin(), names_.end(), name) > 0)
    throw Error(fmt::format(
        "'{}' cannot name a part of the state: it is taken, or not a plain word", name));
  names_.push_back(name);
  return name;
}

void StateParts::add_part(const std::string& name, const StatePart& part) {
  if (part.array != nullptr && part.cells == nullptr)
    part.array->executor().ranks().require_one("a model that keeps state in an Array");
  parts_.emplace_back(checked(name), part);
}

void StateParts::add_graph(const std::string& name, DynamicGraph& graph,
                           std::function<Table()> links) {
  all_graphs_.emplace_back(name, &graph.store().agents(), links);
  graphs_.emplace_back(checked(name), std::move(links));
  const std::vector<StatePart> lists = parts_of(graph);
  add_part(name + "_ids", lists[0]);
  add_part(name + "_starts", lists[1]);
  add_part(name + "_links", lists[2]);
  if (lists.size() > 3) add_part(name + "_fields", lists[3]);
}

void StateParts::add_fixed_graph(const std::string& name, std::uint64_t hash,
                                 const ColumnStore* agents, std::function<Table()> links) {
  add_hash(name, hash);
  all_graphs_.emplace_back(name, agents, std::move(links));
}

std::vector<ListedLinks> StateParts::drawn_links() const {
  const std::vector<ColumnStore*> listed = stores();
  std::vector<ListedLinks> all;
  for (const auto& [name, agents, table] : all_graphs_) {
    // A fixed graph that has met nobody yet is taken to be that of the first population.
    const auto found =
        agents == nullptr ? listed.begin() : std::find(listed.begin(), listed.end(), agents);
    if (found != listed.end()) all.push_back({name, *found, table});
  }
  return all;
}

void StateParts::add_hash(const std::string& name, std::uint64_t hash) {
  fingerprints_.emplace_back(checked(name), hash);
}

std::vector<StatePart> StateParts::parts() const {
  std::vector<StatePart> all(parts_.size());
  for (std::size_t i = 0; i < all.size(); ++i) all[i] = parts_[i].second;
  return all;
}

std::vector<std::pair<std::string, ColumnStore*>> StateParts::populations() const {
  std::vector<std::pair<std::string, ColumnStore*>> all;
  for (const auto& [name, part] : parts_) {
    if (part.agents != nullptr) all.emplace_back(name, part.agents);
  }
  return all;
}

std::vector<ColumnStore*> StateParts::stores() const {
  std::vector<ColumnStore*> all;
  for (const auto& population : populations()) all.push_back(population.second);
  return all;
}

std::vector<StateArray> StateParts::arrays() const {
  std::vector<StateArray> all;
  for (const auto& [name, part] : parts_) {
    if (part.agents == nullptr) all.push_back(stored_form(name, part));
  }
  return all;
}

std::vector<ListedField> StateParts::fields() const {
  std::vector<ListedField> all;
  for (const auto& [name, part] : parts_) {
    if (part.cells != nullptr && part.array->type().is_number)
      all.push_back({name, part.array, *part.cells});
  }
  return all;
}

std::int64_t StateParts::agents() const {
  std::int64_t count = 0;
  for (const auto& population : populations()) count += population.second->total();
  return count;
}

std::uint64_t StateParts::hash() const {
  std::uint64_t total = 0, hashed = 0;
  for (const auto& named : parts_) {
    if (const auto own = hash_of(named.second)) total += (2 * hashed++ + 1) * *own;
  }
  if (hashed > 0) return total;
  throw InputError(
      "a model needs a list_state() with a population, a field or an array in it, "
      "or a state_hash() of its own");
}

Table StateParts::table() const {
  if (populations().empty())
    throw InputError("this model lists no population and has no table(), so it has none to save");
  return to_table(stores());
}

}  // namespace throng::detail
