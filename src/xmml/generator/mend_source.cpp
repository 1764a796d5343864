// Insertions into a function file, which keep every line where it is.
#include "c_tokens.hpp"
#include "description.hpp"
#include "io/text/text_file.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <map>
#include <utility>

namespace throng::xmml::generator {
namespace {

/// By where in the text they go.
using Insertions = std::multimap<const char*, std::string>;

bool names_integer(const Token& token) {
  return token.is({"int", "unsigned", "signed", "long", "uint", "size_t", "int32_t", "uint32_t",
                   "int64_t", "uint64_t"});
}

const char* end_of(const Token& token) { return token.text.data() + token.text.size(); }

/// nvcc lets a function end without its `return`. g++ takes that end for unreachable, and drops the
/// code that leads there.
void add_return(const Tokens& tokens, const Definition& function, Insertions& insertions) {
  bool has_value = false;
  for (std::size_t i = function.begin; i < function.name; ++i) {
    const Token& word = tokens[i];
    if (word.directive != 0) continue;
    if (word.is({"&", "operator", "auto", "<"})) return;
    has_value = has_value || names_integer(word) ||
                word.is({"float", "double", "bool", "char", "short", "*"}) ||
                (word.text.size() <= 5 && word.text.size() >= 4 &&
                 word.text.substr(word.text.size() - 4, 3) == "vec");
    has_value = has_value && word.text != "void";
  }
  if (has_value && function.closing < tokens.size())
    insertions.emplace(tokens[function.closing].text.data(), "return {}; ");
}

/// Whether an expression, and not a declaration or a list of parameters, can start after this.
bool leads_to_value(const Token& token) {
  return token.is({"return", "else", "case"}) ||
         (!detail::is_identifier(token.text) && !token.is({"]"}));
}

/// For (int)x, int(x) and static_cast<int>(x), where `first` is the type's first word.
void clamp_cast(const Tokens& tokens, std::size_t first, Insertions& insertions) {
  std::string type;
  std::size_t after = first;
  for (; names_integer(tokens[after]); ++after) type += fmt::format("{} ", tokens[after].text);
  const std::string cast = fmt::format("(throng::xmml::CudaCast<{}>)", detail::trimmed(type));
  const Token &before = tokens[first - 1], &next = tokens[after + 1];
  const bool is_defined_here =
      tokens[first - 3].text == "define" && end_of(tokens[first - 2]) != before.text.data();
  if (before.text == "(" && tokens[after].text == ")" &&
      (leads_to_value(tokens[first - 2]) || is_defined_here)) {
    const bool has_operand =
        next.directive == before.directive && !next.is({";", ",", ")", "{", "=", ">", "const", ""});
    if (has_operand) insertions.emplace(end_of(tokens[after]), cast);
    return;
  }
  const bool is_static = tokens[first - 2].text == "static_cast" && tokens[after].text == ">";
  const bool is_functional = after == first + 1 && leads_to_value(before) &&
                             !before.is({";", "{", "}", "<", ":"}) && !next.is({"*", "&", ")"});
  const std::size_t opening = is_static ? after + 1 : after;
  if (!(is_static || is_functional) || tokens[opening].text != "(" ||
      tokens.closing_of(opening) == tokens.size())
    return;
  insertions.emplace(end_of(tokens[opening]), cast + '(');
  insertions.emplace(tokens[tokens.closing_of(opening)].text.data(), ")");
}

bool runs_on_host_alone(const Tokens& tokens, const Definition& function) {
  for (std::size_t i = function.begin; i < function.name; ++i) {
    if (tokens[i].is({"__FLAME_GPU_INIT_FUNC__", "__FLAME_GPU_STEP_FUNC__",
                      "__FLAME_GPU_EXIT_FUNC__", "__FLAME_GPU_HOST_FUNC__"}))
      return true;
  }
  return false;
}

}  // namespace

std::optional<std::string> copy_of(const Description& model, const std::string& source) {
  const auto within = std::filesystem::path(source).lexically_normal().lexically_relative(
      std::filesystem::path(model.folder).lexically_normal());
  if (within.empty() || *within.begin() == "..") return {};
  return "sources/" + within.string();
}

std::string mend_source(std::string_view text) {
  const Tokens tokens(text);
  Insertions insertions;
  std::vector<bool> in_device_code(tokens.size());
  const bool is_balanced = tokens.branches_are_balanced();
  for (const Definition& function : tokens.definitions()) {
    if (is_balanced) add_return(tokens, function, insertions);
    if (!runs_on_host_alone(tokens, function))
      std::fill(in_device_code.begin() + static_cast<std::ptrdiff_t>(function.opening),
                in_device_code.begin() + static_cast<std::ptrdiff_t>(function.closing), true);
  }
  for (std::size_t i = 0, macro = 0; i < tokens.size(); ++i) {
    if (tokens[i].text == "define") macro = i;
    const bool in_macro =
        tokens[i].directive != 0 && macro > 0 && tokens[i].directive == tokens[macro].directive;
    if ((in_device_code[i] || in_macro) && names_integer(tokens[i]) &&
        !names_integer(tokens[i - 1]))
      clamp_cast(tokens, i, insertions);
  }

  std::string mended;
  const char* done = text.data();
  for (const auto& [place, inserted] : insertions)
    mended.append(std::exchange(done, place), place).append(inserted);
  return mended.append(done, text.data() + text.size());
}

}  // namespace throng::xmml::generator
