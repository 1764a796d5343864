#pragma once

#include <throng/io/links.hpp>
#include <throng/io/table.hpp>
#include <throng/stepping/detail/state_part.hpp>

#include <functional>

namespace throng {
namespace detail {

/// An array as a checkpoint holds it: `rows` times `width` numbers of one type.
struct StateArray {
  std::string name;
  NumberKind kind;
  int bytes;
  std::int64_t rows, width;
  /// Whether a checkpoint may have another number of rows.
  bool resizable = false;
  /// The rows that are this rank's to read and write, if it has only some.
  std::optional<Share> own = {};
  std::function<void(void* to)> read = {};
  std::function<void(const void* from, std::int64_t rows)> write = {};
  /// 0 unless it is a field.
  std::int64_t cells_in_row = 0;
};

/// A field that can be saved as a map.
struct ListedField {
  std::string name;
  const UntypedArray* cells;
  Lattice lattice;
};

/// What a State has been given, as checkpoints and rollbacks read it.
class StateParts {
 public:
  bool empty() const { return names_.empty(); }
  const auto& populations() const { return populations_; }
  const auto& arrays() const { return arrays_; }
  const auto& fingerprints() const { return fingerprints_; }
  const auto& parts() const { return parts_; }
  /// Those of numbers or enums.
  const auto& fields() const { return fields_; }
  const auto& graphs() const { return graphs_; }

  void add_contents(const std::string& name, const Enrolled::Contents& part);

  /// What a Model has by default.
  std::int64_t agents() const;
  std::uint64_t hash() const;
  Table table() const;

 protected:
  /// All throw Error on a name that is taken or has other characters.
  void add_population(const std::string& name, ColumnStore& store);
  void add_array(const std::string& name, const StatePart& part);
  void add_field(const std::string& name, const StatePart& part, const Lattice& lattice);
  void add_value(const std::string& name, const StatePart& part, ElementType type);
  void add_hash(const std::string& name, std::uint64_t hash);
  void add_graph(const std::string& name, DynamicGraph& graph, std::function<Table()> links);

 private:
  const std::string& checked(const std::string& name);

  std::vector<std::string> names_;
  std::vector<std::pair<std::string, ColumnStore*>> populations_;
  std::vector<StateArray> arrays_;
  std::vector<StatePart> parts_;
  std::vector<ListedField> fields_;
  std::vector<std::pair<std::string, std::function<Table()>>> graphs_;
  std::vector<std::pair<std::string, std::uint64_t>> fingerprints_;
  std::vector<std::function<std::uint64_t()>> hashes_;
};

}  // namespace detail

/// All that changes as a model runs, by name, so that a checkpoint can save and restore it. Names
/// are made of letters, digits and underscores.
class State : public detail::StateParts {
 public:
  /// With its ids and its working fields.
  template <class A>
  void add(const std::string& name, Population<A>& agents) {
    add_population(name, agents.store());
  }

  /// Elements that are not numbers are kept as bytes.
  template <class T>
  void add(const std::string& name, Array<T>& array) {
    add_array(name, detail::StatePart::of(array));
  }

  /// A field, with all its cells.
  template <class T>
  void add(const std::string& name, Field<T>& field) {
    add_field(name, detail::StatePart::of(field), field.lattice());
  }

  /// The links of a graph. Its agents are a part of their own.
  void add(const std::string& name, DynamicGraph& graph) {
    // Its vertices catch up with births and deaths.
    graph.store().lists();
    add_graph(name, graph, [&graph] { return to_table(graph); });
  }

  /// A number or a plain struct on the host.
  template <class T>
  requires std::is_trivially_copyable_v<T>
  void add(const std::string& name, T& value) {
    add_value(name, detail::StatePart::of(value), detail::ElementType::of<T>());
  }

  /// A hash of what the model builds anew when it resumes, such as a network from a file. A
  /// checkpoint that has another is refused.
  void add_fingerprint(const std::string& name, std::uint64_t hash) { add_hash(name, hash); }
};

}  // namespace throng
