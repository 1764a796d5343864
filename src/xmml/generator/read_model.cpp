#include "io/text/text_file.hpp"
#include "xmml_file.hpp"

#include <fmt/format.h>

#include <cmath>
#include <filesystem>
#include <set>

namespace throng::xmml::generator {
namespace {

/// Reads and checks an XMML file into a Description.
class ModelReader : XmmlFile {
 public:
  using XmmlFile::XmmlFile;

  Description read() {
    if (tag_of(root()) != "xmodel")
      throw fault(root(), "is not an XMML model, which starts with <gpu:xmodel>");
    allow_only(root(), {"name", "environment", "xagents", "messages", "layers"});
    model_.name = text_of(child(root(), "name"));
    model_.folder = std::filesystem::absolute(path()).parent_path();
    read_environment(required(root(), "environment"));
    for (const Node node : members(root(), "messages"))
      model_.messages.push_back(read_message(node));
    const std::vector<Node> agents = members(root(), "xagents");
    if (agents.empty()) throw fault(root(), "has no <gpu:xagent>");
    for (const Node node : agents) model_.agents.push_back(read_agent(node));
    for (std::size_t i = 0; i < agents.size(); ++i) {
      for (const Node node : members(agents[i], "functions"))
        model_.agents[i].functions.push_back(read_function(node, model_.agents[i]));
    }
    for (const Node layer : members(root(), "layers")) read_layer(layer);
    return std::move(model_);
  }

 private:
  std::string new_name(Node parent, const std::string& kind, bool is_part) {
    const Node node = required(parent, "name");
    std::string name = name_in(node, is_part);
    if (!names_.emplace(kind, name).second)
      throw fault(node, fmt::format("is '{}', and so is that of another {}", name, kind));
    return name;
  }

  template <class List, class NameOf>
  std::size_t find_in(const List& list, Node node, const char* kind, const NameOf& name_of) const {
    const auto found = std::find_if(
        list.begin(), list.end(), [&](const auto& each) { return name_of(each) == text_of(node); });
    if (found == list.end())
      throw fault(node, fmt::format("is '{}', and there is no such {}",
                                    detail::excerpt(text_of(node)), kind));
    return found - list.begin();
  }

  template <class List>
  std::size_t find_in(const List& list, Node node, const char* kind) const {
    return find_in(list, node, kind, [](const auto& each) { return each.name; });
  }

  int state_in(const AgentType& agent, Node node) const {
    return static_cast<int>(
        find_in(agent.states, node, "state", [](const std::string& each) { return each; }));
  }

  std::int64_t buffer_size(Node parent) const {
    return static_cast<std::int64_t>(number_in(required(parent, "bufferSize"), 0, INT32_MAX));
  }

  void read_environment(Node node) {
    allow_only(node,
               {"constants", "functionFiles", "initFunctions", "stepFunctions", "exitFunctions"});
    model_.constants = declarations(node, "constants");
    for (const Node file : members(node, "functionFiles")) {
      const std::string name = text_of(file);
      const auto plain = [](char letter) {
        return detail::is_identifier(std::string("_") + letter) ||
               std::string_view("./- ").find(letter) != std::string_view::npos;
      };
      if (name.empty() || name[0] == '/' || name.find("//") != std::string::npos ||
          !std::all_of(name.begin(), name.end(), plain))
        throw fault(file,
                    fmt::format("is '{}'; it must be a relative path of letters, digits and ./-_",
                                detail::excerpt(name)));
      if (!std::filesystem::is_regular_file(std::filesystem::path(model_.folder) / name))
        throw fault(file, fmt::format("is '{}', and there is no such file beside the model", name));
      model_.files.push_back(name);
    }
    for (const auto& [list, names] : std::vector{std::pair{"initFunctions", &model_.init_functions},
                                                 {"stepFunctions", &model_.step_functions},
                                                 {"exitFunctions", &model_.exit_functions}}) {
      for (const Node function : members(node, list))
        names->push_back(name_in(required(function, "name")));
    }
  }

  Message read_message(Node node) {
    allow_only(node, {"name", "variables", "partitioningNone", "partitioningDiscrete",
                      "partitioningSpatial", "bufferSize"});
    Message message{new_name(node, "message", true), declarations(node, "variables"),
                    buffer_size(node)};
    if (message.variables.empty()) throw fault(node, "has no variables");
    for (const Declaration& variable : message.variables) {
      if (variable.length > 0)
        throw fault(node,
                    fmt::format("has the array '{}', and messages cannot have any", variable.name));
    }
    if (const Node discrete = child(node, "partitioningDiscrete")) {
      message.partitioning = Partitioning::discrete;
      message.radius = std::floor(number_in(required(discrete, "radius"), 0, 30000));
    }
    if (const Node spatial = child(node, "partitioningSpatial")) read_bins(spatial, message);
    return message;
  }

