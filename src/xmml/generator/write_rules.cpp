// The rules of model.hpp, which call the agent functions from Throng's passes.
#include "code.hpp"

namespace throng::xmml::generator {
namespace {

void add_conversions(Code& code, const AgentType& agent) {
  code.line(
      "THRONG_FUNCTION xmachine_memory_{0} unpack(const stored::agent_{0}& me, [[maybe_unused]] "
      "const Arrays& arrays) {{",
      agent.name);
  std::int64_t word = 0;
  code.line("  return {{{}}};\n}}\n", listed(agent.variables, [&](const Declaration& each) {
              if (each.length > 0) {
                const std::int64_t words =
                    (std::int64_t{each.length} * each.dimensions * each.bytes + 7) / 8;
                return fmt::format("arrays.of<{}>(me.arrays_, {})", each.type,
                                   std::exchange(word, word + words));
              }
              const std::string numbers =
                  listed(each.fields, [](const std::string& field) { return "me." + field; });
              return each.dimensions == 1 ? numbers : fmt::format("{{{}}}", numbers);
            }));
  code.line(
      "THRONG_FUNCTION void pack([[maybe_unused]] const xmachine_memory_{0}& agent, "
      "[[maybe_unused]] stored::agent_{0}& me) {{",
      agent.name);
  for (const Declaration& each : agent.variables) {
    for (int i = 0; i < std::ssize(each.fields); ++i)
      code.line("  me.{} = {};", each.fields[i], component(each, "agent." + each.name, i));
  }
  code.line("}}\n");
}

void add_members(Code& code, const Description& model, const AgentType& agent,
                 const Function& function) {
  code.line("  Arrays arrays;\n  throng::RandomStream stream;");
  if (function.input) {
    const std::string& name = model.messages[*function.input].name;
    if (is_on_board(model, function.input)) {
      code.line("  throng::xmml::BoardReader<xmachine_message_{0}, stored::message_{0}> post;",
                name);
    } else {
      code.line("  throng::xmml::Post<xmachine_message_{}> post;", name);
    }
  }
  if (is_on_board(model, function.output))
    code.line("  throng::View<stored::message_{}> board;", model.messages[*function.output].name);
  if (needs_turn(model, function)) code.line("  unsigned width = 0;");
  if (function.asks_where && !agent.discrete)
    code.line("  throng::View<const throng::Id> list = {{}};");
  if (function.generates)
    code.line(
        "  /// A rehearsal only counts the ids that each agent generates.\n  bool rehearses = "
        "false;");
  const bool local = !function.condition.empty() && !function.is_global;
  code.line("\n  THRONG_FUNCTION bool takes(const stored::agent_{}& me) const {{", agent.name);
  if (local) code.line("    const xmachine_memory_{} agent = unpack(me, arrays);", agent.name);
  code.line("    return me.xstate == {}{};\n  }}\n", function.from,
            local ? fmt::format(" && condition_of_{}(&agent)", function.name) : "");
}

void add_call(Code& code, const Description& model, const AgentType& agent,
              const Function& function) {
  code.line("    xmachine_memory_{} agent = unpack(me, arrays);", agent.name);
  std::string arguments = "&agent";
  if (function.child) {
    code.line("    xmachine_memory_{}_list child;", model.agents[*function.child].name);
    arguments += ", &child";
  }
  if (function.input) {
    const Message& input = model.messages[*function.input];
    code.line("    xmachine_message_{}_list input{{post.reader(), {{}}}};", input.name);
    arguments += input.partitioning == Partitioning::spatial ? ", &input, nullptr" : ", &input";
  }
  if (function.output) {
    code.line("    xmachine_message_{}_list output;", model.messages[*function.output].name);
    arguments += ", &output";
  }
  if (function.draws) {
    code.line("    RNG_rand48 rand48{{{{stream, me.id}}}};");
    arguments += ", &rand48";
  }
  if (function.asks_where && !agent.discrete) {
    code.line(
        "    using throng::xmml::WorkingList;\n    throng::xmml::turn() = "
        "{{WorkingList::place_of(list, me.id), 0, WorkingList::place_of(list, throng::no_id), "
        "me.first_id_}};");
  } else if (needs_turn(model, function)) {
    code.line("    throng::xmml::turn() = {{me.id, width, 0, me.first_id_}};");
  }
  code.line("    {}::{}({});", function.may_die ? "const int dies = " : "", function.name,
            arguments);
  if (function.generates)
    code.line(
        "    me.first_id_ = throng::xmml::turn().next_generated_id;\n    if (rehearses) return;");
}

void add_rule(Code& code, const Description& model, const AgentType& agent,
              const Function& function) {
  if (!function.condition.empty())
    code.line("THRONG_FUNCTION bool condition_of_{}(const xmachine_memory_{}* agent);\n",
              function.name, agent.name);
  if (function.is_global) {
    code.line(
        "struct Meets_{0} {{\n  THRONG_FUNCTION bool operator()(const stored::agent_{1}& me) const "
        "{{\n"
        "    const xmachine_memory_{1} agent = unpack(me, {{}});\n    return me.xstate == {2} && "
        "condition_of_{0}(&agent);\n  }}\n}};\n",
        function.name, agent.name, function.from);
  }
  code.line("/// {}: from {} to {}.\nstruct Run_{} {{", agent.name, agent.states[function.from],
            agent.states[function.to], function.name);
  add_members(code, model, agent, function);
  std::vector<std::string> outputs;
  if (function.child) outputs.push_back("stored::agent_" + model.agents[*function.child].name);
  const bool sends = function.output && !is_on_board(model, function.output);
  if (sends) outputs.push_back("stored::message_" + model.messages[*function.output].name);
  code.line("  THRONG_FUNCTION void operator()(throng::Agent<stored::agent_{}>& me{}) const {{",
            agent.name,
            outputs.empty() && !function.may_die
                ? ""
                : fmt::format(", throng::Life<{}>& life", fmt::join(outputs, ", ")));
  if (function.generates) code.line("    if (rehearses) me.first_id_ = 0;");
  code.line("    if (!takes(me)) return;");
  add_call(code, model, agent, function);
  code.line("    pack(agent, me);\n    me.xstate = {};", function.to);
  if (function.child)
    code.line(
        "    child.out.value.xstate = {};\n    if (child.out.written) "
        "life.give_birth(child.out.value);",
        function.child_state);
  if (function.output)
    code.line("    if (output.out.written) {};",
              sends ? "life.send(output.out.value)" : "board(me.id) = output.out.value");
  if (function.may_die) code.line("    if (dies != 0) life.die();");
  code.line("  }}\n}};\n");
}

}  // namespace

void add_rules(Code& code, const Description& model) {
  for (const AgentType& agent : model.agents) {
    add_conversions(code, agent);
    for (const Function& function : agent.functions) add_rule(code, model, agent, function);
  }
  code.line(
      "/// Copies the environment to where the agent functions of a back end read it.\nstruct "
      "PublishConstants {{\n"
      "  throng::View<const char> bytes;\n\n  THRONG_FUNCTION int operator()(throng::Index /*only "
      "item*/) const {{");
  std::int64_t offset = 0;
  for (const Declaration& each : model.constants) {
    code.line("    memcpy(&THRONG_XMML_HERE::{0}, &bytes({1}), sizeof(THRONG_XMML_HERE::{0}));",
              each.name, offset);
    offset += std::int64_t{std::max(each.length, 1)} * each.dimensions * each.bytes;
  }
  code.line("    return 0;\n  }}\n}};\n");
}

}  // namespace throng::xmml::generator
