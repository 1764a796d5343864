// header.h: FLAME GPU's C interface for one model.
#include "code.hpp"

namespace throng::xmml::generator {
namespace {

std::string parameters(const std::vector<Declaration>& variables) {
  const std::string list = listed(variables, [](const Declaration& each) {
    return each.length > 0 ? "" : each.type + " in_" + each.name;
  });
  return list.empty() ? "" : ", " + list;
}

std::string numbers_of_parameters(const std::vector<Declaration>& variables) {
  return listed(variables, [](const Declaration& each) {
    std::vector<std::string> numbers(each.fields.size());
    for (int i = 0; i < std::ssize(numbers); ++i)
      numbers[i] = component(each, "in_" + each.name, i);
    return fmt::format("{}", fmt::join(numbers, ", "));
  });
}

void add_structs(Code& code, const std::string& name, const std::string& stored,
                 const std::vector<Declaration>& variables, bool is_agent,
                 bool is_on_board = false) {
  code.line("struct {} {{", name);
  for (const Declaration& each : variables)
    code.line("  {}{} {};", each.type, each.length > 0 ? "*" : "", each.name);
  if (is_on_board) code.line("  ivec2 _position, _relative;");
  code.line("}};\n\nnamespace stored {{\nstruct {} {{", stored);
  std::vector<std::string> fields;
  if (is_agent) {
    fields = {"xstate", "arrays_", "first_id_"};
    code.line("  int xstate = 0, arrays_ = throng::none;\n  unsigned first_id_ = 0;");
  }
  for (const Declaration& each : variables) {
    for (const std::string& field : each.fields) code.line("  {} {} = 0;", each.number_type, field);
    fields.insert(fields.end(), each.fields.begin(), each.fields.end());
  }
  code.line("  THRONG_AGENT({})\n}};\n}}  // namespace stored\n", fmt::join(fields, ", "));
}

void add_constants(Code& code, const Description& model) {
  for (const Declaration& each : model.constants) {
    code.line("namespace on_host {{ inline {} {}{}; }}", each.type, each.name, extent(each));
    code.line("namespace on_device {{ THRONG_XMML_ON_DEVICE {} {}{}; }}", each.type, each.name,
              extent(each));
    code.line("using THRONG_XMML_HERE::{};", each.name);
    code.line("inline {} h_env_{}{};", each.type, each.name, extent(each));
    code.line("inline const {0}* get_{1}() {{ return {2}h_env_{1}; }}", each.type, each.name,
              each.length > 0 ? "" : "&");
    code.line(
        "inline void set_{1}(const {0}* given) {{\n  memmove(&h_env_{1}, given, "
        "sizeof(h_env_{1}));\n"
        "  memcpy(&on_host::{1}, &h_env_{1}, sizeof(h_env_{1}));\n}}\n",
        each.type, each.name);
  }
}

void add_geometry(Code& code, const Message& message) {
  if (message.partitioning == Partitioning::discrete) {
    code.line("constexpr int d_message_{}_range = {};", message.name, message.radius);
    code.line("constexpr int d_message_{}_width = {};", message.name,
              static_cast<int>(std::sqrt(message.buffer_size)));
  } else if (message.partitioning == Partitioning::spatial) {
    code.line("struct xmachine_message_{}_PBM {{}};", message.name);
    code.line("#define xmachine_message_{}_grid_size {}", message.name,
              message.bins[0] * message.bins[1] * message.bins[2]);
    code.line("constexpr float d_message_{}_radius = {:#};", message.name, message.radius);
    code.line("#define d_message_{}_min_bounds (vec3({:#}))", message.name,
              fmt::join(message.low, ", "));
    code.line("#define d_message_{}_max_bounds (vec3({:#}))", message.name,
              fmt::join(message.high, ", "));
    code.line("#define d_message_{}_partitionDim (ivec3({}))", message.name,
              fmt::join(message.bins, ", "));
  }
}

void add_message(Code& code, const Message& message) {
  const std::string type = "xmachine_message_" + message.name;
  const bool discrete = message.partitioning == Partitioning::discrete,
             spatial = message.partitioning == Partitioning::spatial;
  code.line("// ---- The message {}\n\n#define {}_MAX {}", message.name, type, message.buffer_size);
  add_geometry(code, message);
  add_structs(code, type, "message_" + message.name, message.variables, false, discrete);
  code.line(
      "struct {0}_list {{\n  throng::xmml::{1} in;\n  "
      "throng::xmml::Output<stored::message_{2}> out;\n}};\n",
      type,
      discrete ? fmt::format("BoardReader<{}, stored::message_{}>", type, message.name)
               : fmt::format("Reader<{}>", type),
      message.name);
  const std::string start =
      discrete ? "template <int AgentType = DISCRETE_2D>\nTHRONG_FUNCTION" : "THRONG_FUNCTION";
  const std::string matrix = spatial ? ", " + type + "_PBM*" : "";
  code.line("{} void add_{}_message({}_list* list{}) {{\n  list->out.write({{{}}});\n}}", start,
            message.name, type, parameters(message.variables),
            numbers_of_parameters(message.variables));
  code.line(
      "{0} {1}* get_first_{2}_message({1}_list* list{3}{4}) {{\n  return list->in.first({5});\n}}",
      start, type, message.name, matrix,
      spatial    ? ", float x, float y, float z"
      : discrete ? ", int x, int y"
                 : "",
      spatial    ? "x, y, z"
      : discrete ? "throng::xmml::centre_of_reading(AgentType == DISCRETE_2D, x, y)"
                 : "");
  code.line(
      "{0} {1}* get_next_{2}_message({1}* current, {1}_list* list{3}) {{\n  return "
      "list->in.next(current);\n}}\n",
      start, type, message.name, matrix);
}

void add_variable_access(Code& code, const AgentType& agent, std::size_t kind, std::size_t state,
                         std::size_t place) {
  const Declaration& variable = agent.variables[place];
  const std::string group = agent.name + '_' + agent.states[state];
  code.line(
      "inline {0} get_{1}_variable_{2}(unsigned int index{3}) {{ return "
      "throng::xmml::value_of<{0}>({4}, {5}, {6}, index{7}); }}",
      variable.type, group, variable.name, variable.length > 0 ? ", unsigned int element" : "",
      kind, state, place, variable.length > 0 ? ", element" : "");
  const auto add_reduction = [&](const char* name, const char* how, bool counts) {
    code.line(
        "inline {0} {1}_{2}_{3}_variable({4}) {{ return throng::xmml::reduced<{0}>({5}, "
        "throng::xmml::Reduction::{6}, {7}, {8}{9}); }}",
        variable.type, name, group, variable.name, counts ? variable.type + " counted" : "", kind,
        how, state, place, counts ? ", counted" : "");
  };
  if (variable.length > 0) return;
  add_reduction("reduce", "sum", false);
  if (variable.dimensions > 1) return;
  add_reduction("min", "min", false);
  add_reduction("max", "max", false);
  if (variable.is_whole()) add_reduction("count", "count", true);
}

void add_host_functions(Code& code, const AgentType& agent, std::size_t kind) {
  const std::string type = "xmachine_memory_" + agent.name,
                    agents = fmt::format("throng::xmml::agents({})", kind);
  code.line("inline int get_agent_{}_MAX_count() {{ return {}_MAX; }}", agent.name, type);
  if (agent.discrete)
    code.line("inline int get_{}_population_width() {{ return {}.width(); }}", agent.name, agents);
  code.line("inline {0}* h_allocate_agent_{1}() {{ return static_cast<{0}*>({2}.allocate()); }}",
            type, agent.name, agents);
  code.line(
      "inline void h_free_agent_{1}({0}** agent) {{ {2}.release(std::exchange(*agent, nullptr)); "
      "}}",
      type, agent.name, agents);
  code.line(
      "inline {0}** h_allocate_agent_{1}_array(unsigned int count) {{\n  auto* all = new "
      "{0}*[count];\n"
      "  std::generate_n(all, count, h_allocate_agent_{1});\n  return all;\n}}",
      type, agent.name);
  code.line(
      "inline void h_free_agent_{1}_array({0}*** all, unsigned int count) {{\n"
      "  for (unsigned int i = 0; i < count; ++i) h_free_agent_{1}(*all + i);\n  delete[] "
      "std::exchange(*all, nullptr);\n}}\n",
      type, agent.name);
  for (std::size_t state = 0; state < agent.states.size(); ++state) {
    const std::string group = agent.name + '_' + agent.states[state];
    code.line("inline int get_agent_{}_count() {{ return {}.count({}); }}", group, agents, state);
    if (!agent.discrete) {
      code.line("inline void reset_{}_count() {{ {}.remove_all({}); }}", group, agents, state);
      code.line("inline void h_add_agent_{}({}* agent) {{ {}.add({}, agent); }}", group, type,
                agents, state);
      code.line(
          "inline void h_add_agents_{0}({1}** all, unsigned int count) {{ std::for_each_n(all, "
          "count, h_add_agent_{0}); }}",
          group, type);
    }
    for (std::size_t place = 0; place < agent.variables.size(); ++place)
      add_variable_access(code, agent, kind, state, place);
    code.blank();
  }
}

void add_agent(Code& code, const AgentType& agent, std::size_t kind) {
  const std::string type = "xmachine_memory_" + agent.name;
  code.line("// ---- The agent {}\n\n#define {}_MAX {}", agent.name, type, agent.buffer_size);
  for (const Declaration& each : agent.variables) {
    if (each.length > 0) code.line("#define {}_{}_LENGTH {}", type, each.name, each.length);
  }
  add_structs(code, type, "agent_" + agent.name, agent.variables, true);
  code.line("struct {}_list {{\n  throng::xmml::Output<stored::agent_{}> out;\n}};\n", type,
            agent.name);
  code.line(
      "THRONG_FUNCTION void add_{}_agent({}_list* list{}) {{\n  list->out.write({{0, throng::none, "
      "0, {}}});\n}}",
      agent.name, type, parameters(agent.variables), numbers_of_parameters(agent.variables));
  code.line(
      "template <class T>\nTHRONG_FUNCTION T get_{}_agent_array_value(T* array, unsigned int "
      "index) {{ return array[index]; }}",
      agent.name);
  code.line(
      "template <class T>\nTHRONG_FUNCTION void set_{}_agent_array_value(T* array, unsigned int "
      "index, std::type_identity_t<T> value) {{ array[index] = value; }}",
      agent.name);
  for (const Declaration& each : agent.variables) {
    if (each.name != "id" || each.length > 0 || !each.is_whole()) continue;
    code.line(
        "THRONG_FUNCTION {0} generate_{1}_id() {{ return "
        "static_cast<{0}>(throng::xmml::generate_id({2})); }}",
        each.type, agent.name, kind);
    code.line(
        "inline void set_initial_{}_id({} first) {{ throng::xmml::agents({}).next_generated_id() = "
        "first; }}",
        agent.name, each.type, kind);
  }
  code.blank();
  add_host_functions(code, agent, kind);
}

void add_prototype(Code& code, const Description& model, const AgentType& agent,
                   const Function& function) {
  std::string list = fmt::format("xmachine_memory_{}*", agent.name);
  if (function.child)
    list += fmt::format(", xmachine_memory_{}_list*", model.agents[*function.child].name);
  if (function.input) {
    const Message& input = model.messages[*function.input];
    list += fmt::format(", xmachine_message_{}_list*", input.name);
    if (input.partitioning == Partitioning::spatial)
      list += fmt::format(", xmachine_message_{}_PBM*", input.name);
  }
  if (function.output)
    list += fmt::format(", xmachine_message_{}_list*", model.messages[*function.output].name);
  code.line("__FLAME_GPU_FUNC__ int {}({}{});", function.name, list,
            function.draws ? ", RNG_rand48*" : "");
}

}  // namespace

std::string write_header(const Description& model) {
  Code code;
  code.line(
      "// FLAME GPU's interface to this model, as functions.c expects it.\n#pragma "
      "once\n\n#include <throng/xmml/flame_api.hpp>\n");
  std::int64_t largest = 0;
  for (const AgentType& agent : model.agents) largest = std::max(largest, agent.buffer_size);
  code.line("#define buffer_size_MAX {}\n\n// ---- The environment\n", largest);
  add_constants(code, model);
  for (const Message& message : model.messages) add_message(code, message);
  for (std::size_t kind = 0; kind < model.agents.size(); ++kind)
    add_agent(code, model.agents[kind], kind);
  code.line("// ---- What functions.c defines\n");
  for (const AgentType& agent : model.agents) {
    for (const Function& function : agent.functions) add_prototype(code, model, agent, function);
  }
  for (const auto* functions :
       {&model.init_functions, &model.step_functions, &model.exit_functions}) {
    for (const std::string& name : *functions) code.line("void {}();", name);
  }
  return code.text();
}

}  // namespace throng::xmml::generator
