#include "c_tokens.hpp"

#include <algorithm>
#include <cctype>

namespace throng::xmml::generator {
namespace {

std::size_t token_length(std::string_view text) {
  const auto until = [&](std::string_view end) { return std::min(text.find(end, 2), text.size()); };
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

}  // namespace

bool Token::is(std::initializer_list<std::string_view> texts) const {
  return std::find(texts.begin(), texts.end(), text) != texts.end();
}

Tokens::Tokens(std::string_view text) {
  int line = 1, directives = 0;
  bool in_directive = false, continues = false;
  while (!text.empty()) {
    const std::string_view token = text.substr(0, token_length(text));
    text.remove_prefix(token.size());
    if (token == "#" && !in_directive) ++directives;
    in_directive = token == "#" || (in_directive && (token != "\n" || continues));
    const bool is_blank = std::isspace(static_cast<unsigned char>(token[0])) != 0;
    continues = token == "\\" || (continues && is_blank && token != "\n");
    if (!is_blank && !continues && !token.starts_with("//") && !token.starts_with("/*"))
      tokens_.push_back({token, line, in_directive ? directives : 0});
    line += static_cast<int>(std::count(token.begin(), token.end(), '\n'));
  }
  find_outline();
}

std::size_t Tokens::closing_of(std::size_t opening) const {
  const Token& first = tokens_[opening];
  const std::string_view last = first.text == "("   ? ")"
                                : first.text == "[" ? "]"
                                : first.text == "<" ? ">"
                                                    : "}";
  int depth = 0;
  for (std::size_t i = opening; i < size(); ++i) {
    if (tokens_[i].directive != first.directive) continue;
    depth += (tokens_[i].text == first.text ? 1 : 0) - (tokens_[i].text == last ? 1 : 0);
    if (depth == 0) return i;
  }
  return size();
}

void Tokens::find_outline() {
  std::size_t begin = 0, name = size();
  bool assigns = false;
  const auto start_after = [&](std::size_t place) {
    begin = place + 1;
    name = size();
    assigns = false;
  };
  for (std::size_t i = 0; i < size(); ++i) {
    const Token& token = tokens_[i];
    if (token.directive != 0) {
      if (begin == i) ++begin;
    } else if (token.is({"(", "["})) {
      if (token.text == "(" && name == size() &&
          !(*this)[i - 1].is({"__attribute__", "__align__", "alignas"}))
        name = i - 1;
      i = closing_of(i);
    } else if (token.text == "{" && name < size() && !assigns) {
      definitions_.push_back({begin, name, i, closing_of(i)});
      start_after(i = definitions_.back().closing);
    } else if (token.text == "{" && !tokens_[begin].is({"namespace", "extern"})) {
      i = closing_of(i);
    } else if (token.is({";", "{", "}"})) {
      if (token.text == ";") declarations_.push_back(begin);
      start_after(i);
    } else {
      assigns = assigns || token.text == "=";
    }
  }
}

bool Tokens::branches_are_balanced() const {
  std::vector<int> at_start;
  int depth = 0;
  for (std::size_t i = 0; i < size(); ++i) {
    const Token& token = tokens_[i];
    if (token.directive == 0) depth += (token.text == "{" ? 1 : 0) - (token.text == "}" ? 1 : 0);
    if ((*this)[i - 1].text != "#") continue;
    if (token.is({"if", "ifdef", "ifndef"})) at_start.push_back(depth);
    if (token.is({"else", "elif"}) && !at_start.empty() && at_start.back() != depth) return false;
    if (token.text == "endif" && !at_start.empty()) at_start.pop_back();
  }
  return depth == 0;
}

}  // namespace throng::xmml::generator
