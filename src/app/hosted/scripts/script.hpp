// A model whose set-up and steps are the host's own code. This header needs no Kokkos.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace throng::detail {

class ScriptedModel;

/// One number of an agent.
struct ScriptColumn {
  /// As in a Column. `type` is as NumPy spells it, such as "i8".
  std::string field, name, type;
  std::uint64_t default_bits;
  /// The names of an enum's values by their numbers, from -16 to 1007.
  std::map<int, std::string> labels;
};

/// All that one call of a compiled pass needs.
struct PassRequest {
  int pass;
  /// The number of its first random stream in this step.
  std::uint64_t stream;
  std::vector<int> kinds, arrays;
  /// The kinds of which it reads a copy.
  std::vector<int> copied_kinds;
  /// Pairs of arrays, of which the first is copied into the second beforehand.
  std::vector<int> copies;
  /// The array with the ids of those who act, or -1.
  int members;
  double reach;
  bool is_unlimited, is_loop, is_on_links, is_shuffled, has_lists;
  int births;
};

/// The state of such a model, as its host reaches it. Agents come and go by rising id.
class ScriptState {
 public:
  enum class Role { working, listed, cells, enum_cells };

  explicit ScriptState(ScriptedModel& model) : model_(&model) {}
  /// Every later call throws Error.
  void close() { model_ = nullptr; }

  std::int64_t steps() const;
  std::uint64_t seed() const;

  void set_grid(int width, int height, bool is_torus, int capacity);
  void set_space(const std::vector<double>& sides, bool is_torus);

  /// Returns its number. `painted` is the column that gives its agents their colour, or 0.
  int add_kind(const std::string& name, const std::vector<ScriptColumn>& described, int painted);
  std::int64_t size(int kind) const;
  std::int64_t next_id() const;
  /// Throws Error if there are not so many left.
  std::int64_t take_ids(std::int64_t count);
  /// Column 0 has the ids.
  std::vector<std::uint8_t> read(int kind, int column) const;
  void write(int kind, int column, std::string_view bytes);
  /// Adds agents whose ids are above all others, or with `replaces` has only these.
  void put(int kind, const std::vector<std::string_view>& columns, bool replaces);

  /// Returns its number.
  int add_array(const std::string& name, const std::string& type, Role role);
  std::vector<std::uint8_t> read_array(int array) const;
  void write_array(int array, std::string_view bytes);
  void copy_array(int from, int to);

  /// Whether turns on links would be taken side by side, given a graph.
  bool wants_graph() const;
  /// The ends of each link, as places among the agents by rising id.
  void set_graph(int vertices, std::string_view ends);
  /// For tests: "automatic", or the name of another Sequencing.
  void set_sequencing(const std::string& name);

  /// Returns its number.
  int load_pass(const std::string& plugin);
  /// Returns 0, or the id of the first agent whose turn has raised, times 2^32, plus its fault.
  std::uint64_t run(const PassRequest& request, std::string& values);

 private:
  ScriptedModel& model() const;

  ScriptedModel* model_;
};

/// The host's code.
struct Script {
  /// A parameter of the live view.
  struct Slider {
    std::string name;
    double value, low, high;
  };

  std::string name, description;
  std::vector<Slider> sliders;
  /// To resume, it gets what HostedRun::keep() was given, and makes the same kinds and arrays.
  std::function<void(const std::shared_ptr<ScriptState>&, const std::string* kept)> set_up;
  std::function<void()> step, agents_edited;
  std::function<bool()> finished;
  std::function<std::vector<std::pair<std::string, double>>()> figures;
  std::function<void(const std::string&, double)> adjust;
};

}  // namespace throng::detail
