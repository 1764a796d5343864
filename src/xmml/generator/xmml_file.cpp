#include "xmml_file.hpp"

#include "io/text/numbers.hpp"
#include "io/text/text_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>
#include <set>

namespace throng::xmml::generator {
namespace {

using detail::excerpt;

bool is_among(std::string_view word, std::string_view list) {
  const auto words = detail::words_of(list);
  return std::find(words.begin(), words.end(), word) != words.end();
}

constexpr std::string_view keywords =
    "alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t "
    "char32_t class compl "
    "concept const consteval constexpr constinit const_cast continue co_await co_return co_yield "
    "decltype default delete do "
    "double dynamic_cast else enum explicit export extern false float for friend goto if inline "
    "int long mutable namespace "
    "new noexcept not not_eq nullptr operator or or_eq private protected public register "
    "reinterpret_cast requires return "
    "short signed sizeof static static_assert static_cast struct switch template this thread_local "
    "throw true try typedef "
    "typeid typename union unsigned using virtual void volatile wchar_t while xor xor_eq";

/// Numbers, names and arithmetic, without a call, a comment or an open bracket.
bool is_plain_value(std::string_view text) {
  int depth = 0;
  char last = '(';
  for (const char letter : text) {
    const auto in_word = [](char c) {
      return detail::is_identifier(std::string("_") + c) || c == '.';
    };
    if (!in_word(letter) && std::string_view("+-*/() ").find(letter) == std::string_view::npos)
      return false;
    if ((letter == '(' && (in_word(last) || last == ')')) ||
        (last == '/' && (letter == '/' || letter == '*')))
      return false;
    if ((depth += (letter == '(' ? 1 : 0) - (letter == ')' ? 1 : 0)) < 0) return false;
    if (letter != ' ') last = letter;
  }
  return depth == 0 && !text.empty();
}

/// Fills in the number type, its bytes and the dimensions; false if the type is not known.
bool take_apart(Declaration& variable) {
  std::string_view type = variable.type;
  if (type.starts_with("glm::")) type.remove_prefix(5);
  static const std::map<std::string_view, std::string> vectors = {{"vec", "float"},
                                                                  {"fvec", "float"},
                                                                  {"dvec", "double"},
                                                                  {"ivec", "int"},
                                                                  {"uvec", "unsigned int"}};
  if (const auto found = vectors.find(type.substr(0, type.size() - 1));
      found != vectors.end() && type.back() >= '2' && type.back() <= '4') {
    variable.dimensions = type.back() - '0';
    type = found->second;
  }
  variable.number_type = type;
  static const std::map<std::string_view, int> sizes = {
      {"bool", 1},          {"char", 1},     {"short", 2}, {"short int", 2}, {"int", 4},
      {"uint", 4},          {"unsigned", 4}, {"long", 8},  {"long int", 8},  {"long long", 8},
      {"long long int", 8}, {"float", 4},    {"double", 8}};
  for (const std::string_view sign : {"unsigned ", "signed "}) {
    if (type.starts_with(sign) &&
        !is_among(type.substr(sign.size()), "bool float double uint unsigned"))
      type.remove_prefix(sign.size());
  }
  variable.bytes = sizes.count(type) > 0 ? sizes.at(type) : 0;
  return variable.bytes > 0;
}

}  // namespace

std::string_view XmmlFile::tag_of(Node node) {
  const std::string_view name = node.name();
  return name.substr(name.find(':') + 1);
}

XmmlFile::Node XmmlFile::child(Node parent, std::string_view tag) {
  return parent.find_child([&](Node each) { return tag_of(each) == tag; });
}

std::vector<XmmlFile::Node> XmmlFile::members(Node parent, std::string_view list) {
  std::vector<Node> found;
  for (const Node each : child(parent, list).children()) {
    if (each.type() == pugi::node_element) found.push_back(each);
  }
  return found;
}

XmmlFile::Node XmmlFile::required(Node parent, std::string_view tag) const {
  const Node found = child(parent, tag);
  if (found.empty()) throw fault(parent, fmt::format("has no <{}>", tag));
  return found;
}

std::string XmmlFile::text_of(Node node) {
  return fmt::format("{}", fmt::join(detail::words_of(detail::trimmed(node.child_value())), " "));
}

std::string XmmlFile::name_in(Node node, bool is_part) const {
  std::string name = text_of(node);
  const bool reserved = is_among(name, keywords) || name.starts_with("__") ||
                        detail::lower_case(name).starts_with("throng");
  if (name.size() > 200 || !detail::is_identifier(is_part && !name.empty() ? '_' + name : name) ||
      (reserved && !is_part))
    throw fault(
        node,
        fmt::format(
            "is '{}'; a name has only letters, digits and underscores, and is no reserved word",
            excerpt(name)));
  return name;
}

double XmmlFile::number_in(Node node, double low, double high) const {
  const double number = detail::parse_number<double>(text_of(node)).value_or(NAN);
  if (number >= low && number <= high) return number;
  throw fault(node, fmt::format("is '{}'; it must be a number from {} to {}",
                                excerpt(text_of(node)), low, high));
}

bool XmmlFile::truth_in(Node node) const {
  const std::string text = detail::lower_case(text_of(node));
  if (!node.empty() && !is_among(text, "true false 1 0"))
    throw fault(node, fmt::format("is '{}'; it must be true or false", excerpt(text)));
  return text == "true" || text == "1";
}

void XmmlFile::allow_only(Node parent, std::initializer_list<std::string_view> tags) const {
  std::set<std::string_view> seen;
  for (const Node each : parent.children()) {
    if (each.type() != pugi::node_element || is_among(tag_of(each), "description version"))
      continue;
    if (std::find(tags.begin(), tags.end(), tag_of(each)) == tags.end()) {
      throw fault(
          each, is_among(tag_of(each), "graphs partitioningGraphEdge")
                    ? "is not supported: Throng has no graph messages and no static graphs for XMML"
                    : "is not supported here");
    }
    if (tags.size() > 1 && !seen.insert(tag_of(each)).second)
      throw fault(each, "may be here only once");
  }
}

Declaration XmmlFile::declaration(Node node) const {
  allow_only(node, {"type", "name", "arrayLength", "defaultValue"});
  Declaration variable;
  variable.name = name_in(required(node, "name"));
  variable.type = text_of(required(node, "type"));
  if (variable.type.empty() || !take_apart(variable))
    throw fault(child(node, "type"),
                fmt::format("is '{}', which is neither a C number nor a GLM vector",
                            excerpt(variable.type)));
  if (const Node length = child(node, "arrayLength"))
    variable.length = static_cast<int>(number_in(length, 1, 1e7));
  const Node standard = child(node, "defaultValue");
  const std::string given = text_of(standard);
  for (std::string_view word : detail::words_of(given, ", ")) {
    if (word.size() > 1 && word.ends_with('f')) word.remove_suffix(1);
    if (word == "true" || word == "false") word = word == "true" ? "1" : "0";
    const std::optional<long double> number = detail::parse_number<long double>(word);
    if (!number || !std::isfinite(*number))
      throw fault(standard, fmt::format("is '{}', which is no number", excerpt(given)));
    variable.standard.push_back(fmt::format("{:#}L", *number));
  }
  if (variable.standard.size() > 1 && std::ssize(variable.standard) != variable.dimensions)
    throw fault(standard, "must be one number, or one for each component of a vector");
  return variable;
}

std::vector<Declaration> XmmlFile::declarations(Node parent, std::string_view list) const {
  allow_only(child(parent, list), {"variable"});
  std::vector<Declaration> variables;
  // Throng gives these fields a meaning, and one that ends in an underscore.
  std::set<std::string> names, fields = {"id", "pos", "half_size", "xstate"};
  for (const Node node : members(parent, list)) {
    if (tag_of(node) != "variable") continue;
    Declaration& variable = variables.emplace_back(declaration(node));
    if (!names.insert(variable.name).second)
      throw fault(node, fmt::format("declares '{}' a second time", variable.name));
    for (int i = 0; variable.length == 0 && i < variable.dimensions; ++i) {
      std::string field =
          variable.dimensions == 1 ? variable.name : variable.name + '_' + "xyzw"[i];
      while (field.ends_with('_') || !fields.insert(field).second) field += "_value";
      variable.fields.push_back(field);
    }
  }
  return variables;
}

std::string XmmlFile::operand(Node side, const std::vector<Declaration>& variables,
                              int depth) const {
  allow_only(side, {"condition", "value", "agentVariable"});
  if (const Node nested = child(side, "condition")) return condition(nested, variables, depth + 1);
  if (const Node value = child(side, "value")) {
    if (is_plain_value(text_of(value))) return fmt::format("({})", text_of(value));
    throw fault(value, fmt::format("is '{}'; it may have only numbers, names and arithmetic",
                                   excerpt(text_of(value))));
  }
  const std::string name = text_of(required(side, "agentVariable"));
  const auto is_it = [&](const Declaration& each) {
    const bool is_component =
        each.dimensions > 1 && name.size() == each.name.size() + 2 &&
        name.starts_with(each.name + '.') &&
        std::string_view("xyzw", each.dimensions).find(name.back()) != std::string_view::npos;
    return each.length == 0 && (each.name == name || is_component);
  };
  if (std::none_of(variables.begin(), variables.end(), is_it))
    throw fault(side,
                fmt::format("names '{}', which is no plain variable of this agent", excerpt(name)));
  return "agent->" + name;
}

std::string XmmlFile::condition(Node node, const std::vector<Declaration>& variables,
                                int depth) const {
  if (depth > 100) throw fault(node, "is nested more than 100 deep");
  allow_only(node, {"lhs", "operator", "rhs", "maxItterations", "mustEvaluateTo"});
  const std::string operation = text_of(required(node, "operator"));
  if (!is_among(operation, "< <= > >= == != && || + - * / % & | ^ << >>"))
    throw fault(child(node, "operator"),
                fmt::format("is '{}', which is no operator of C", excerpt(operation)));
  return fmt::format("({} {} {})", operand(required(node, "lhs"), variables, depth), operation,
                     operand(required(node, "rhs"), variables, depth));
}

}  // namespace throng::xmml::generator
