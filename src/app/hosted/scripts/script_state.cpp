// The agents and the arrays of a ScriptedModel, as its host reads and writes them.
#include "app/hosted/library_turn.hpp"
#include "scripted_model.hpp"

#include <cstring>

namespace throng::detail {

namespace {

ElementType type_spelt(const std::string& type) {
  return {static_cast<std::size_t>(type.at(1) - '0'), true,
          static_cast<NumberKind>(std::string_view("biuf").find(type[0]))};
}

/// Empty if each agent is in the row of its rank.
const std::vector<Index>& rows_by_rank(ScriptedModel::Kind& kind) {
  if (kind.rows) return *kind.rows;
  std::vector<Id> ids(kind.store.size());
  kind.store.read(kind.store.columns()[0], ids.data());
  return kind.rows.emplace(std::is_sorted(ids.begin(), ids.end()) ? std::vector<Index>()
                                                                  : kind.store.rows_by_id());
}

void check_bytes(std::string_view bytes, std::size_t count, std::size_t each) {
  if (bytes.size() != count * each)
    throw InputError("a column needs one value for each agent or cell");
}

}  // namespace

ScriptedModel& ScriptState::model() const {
  if (model_ == nullptr) throw Error("these agents or cells belong to a run that is gone");
  return *model_;
}

std::int64_t ScriptState::steps() const {
  const LibraryTurn turn;
  return model().simulation.step();
}

std::uint64_t ScriptState::seed() const {
  const LibraryTurn turn;
  return model().simulation.seed();
}

void ScriptState::set_grid(int width, int height, bool is_torus, int capacity) {
  const LibraryTurn turn;
  model().placement = {is_torus ? Lattice::periodic(width, height)
                                : Lattice::bounded(width, height)};
  model().grid = {{width, height}, is_torus, capacity};
}

void ScriptState::set_space(const std::vector<double>& sides, bool is_torus) {
  const LibraryTurn turn;
  model().sides = {sides.at(0), sides.at(1), sides.size() > 2 ? sides[2] : 0};
  model().is_torus = is_torus;
}

int ScriptState::add_kind(const std::string& name, const std::vector<ScriptColumn>& described,
                          int painted) {
  const LibraryTurn turn;
  ScriptedModel& own = model();
  std::vector<Column> columns = own.ids.columns();
  for (const ScriptColumn& each : described) {
    const ElementType type = type_spelt(each.type);
    columns.push_back({each.field, each.name, type.kind, static_cast<int>(type.bytes),
                       columns.back().offset + columns.back().bytes, each.default_bits});
    if (each.labels.empty()) continue;
    std::string& signature = own.enum_signatures.emplace_back("V = {");
    const int first = each.labels.begin()->first;
    for (int value = first; value <= each.labels.rbegin()->first; ++value)
      signature += (each.labels.contains(value) ? each.labels.at(value) : "0") + ", ";
    columns.back().enumerators = {signature.c_str(), first};
  }
  own.kinds.push_back({name, ColumnStore(own.simulation, name, std::move(columns)), painted});
  own.kinds.back().store.share_ids_with(own.ids);
  return static_cast<int>(own.kinds.size()) - 1;
}

std::int64_t ScriptState::size(int kind) const {
  const LibraryTurn turn;
  return model().kinds.at(kind).store.size();
}

std::int64_t ScriptState::next_id() const {
  const LibraryTurn turn;
  return model().ids.next_id();
}

std::int64_t ScriptState::take_ids(std::int64_t count) {
  const LibraryTurn turn;
  model().ids.check_ids(count);
  return model().ids.take_ids(count);
}

std::vector<std::uint8_t> ScriptState::read(int kind, int column) const {
  const LibraryTurn turn;
  ScriptedModel::Kind& own = model().kinds.at(kind);
  const Column& wanted = own.store.columns().at(column);
  std::vector<std::uint8_t> stored(std::size_t{1} * own.store.size() * wanted.bytes);
  own.store.read(wanted, stored.data());
  const std::vector<Index>& rows = rows_by_rank(own);
  if (rows.empty()) return stored;
  std::vector<std::uint8_t> ranked(stored.size());
  with_type_of(wanted, [&]<class T>(T /*number*/) {
    for (std::size_t i = 0; i < rows.size(); ++i)
      std::memcpy(&ranked[i * sizeof(T)], &stored[rows[i] * sizeof(T)], sizeof(T));
  });
  return ranked;
}

void ScriptState::write(int kind, int column, std::string_view bytes) {
  const LibraryTurn turn;
  ScriptedModel::Kind& own = model().kinds.at(kind);
  const Column& wanted = own.store.columns().at(column);
  check_bytes(bytes, own.store.size(), wanted.bytes);
  const std::vector<Index>& rows = rows_by_rank(own);
  std::vector<char> stored(rows.size() * wanted.bytes);
  with_type_of(wanted, [&]<class T>(T /*number*/) {
    for (std::size_t i = 0; i < rows.size(); ++i)
      std::memcpy(&stored[rows[i] * sizeof(T)], &bytes[i * sizeof(T)], sizeof(T));
  });
  own.store.write(wanted, rows.empty() ? bytes.data() : stored.data());
}

void ScriptState::put(int kind, const std::vector<std::string_view>& columns, bool replaces) {
  const LibraryTurn turn;
  ScriptedModel::Kind& own = model().kinds.at(kind);
  const std::vector<Column>& all = own.store.columns();
  const std::size_t count = columns.at(0).size() / sizeof(Id);
  for (std::size_t i = 0; i < all.size(); ++i) check_bytes(columns.at(i), count, all[i].bytes);
  const Index first = replaces ? 0 : own.store.size();
  own.store.resize(first + static_cast<std::int64_t>(count));
  own.rows.reset();
  for (std::size_t i = 0; i < all.size(); ++i) own.store.write(all[i], columns[i].data(), first);
}

int ScriptState::add_array(const std::string& name, const std::string& type, Role role) {
  const LibraryTurn turn;
  ScriptedModel& own = model();
  const Index size = role >= Role::cells ? own.placement.value().lattice.cells() : 0;
  own.parts.push_back(
      {name, UntypedArray(own.simulation, "throng::python::" + name, type_spelt(type), size),
       role});
  return static_cast<int>(own.parts.size()) - 1;
}

std::vector<std::uint8_t> ScriptState::read_array(int array) const {
  const LibraryTurn turn;
  const UntypedArray& own = model().parts.at(array).array;
  std::vector<std::uint8_t> bytes(own.size() * own.type().bytes);
  own.read(0, bytes.data(), own.size());
  return bytes;
}

void ScriptState::write_array(int array, std::string_view bytes) {
  const LibraryTurn turn;
  ScriptedModel::Part& part = model().parts.at(array);
  const std::size_t each = part.array.type().bytes, count = bytes.size() / each;
  if (part.is_of_cells()) check_bytes(bytes, part.array.size(), each);
  if (count > max_index)
    throw InputError(fmt::format("{} has over {} items", part.name, max_index));
  part.array.resize(static_cast<Index>(count));
  part.array.write(0, bytes.data(), count);
}

}  // namespace throng::detail
