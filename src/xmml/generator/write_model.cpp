// The Model of model.hpp, and main.cpp.
#include "code.hpp"
#include "io/text/text_file.hpp"

#include <filesystem>

namespace throng::xmml::generator {
namespace {

std::string description_of(const Declaration& variable, const std::string& offset) {
  return fmt::format("variable<{}>(\"{}\", {}, {}, {}, {{{}}})", variable.number_type,
                     variable.name, variable.dimensions, variable.length, offset,
                     fmt::join(variable.standard, ", "));
}

void add_descriptions(Code& code, const Description& model) {
  code.line("inline std::vector<throng::xmml::Constant> constants() {{\n  return {{");
  for (const Declaration& each : model.constants)
    code.line("      {{{0}, &h_env_{1}, &on_host::{1}}},", description_of(each, "0"), each.name);
  code.line("  }};\n}}\n");
  for (const AgentType& agent : model.agents) {
    code.line(
        "inline throng::xmml::AgentKind kind_of_{0}() {{\n  return {{\"{0}\", {{{1}}}, {2}, {3}, "
        "{4}, sizeof(xmachine_memory_{0}), {{",
        agent.name,
        listed(agent.states, [](const std::string& state) { return '"' + state + '"'; }),
        agent.initial_state, agent.discrete, agent.buffer_size);
    for (const Declaration& each : agent.variables)
      code.line("      {},", description_of(each, fmt::format("offsetof(xmachine_memory_{}, {})",
                                                              agent.name, each.name)));
    code.line("  }}}};\n}}\n");
  }
}

void add_list(Code& code, const Message& message) {
  const std::string types = fmt::format("stored::message_{0}, xmachine_message_{0}", message.name);
  if (message.partitioning == Partitioning::discrete) {
    code.line("  throng::xmml::Board<{}> messages_{}{{simulation().executor(), {}}};", types,
              message.name, message.radius);
    return;
  }
  std::string bins;
  if (message.partitioning == Partitioning::spatial) {
    std::array<int, 3> places{};
    std::array<float, 3> low{}, span{};
    for (int axis = 0; axis < 3; ++axis) {
      for (auto each = message.variables.begin(); each->name != std::string(1, "xyz"[axis]); ++each)
        places[axis] += each->dimensions;
      low[axis] = static_cast<float>(message.low[axis]);
      span[axis] =
          static_cast<float>(std::max(message.high[axis] - message.low[axis], message.radius));
    }
    bins = fmt::format(
        ",\n      throng::xmml::Bins{{{{{:#}F}}, {{{:#}F}}, {{{}}}, parameters().within_radius ? "
        "{:#}F : 0}}, {{{}}}",
        fmt::join(low, "F, "), fmt::join(span, "F, "), fmt::join(message.bins, ", "),
        static_cast<float>(message.radius), fmt::join(places, ", "));
  }
  code.line("  throng::xmml::Inbox<{}> messages_{}{{simulation(){}}};", types, message.name, bins);
}

void add_launch(Code& code, const Description& model, const AgentType& agent,
                const Function& function) {
  code.line(
      "  void run_{}() {{\n    const throng::RandomStream stream = simulation().next_stream();",
      function.name);
  if (function.is_global) {
    code.line("    xagents_{}.begin_function();", agent.name);
    code.line(
        "    if (!gate_{0}.lets_run(xagents_{1}.count({2}), throng::count(population_{1}, "
        "Meets_{0}{{}}))) return;",
        function.name, agent.name, function.from);
  }
  std::string members, targets;
  if (function.input)
    members += fmt::format(", messages_{}.post()", model.messages[*function.input].name);
  const AgentType* child = function.child ? &model.agents[*function.child] : nullptr;
  if (child != nullptr) {
    code.line("    xagents_{}.begin_function();", child->name);
    targets += ", population_" + child->name;
  }
  const Message* output = function.output ? &model.messages[*function.output] : nullptr;
  const bool sends = output != nullptr && output->partitioning != Partitioning::discrete;
  if (output != nullptr)
    (sends ? targets : members) +=
        fmt::format(", messages_{}.{}", output->name, sends ? "list()" : "cells().view()");
  if (needs_turn(model, function))
    members += agent.discrete
                   ? fmt::format(", static_cast<unsigned>(xagents_{}.width())", agent.name)
                   : ", 0";
  code.line("    Run_{} rule{{xagents_{}.begin_function(), stream{}}};", function.name, agent.name,
            members);
  if (function.asks_where && !agent.discrete)
    code.line("    rule.list = working_list_.of(population_{}, rule);", agent.name);
  if (function.generates) {
    code.line(
        "    Run_{} rehearsal = rule;\n    rehearsal.rehearses = true;\n    "
        "xagents_{}.begin_rehearsal();",
        function.name, agent.name);
    code.line("    throng::act(population_{}, rehearsal{});", agent.name, targets);
    code.line("    xagents_{}.end_rehearsal(xagents_{});", agent.name,
              model.agents[*function.generates].name);
  }
  code.line("    throng::act(population_{}, rule{});", agent.name, targets);
  if (child != nullptr) code.line("    xagents_{}.end_function();", child->name);
  if (sends) code.line("    messages_{}.sent_by(population_{});", output->name, agent.name);
  code.line("  }}\n");
}

void add_constructor(Code& code, const Description& model) {
  code.line(
      "  Model(throng::Simulation& simulation, const Parameters& given, const throng::Input& "
      "input)\n      : Host(simulation, given, constants()) {{");
  code.line("    start({{{}}}, input, {{{}}});",
            listed(model.agents, [](const AgentType& each) { return "&xagents_" + each.name; }),
            listed(model.init_functions, [](const std::string& name) { return "::" + name; }));
  for (std::size_t i = 0; i < model.messages.size(); ++i) {
    if (model.messages[i].partitioning != Partitioning::discrete) continue;
    std::string width;
    for (const AgentType& agent : model.agents) {
      for (const Function& function : agent.functions)
        width += function.output == i ? fmt::format(", xagents_{}.width()", agent.name) : "";
    }
    code.line("    messages_{}.fit(std::max({{1{}}}));", model.messages[i].name, width);
  }
  code.line("  }}\n");
}

void add_step(Code& code, const Description& model) {
  code.line(
      "  void run_functions() override {{\n    if (const auto bytes = changed_constants(); "
      "bytes.size() > "
      "0) one_item_.generate(PublishConstants{{bytes}});");
  code.line("    throng::xmml::in_agent_function = true;");
  for (std::size_t layer = 0; layer < model.layers.size(); ++layer) {
    code.line("    // Layer {}", layer + 1);
    for (const auto& [agent, function] : model.layers[layer])
      code.line("    run_{}();", model.agents[agent].functions[function].name);
  }
  code.line("    throng::xmml::in_agent_function = false;");
  for (const std::string& name : model.step_functions) code.line("    ::{}();", name);
  code.line("  }}\n\n  void finish() override {{\n    Host::finish();");
  for (const std::string& name : model.exit_functions) code.line("    ::{}();", name);
  code.line("  }}\n");
}

void add_state(Code& code, const Description& model) {
  code.line("  void list_state(throng::State& state) override {{\n    Host::list_state(state);");
  if (!model.changed_globals.empty())
    code.line("    warn_of_globals(\"{}\");", fmt::join(model.changed_globals, ", "));
  for (const AgentType& agent : model.agents) {
    code.line("    state.add(\"agent_{0}\", population_{0});", agent.name);
    for (const Function& function : agent.functions) {
      if (function.is_global)
        code.line("    state.add(\"skips_of_{0}\", gate_{0}.skips);", function.name);
    }
  }
  for (const Message& message : model.messages) {
    if (message.partitioning == Partitioning::discrete)
      code.line("    state.add(\"message_{0}\", messages_{0}.cells());", message.name);
  }
  for (const Declaration& each : model.constants)
    code.line("    state.add(\"constant_{0}\", h_env_{0});", each.name);
  code.line("  }}\n");
}

std::string plain_name(const std::string& name) {
  std::string plain;
  for (const char letter : name.substr(0, 60))
    plain += detail::is_identifier(std::string("_") + letter) ? letter : '-';
  return plain.empty() ? "xmml" : plain;
}

}  // namespace

std::string write_model(const Description& model) {
  Code code;
  code.line(
      "#pragma once\n\n#include <throng/agents/statistics.hpp>\n\n#include "
      "\"header.h\"\n\nnamespace generated {{\n\n"
      "using throng::xmml::Arrays;\nusing throng::xmml::variable;\n");
  add_rules(code, model);
  add_descriptions(code, model);
  code.line(
      "class Model : public throng::xmml::Host {{\n public:\n  static constexpr throng::About "
      "about{{\"{}\", \"An XMML model\"}};\n",
      plain_name(model.name));
  code.line(
      "  struct Parameters : throng::xmml::Parameters {{\n    void declare(throng::Flags& flags) "
      "{{ declare_for(flags, generated::constants()); }}\n  }};\n");
  add_constructor(code, model);
  add_step(code, model);
  add_state(code, model);
  code.line(" private:");
  for (const AgentType& agent : model.agents) {
    for (const Function& function : agent.functions) add_launch(code, model, agent, function);
  }
  for (const AgentType& agent : model.agents) {
    code.line(
        "  throng::Population<stored::agent_{0}> population_{0}{{simulation()}};\n  "
        "throng::xmml::Agents xagents_{0}{{population_{0}, kind_of_{0}()}};",
        agent.name);
    for (const Function& function : agent.functions) {
      if (function.is_global)
        code.line("  throng::xmml::GlobalCondition gate_{}{{{}, {}}};", function.name,
                  function.must_hold, function.most_skips);
    }
  }
  for (const Message& message : model.messages) add_list(code, message);
  code.line("  throng::xmml::WorkingList working_list_{{simulation().executor()}};");
  code.line(
      "  throng::Array<int> one_item_{{simulation().executor(), \"one_item\", 1}};\n}};\n\n}}  // "
      "namespace generated");
  return code.text();
}

std::string write_main(const Description& model) {
  Code code;
  code.line(
      "#include \"model.hpp\"\n\nint main(int argc, char** argv) {{ return "
      "throng::xmml::run<generated::Model>(argc, argv); }}\n");
  code.line(
      "// The model's own code comes last, so that its macros touch nothing else.\n#include "
      "<throng/xmml/flame_macros.hpp>\n");
  for (const std::string& file : model.files)
    code.line("#include \"{}\"",
              copy_of(model, std::filesystem::path(model.folder) / file).value_or(file));
  code.line("\n// Conditions may use those macros.\nnamespace generated {{");
  for (const AgentType& agent : model.agents) {
    for (const Function& function : agent.functions) {
      if (function.condition.empty()) continue;
      code.line(
          "THRONG_FUNCTION bool condition_of_{}([[maybe_unused]] const xmachine_memory_{}* agent) "
          "{{ return {}; }}",
          function.name, agent.name, function.condition);
    }
  }
  code.line("}}  // namespace generated");
  return code.text();
}

}  // namespace throng::xmml::generator