  void read_bins(Node node, Message& message) const {
    message.partitioning = Partitioning::spatial;
    message.radius = number_in(required(node, "radius"), 1e-30, 1e30);
    double bins = 1;
    for (int axis = 0; axis < 3; ++axis) {
      const std::string name(1, "xyz"[axis]);
      if (std::none_of(message.variables.begin(), message.variables.end(),
                       [&](const auto& each) { return each.name == name && each.dimensions == 1; }))
        throw fault(node, fmt::format("needs the message to have a variable '{}'", name));
      message.low[axis] = number_in(required(node, name + "min"), -1e30, 1e30);
      message.high[axis] = number_in(required(node, name + "max"), message.low[axis], 1e30);
      // Rounding up would make bins narrower than the radius, and lose messages that are within it.
      const double count = std::max(
          1.0, std::floor((message.high[axis] - message.low[axis]) / message.radius + 1e-3));
      if ((bins *= count) > 1e9)
        throw fault(node, "makes more than 10^9 bins; raise the radius or narrow the bounds");
      message.bins[axis] = static_cast<int>(count);
    }
  }

  AgentType read_agent(Node node) {
    allow_only(node, {"name", "memory", "functions", "states", "type", "bufferSize"});
    AgentType agent;
    agent.name = new_name(node, "agent", true);
    agent.variables = declarations(node, "memory");
    if (agent.variables.empty()) throw fault(node, "has no variables in its <memory>");
    for (const Node state : members(node, "states")) {
      if (tag_of(state) == "state")
        agent.states.push_back(new_name(state, "state of " + agent.name, true));
    }
    agent.initial_state = state_in(agent, required(required(node, "states"), "initialState"));
    const std::string type = text_of(required(node, "type"));
    if (type != "continuous" && type != "discrete")
      throw fault(child(node, "type"), "must be continuous or discrete");
    agent.discrete = type == "discrete";
    agent.buffer_size = buffer_size(node);
    if (const double side = std::sqrt(agent.buffer_size);
        agent.discrete && (side != std::floor(side) || side < 1))
      throw fault(child(node, "bufferSize"), "must be a square number for discrete agents");
    return agent;
  }

  /// The one member of a list, if there is one.
  Node only_member(Node parent, const char* list) const {
    const std::vector<Node> all = members(parent, list);
    if (all.size() > 1) throw fault(all[1], "is one too many: a function has at most one of these");
    return all.empty() ? Node() : all[0];
  }

  Function read_function(Node node, const AgentType& agent) {
    allow_only(node, {"name", "currentState", "nextState", "inputs", "outputs", "xagentOutputs",
                      "condition", "globalCondition", "reallocate", "RNG"});
    Function function;
    function.name = new_name(node, "function", false);
    function.from = state_in(agent, required(node, "currentState"));
    function.to = state_in(agent, required(node, "nextState"));
    if (const Node input = only_member(node, "inputs"))
      function.input = find_in(model_.messages, required(input, "messageName"), "message");
    if (const Node output = only_member(node, "outputs")) {
      function.output = find_in(model_.messages, required(output, "messageName"), "message");
      if (function.input == function.output)
        throw fault(output, "is the list that the function reads");
      if (model_.messages[*function.output].partitioning == Partitioning::discrete &&
          !agent.discrete)
        throw fault(output, "is a discrete message, which only discrete agents can send");
    }
    if (const Node birth = only_member(node, "xagentOutputs")) {
      function.child = find_in(model_.agents, required(birth, "xagentName"), "agent");
      function.child_state = state_in(model_.agents[*function.child], required(birth, "state"));
      if (model_.agents[*function.child].discrete)
        throw fault(birth, "is a discrete agent, and those cannot be born");
    }
    if (const Node local = child(node, "condition"))
      function.condition = condition(local, agent.variables);
    if (const Node global = child(node, "globalCondition")) {
      if (!function.condition.empty()) throw fault(global, "cannot go with a <condition>");
      function.condition = condition(global, agent.variables);
      function.is_global = true;
      function.must_hold = truth_in(required(global, "mustEvaluateTo"));
      function.most_skips =
          static_cast<std::int64_t>(number_in(required(global, "maxItterations"), 0, 1e18));
    }
    function.may_die = truth_in(child(node, "reallocate")) && !agent.discrete;
    function.draws = truth_in(child(node, "RNG"));
    return function;
  }

  void read_layer(Node layer) {
    allow_only(layer, {"layerFunction"});
    std::vector<std::pair<std::size_t, std::size_t>> all;
    for (std::size_t a = 0; a < model_.agents.size(); ++a) {
      for (std::size_t f = 0; f < model_.agents[a].functions.size(); ++f) all.emplace_back(a, f);
    }
    auto& functions = model_.layers.emplace_back();
    for (const Node node : layer.children()) {
      if (tag_of(node) != "layerFunction") continue;
      functions.push_back(all[find_in(all, required(node, "name"), "function", [&](const auto& at) {
        return model_.agents[at.first].functions[at.second].name;
      })]);
    }
  }

  Description model_;
  std::set<std::pair<std::string, std::string>> names_;
};

}  // namespace

Description read_model(const std::string& path) { return ModelReader(path).read(); }

}  // namespace throng::xmml::generator
