#pragma once

#include <throng/io/links.hpp>
#include <throng/io/table.hpp>
#include <throng/lattices/substance.hpp>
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
  /// 0 unless it is a field of three dimensions, whose `rows` are then its planes.
  std::int64_t rows_in_plane = 0;
};

/// A field that can be saved as a map.
struct ListedField {
  std::string name;
  const UntypedArray* cells;
  Placement grid;
};

/// A graph of either kind, with the agents that it links.
struct ListedLinks {
  std::string name;
  ColumnStore* agents;
  std::function<Table()> table;
};

/// The one list of a model's state. Checkpoints, rollbacks, hashes and files all read it.
class StateParts {
 public:
  /// All three throw Error on a name that is taken or has other characters.
  void add_part(const std::string& name, const StatePart& part);
  void add_hash(const std::string& name, std::uint64_t hash);
  void add_graph(const std::string& name, DynamicGraph& graph, std::function<Table()> links);
  void add_fixed_graph(const std::string& name, std::uint64_t hash, const ColumnStore* agents,
                       std::function<Table()> links);

  bool empty() const { return names_.empty(); }
  std::vector<StatePart> parts() const;
  std::vector<std::pair<std::string, ColumnStore*>> populations() const;
  std::vector<ColumnStore*> stores() const;
  /// All parts but the populations.
  std::vector<StateArray> arrays() const;
  /// Those of numbers or enums.
  std::vector<ListedField> fields() const;
  const auto& fingerprints() const { return fingerprints_; }
  const auto& graphs() const { return graphs_; }
  /// Those and the fixed ones, if their agents are listed.
  std::vector<ListedLinks> drawn_links() const;

  /// What a Model has by default.
  std::int64_t agents() const;
  std::uint64_t hash() const;
  Table table() const;

 private:
  const std::string& checked(const std::string& name);

  std::vector<std::string> names_;
  std::vector<std::pair<std::string, StatePart>> parts_;
  std::vector<std::pair<std::string, std::function<Table()>>> graphs_;
  /// With the agents that each has met, or null.
  std::vector<std::tuple<std::string, const ColumnStore*, std::function<Table()>>> all_graphs_;
  std::vector<std::pair<std::string, std::uint64_t>> fingerprints_;
};

/// Empty for a value on the host, and for elements that cannot be hashed.
std::optional<std::uint64_t> hash_of(const StatePart& part);

}  // namespace detail

/// All that changes as a model runs, by name, so that a checkpoint can save and restore it. Names
/// are made of letters, digits and underscores.
class State : public detail::StateParts {
 public:
  /// A Population with its ids and working fields, a Field, an Array, or a number or plain struct
  /// on the host. Elements that are not numbers are kept as bytes.
  template <class Part>
  void add(const std::string& name, Part& part) {
    add_part(name, detail::PartOf::of(part));
  }

  /// The links of a graph. Its agents are a part of their own.
  void add(const std::string& name, DynamicGraph& graph) { add_links(name, graph); }
  /// The same with the links' fields.
  template <class L>
  void add(const std::string& name, GraphWith<L>& graph) {
    add_links(name, graph);
  }

  /// A fixed graph, of which checkpoints hold only the hash. A .pvd file shows its links.
  void add(const std::string& name, Graph& graph) {
    add_fixed_graph(name, graph.hash(), graph.agents_met(), [&graph] { return to_table(graph); });
  }
  /// The concentrations of a substance.
  template <class V>
  void add(const std::string& name, Substance<V>& substance) {
    add(name, substance.field());
  }

  /// A hash of what the model builds anew when it resumes, such as a network from a file. A
  /// checkpoint that has another is refused.
  void add_fingerprint(const std::string& name, std::uint64_t hash) { add_hash(name, hash); }

 private:
  template <class G>
  void add_links(const std::string& name, G& graph) {
    // Its vertices catch up with births and deaths.
    graph.store().lists();
    add_graph(name, graph, [&graph] { return to_table(graph); });
  }
};

}  // namespace throng
