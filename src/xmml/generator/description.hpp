// An XMML model, checked: every name is a C identifier, and every reference leads somewhere.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace throng::xmml::generator {

/// A variable of an agent or a message, or a constant.
struct Declaration {
  std::string name;
  /// As C has them: of the whole, and of one number of a vector.
  std::string type, number_type;
  int bytes = 0, dimensions = 1, length = 0;
  std::vector<std::string> standard;
  /// What each number is called where it is stored. An array has none.
  std::vector<std::string> fields;

  bool is_whole() const {
    return dimensions == 1 && number_type != "float" && number_type != "double" &&
           number_type != "bool";
  }
};

enum class Partitioning { none, discrete, spatial };

/// A type of message, and how its list is partitioned.
struct Message {
  std::string name;
  std::vector<Declaration> variables;
  std::int64_t buffer_size = 0;
  Partitioning partitioning = Partitioning::none;
  double radius = 0;
  std::array<double, 3> low{}, high{};
  std::array<int, 3> bins{};
};

/// An agent function, with its states, its input and its outputs.
struct Function {
  std::string name;
  int from = 0, to = 0;
  std::optional<std::size_t> input, output, child;
  int child_state = 0;
  /// A C expression over `agent`; empty if there is none.
  std::string condition;
  bool is_global = false, must_hold = true, may_die = false, draws = false;
  std::int64_t most_skips = 0;

  // From its source.
  bool asks_where = false;
  /// The agent type for which it generates ids.
  std::optional<std::size_t> generates;
};

/// A type of agent.
struct AgentType {
  std::string name;
  std::vector<Declaration> variables;
  std::vector<std::string> states;
  int initial_state = 0;
  bool discrete = false;
  std::int64_t buffer_size = 0;
  std::vector<Function> functions;
};

/// All that an XMML file says of a model.
struct Description {
  std::string name, folder;
  std::vector<std::string> files, init_functions, step_functions, exit_functions;
  std::vector<Declaration> constants;
  std::vector<AgentType> agents;
  std::vector<Message> messages;
  /// The agent type and the function, in the order in which they run.
  std::vector<std::vector<std::pair<std::size_t, std::size_t>>> layers;

  // From the sources.
  /// The function files and all that they include, by their whole paths.
  std::vector<std::string> sources;
  /// The global and static variables that steps may change.
  std::vector<std::string> changed_globals;
};

/// Throws InputError, naming the file and the line, on what is wrong or not supported.
Description read_model(const std::string& path);

/// Notes what the functions ask for, and throws InputError that lists all that is not supported.
void examine_sources(Description& model);

/// The text of a source, changed where C++ on a CPU would not do what nvcc does.
std::string mend_source(std::string_view text);

/// Where the mended copy of a source goes within the output; empty for one outside the model's
/// folder.
std::optional<std::string> copy_of(const Description& model, const std::string& source);

std::string write_header(const Description& model);
std::string write_model(const Description& model);
std::string write_main(const Description& model);

}  // namespace throng::xmml::generator
