// Looks through the words of functions.c. It does not preprocess, so it also sees what an #if
// hides.
#include <throng/core/error.hpp>

#include "description.hpp"
#include "io/text/text_file.hpp"
#include "io/text/xml_file.hpp"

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
    const std::string text = detail::read_text(path);
    std::string current, macro;
    int braces = 0, brackets = 0, line = 1;
    std::string_view last;
    for (std::string_view rest = text; !rest.empty();) {
      const std::string_view token = rest.substr(0, token_length(rest));
      rest.remove_prefix(token.size());
      if (last == "include" && (token[0] == '"' || token == "<"))
        follow(
            path, line,
            token[0] == '"' ? token.substr(1, token.size() - 2) : rest.substr(0, rest.find('>')));
      if (const char* objection = objection_to(token)) object(path, line, token, objection);
      if (last == "define" && detail::is_identifier(token)) macro = token;
      if (token == "\n" && last != "\\") macro.clear();
      if (macro.empty()) {
        if (token == "(" && braces == 0 && brackets == 0 && detail::is_identifier(last))
          current = last;
        braces += (token == "{" ? 1 : 0) - (token == "}" ? 1 : 0);
        brackets += (token == "(" ? 1 : 0) - (token == ")" ? 1 : 0);
      }
      if (detail::is_identifier(token) && (braces > 0 || !macro.empty()))
        uses_[macro.empty() ? current : macro].emplace(token);
      line += static_cast<int>(std::count(token.begin(), token.end(), '\n'));
      if (token != " " && token != "\t") last = token;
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

  const std::string& objections() const { return objections_; }

 private:
  static std::size_t token_length(std::string_view text) {
    const auto until = [&](std::string_view end) {
      return std::min(text.find(end, 2), text.size());
    };
    if (text.starts_with("//")) return until("\n");
    if (text.starts_with("/*")) return until("*/") + 2;
    if (text.starts_with("<<<")) return 3;
    std::size_t length = 1;
    if (text[0] == '"' || text[0] == '\'') {
      while (length < text.size() && text[length] != text[0] && text[length] != '\n')
        length += text[length] == '\\' ? 2 : 1;
      return length + 1;
    }
    const auto in_word = [](char letter) {
      return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_';
    };
    while (in_word(text[0]) && length < text.size() && in_word(text[length])) ++length;
    return length;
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
  std::map<std::string, std::set<std::string>> uses_;
  std::string objections_;
};

}  // namespace

void examine_sources(Description& model) {
  Sources sources(model);
  for (const std::string& file : model.files) sources.scan(fs::path(model.folder) / file);
  if (!sources.objections().empty())
    throw InputError("the model uses what Throng does not have:" + sources.objections());
  for (AgentType& agent : model.agents) {
    for (Function& function : agent.functions) {
      const std::set<std::string> words = sources.reach_of(function.name);
      function.asks_where = words.count("blockIdx") + words.count("gridDim") > 0;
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
  if (fs::is_directory(fs::path(model.folder) / "../visualisation"))
    fmt::print(
        stderr,
        "warning: the model's OpenGL visualiser, in ../visualisation, is not built; use --view\n");
}

}  // namespace throng::xmml::generator
