// Looks through the words of functions.c.
#include <throng/core/error.hpp>

#include "c_tokens.hpp"
#include "description.hpp"
#include "io/text/text_file.hpp"
#include "io/text/xml_file.hpp"
#include "variables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <set>

namespace throng::xmml::generator {
namespace {

namespace fs = std::filesystem;

/// Why a word cannot be used, or null.
const char* objection_to(std::string_view word) {
  const auto starts = [&](std::string_view prefix) { return word.starts_with(prefix); };
  const auto starts_camel = [&](std::string_view prefix) {
    return starts(prefix) && word.size() > prefix.size() &&
           std::isupper(static_cast<unsigned char>(word[prefix.size()])) != 0;
  };
  if (starts_camel("cuda") || starts_camel("atomic") || starts("curand") || starts("__sync") ||
      starts("__shfl") || starts("tex1D") || starts("tex2D") || word == "<<<" || word == "thrust" ||
      word == "__shared__" || word == "__global__" || word == "__constant__" || word == "gpuErrchk")
    return "raw CUDA is not supported";
  if ((starts("get_device_") || starts("get_host_")) && word.ends_with("_agents"))
    return "the agents' raw lists are not supported; use get_AGENT_STATE_variable_NAME()";
  if (starts("get_staticGraph_")) return "static graphs are not supported";
  if (starts_camel("glut") || starts("GL/") || word == "initVisualisation" ||
      word == "runVisualisation")
    return "the OpenGL visualiser is not supported; use --view";
  if (word == "singleIteration" || word == "saveIterationData" || word == "readInitialStates")
    return "a main loop of its own is not supported";
  return nullptr;
}

/// Reads a model's function files, and those that they include, for what they use.
class Sources {
 public:
  explicit Sources(const Description& model) : model_(model) {}

  void scan(const fs::path& path) {
    if (!scanned_.insert(fs::weakly_canonical(path)).second) return;
    paths_.push_back(path.lexically_normal());
    const std::string text = detail::read_text(path);
    const Tokens tokens(text);
    for (const std::size_t begin : tokens.declarations()) {
      for (const auto& [name, is_shared] : variables_in(tokens, begin))
        note_global(name, is_shared);
    }
    std::string current, macro;
    int braces = 0, brackets = 0;
    for (std::size_t i = 0; i < tokens.size(); ++i) {
      const auto& [token, line, directive] = tokens[i];
      const std::string_view last = tokens[i - 1].text;
      if (last == "include" && (token[0] == '"' || token == "<")) {
        const std::string_view rest = std::string_view(text).substr(token.data() + 1 - text.data());
        follow(path, line, rest.substr(0, rest.find_first_of("\">\n")));
      }
      if (const char* objection = objection_to(token)) object(path, line, token, objection);
      if (directive != tokens[i - 1].directive) macro.clear();
      if (last == "define" && detail::is_identifier(token)) macro = token;
      if (macro.empty()) {
        if (token == "(" && braces == 0 && brackets == 0 && detail::is_identifier(last))
          current = last;
        braces += (token == "{" ? 1 : 0) - (token == "}" ? 1 : 0);
        brackets += (token == "(" ? 1 : 0) - (token == ")" ? 1 : 0);
      }
      if (!detail::is_identifier(token) || (braces == 0 && macro.empty())) continue;
      std::set<std::string>& words = uses_[macro.empty() ? current : macro];
      words.emplace(token);
      if (may_change(tokens, i)) words.insert(changed(token));
      if (token == "static") {
        for (const auto& [name, is_shared] : variables_in(tokens, i)) note_global(name, is_shared);
      }
      if (shared_.count(token) > 0 && !tokens[i + 1].is({"[", "."}) &&
          tokens[i - 2].text != "sizeof")
        words.insert(changed(token));
    }
  }

  /// All words that a function uses, by itself or through others.
  std::set<std::string> reach_of(const std::string& function) const {
    std::set<std::string> reached;
    for (std::vector<std::string> open = {function}; !open.empty();) {
      const auto found = uses_.find(open.back());
      open.pop_back();
      if (found == uses_.end()) continue;
      for (const std::string& word : found->second) {
        if (reached.insert(word).second) open.push_back(word);
      }
    }
    return reached;
  }

  /// Of the global and static variables.
  std::set<std::string> changed_by(const std::string& function) const {
    const std::set<std::string> words = reach_of(function);
    std::set<std::string> names;
    std::copy_if(globals_.begin(), globals_.end(), std::inserter(names, names.end()),
                 [&](const std::string& name) { return words.count(changed(name)) > 0; });
    return names;
  }

  const std::string& objections() const { return objections_; }
  const std::vector<std::string>& paths() const { return paths_; }

 private:
  /// The word that stands for a change of this variable among those that a function uses.
  static std::string changed(std::string_view name) { return '=' + std::string(name); }

  void note_global(std::string_view name, bool is_shared) {
    globals_.emplace(name);
    if (is_shared) shared_.emplace(name);
  }

  void follow(const fs::path& from, int line, std::string_view name) {
    if (name.starts_with("GL/")) object(from, line, name, objection_to(name));
    if (name == "header.h" || name.size() > 200) return;
    for (const fs::path& folder : {from.parent_path(), fs::path(model_.folder),
                                   fs::path(model_.folder) / "../visualisation"}) {
      if (fs::is_regular_file(folder / name)) return scan(folder / name);
    }
  }

  void object(const fs::path& path, int line, std::string_view word, const char* objection) {
    objections_ += fmt::format("\n{}, line {}: '{}': {}", path.lexically_normal().string(), line,
                               detail::excerpt(word), objection);
  }

  const Description& model_;
  std::set<fs::path> scanned_;
  std::vector<std::string> paths_;
  std::map<std::string, std::set<std::string>> uses_;
  std::set<std::string, std::less<>> globals_, shared_;
  std::string objections_;
};

}  // namespace

void examine_sources(Description& model) {
  Sources sources(model);
  for (const std::string& file : model.files) sources.scan(fs::path(model.folder) / file);
  if (!sources.objections().empty())
    throw InputError("the model uses what Throng does not have:" + sources.objections());
  model.sources = sources.paths();
  std::set<std::string> globals;
  for (const std::string& name : model.step_functions) globals.merge(sources.changed_by(name));
  for (AgentType& agent : model.agents) {
    for (Function& function : agent.functions) {
      const std::set<std::string> words = sources.reach_of(function.name);
      function.asks_where = words.count("blockIdx") + words.count("gridDim") > 0;
      globals.merge(sources.changed_by(function.name));
      for (std::size_t i = 0; i < model.agents.size(); ++i) {
        if (words.count("generate_" + model.agents[i].name + "_id") == 0) continue;
        if (function.generates)
          throw InputError(fmt::format(
              "the function '{}' generates ids for two types of agent, which is not supported",
              function.name));
        function.generates = i;
      }
    }
  }
  model.changed_globals.assign(globals.begin(), globals.end());
  if (fs::is_directory(fs::path(model.folder) / "../visualisation"))
    fmt::print(
        stderr,
        "warning: the model's OpenGL visualiser, in ../visualisation, is not built; use --view\n");
}

}  // namespace throng::xmml::generator
