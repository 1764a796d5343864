#pragma once

#include <throng/core/key_index.hpp>
#include <throng/io/canvas.hpp>
#include <throng/io/state.hpp>
#include <throng/xmml/variable.hpp>

#include <optional>

namespace throng::xmml {

/// An <xagent>.
struct AgentKind {
  std::string name;
  std::vector<std::string> states;
  Index initial_state;
  bool discrete;
  std::int64_t buffer_size;
  /// The size of the struct that agent functions see.
  std::size_t bytes;
  std::vector<Variable> variables;
};

/// Agents on the host, as all the numbers of their variables in turn.
struct Records {
  std::vector<Index> states;
  std::vector<Number> numbers;

  Index size() const { return static_cast<Index>(states.size()); }
};

/// In a kernel: where an agent's arrays are.
struct Arrays {
  View<std::uint64_t> words;
  std::int64_t words_each;

  template <class T>
  THRONG_FUNCTION T* of(Index slot, std::int64_t first_word) const {
    return reinterpret_cast<T*>(words.data() + slot * words_each + first_word);
  }
};

enum class Reduction { sum, min, max, count };

/// All that a generated model does with one type of agents, other than running their functions.
/// The population's fields must be: the state; the slot of the arrays and the first id to generate,
/// both working memory; then the numbers of all variables that are no arrays.
class Agents {
 public:
  template <class A>
  Agents(Population<A>& population, AgentKind kind) : Agents(population.store(), std::move(kind)) {}

  const AgentKind& kind() const { return kind_; }
  /// The numbers of one agent, and where a variable's begin among them.
  Index record_size() const { return first_numbers_.back(); }
  Index first_number(std::size_t variable) const { return first_numbers_[variable]; }
  /// The side of the square that discrete agents fill.
  Index width() const;
  std::int64_t size() const { return store_.size() + std::int64_t{added_.size()}; }

  /// Appends an agent with default values, and returns its numbers. They are valid until any call.
  Number* add(Index state);
  /// Fills the square of discrete agents, and moves generated ids past the loaded ones.
  void finish_loading();
  /// By state, and then from the oldest on.
  const Records& records();

  /// Call these around each agent function. Returns where the arrays are.
  Arrays begin_function();
  void end_function();

  /// For a function that generates ids. A rehearsal leaves in each agent how many it takes; these
  /// two undo what else it did, and give each agent the first of its own. `ids` generates them.
  void begin_rehearsal();
  void end_rehearsal(Agents& ids);
  std::int64_t& next_generated_id() { return next_generated_id_; }

  // FLAME GPU's functions for the host. `agent` is the struct that agent functions see.
  Index count(Index state);
  Number reduce(Reduction how, Index state, std::size_t variable, int component,
                Number counted = 0);
  Number value(Index state, std::size_t variable, std::int64_t index, std::int64_t number);
  void remove_all(Index state);
  void* allocate() const;
  void release(void* agent) const;
  void add(Index state, const void* agent);

  /// Puts the agents that the host has added into the population; or forgets them, and all else
  /// that the host knows of a step that has failed.
  void upload();
  void abandon_step();

  std::uint64_t state_hash();
  void list_state(State& state, const std::string& name);
  Window window();
  void draw(Canvas& canvas, Index layer, float dot);

 private:
  Agents(detail::ColumnStore& store, AgentKind kind);
  static constexpr std::size_t state_column = 1, slot_column = 2, id_column = 3;

  const detail::Column& column_of(std::size_t variable, int component = 0) const {
    return store_.columns()[places_[variable] + component];
  }
  /// The variable of one of these names that is no array, or none.
  Index find(std::initializer_list<std::string_view> names) const;
  std::optional<std::pair<const detail::Column*, const detail::Column*>> coordinates() const;
  void forget_copies();

  detail::ColumnStore& store_;
  AgentKind kind_;
  /// A variable's first column, or an array's first word.
  std::vector<std::int64_t> places_;
  std::vector<Index> first_numbers_;
  std::vector<std::uint64_t> standard_arrays_;
  Array<std::uint64_t> arrays_, spare_arrays_, standard_;
  detail::KeyIndex by_id_;
  Array<Index> counts_;
  Id next_id_before_ = 0;
  std::int64_t next_generated_id_ = 0;

  Records added_;
  std::optional<Records> copy_;
  std::vector<Index> state_counts_;
};

}  // namespace throng::xmml
