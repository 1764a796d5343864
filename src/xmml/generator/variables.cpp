#include "variables.hpp"

#include "io/text/text_file.hpp"

namespace throng::xmml::generator {

std::vector<std::pair<std::string_view, bool>> variables_in(const Tokens& tokens,
                                                            std::size_t begin) {
  std::vector<std::pair<std::string_view, bool>> variables;
  bool in_value = false;
  for (std::size_t i = begin; i < tokens.size() && tokens[i].text != ";"; ++i) {
    const Token &token = tokens[i], &next = tokens[i + 1];
    if (!in_value && token.is({"const", "constexpr", "typedef", "using", "template"})) break;
    if (token.is({"(", "[", "{"}) || (token.text == "<" && !in_value)) {
      i = tokens.closing_of(i);
    } else if (token.is({"=", ","})) {
      in_value = token.text == "=";
    } else if (!in_value && i > begin && detail::is_identifier(token.text) &&
               next.is({"=", ",", ";", "[", "(", "{"})) {
      // A function that is only declared is never assigned to, and so does no harm here.
      const std::string_view type = tokens[i - 1].text;
      variables.emplace_back(
          token.text, next.text == "[" ||
                          (type == "*" && next.text != "(" && tokens[i - 2].text != "FILE") ||
                          type.starts_with("mt19937") || type.ends_with("_engine"));
    }
  }
  return variables;
}

bool may_change(const Tokens& tokens, std::size_t place) {
  const auto pair_at = [&](std::size_t first, std::initializer_list<std::string_view> pairs) {
    const std::string_view a = tokens[first].text, b = tokens[first + 1].text;
    return a.size() == 1 && b.size() == 1 && a.data() + 1 == b.data() &&
           Token{{a.data(), 2}, 0, 0}.is(pairs);
  };
  // A member of something else, or a local variable with the same name.
  if (tokens[place - 1].text == "." || pair_at(place - 2, {"->"}) ||
      (detail::is_identifier(tokens[place - 1].text) &&
       !tokens[place - 1].is({"else", "return", "do"})))
    return false;
  if (pair_at(place - 2, {"++", "--"}) ||
      (tokens[place - 1].text == "&" && tokens[place - 2].is({"(", ",", "="})))
    return true;
  std::size_t next = place + 1;
  while (tokens[next].is({"[", "."}) || pair_at(next, {"->"})) {
    next = tokens[next].text == "[" ? tokens.closing_of(next) + 1
                                    : next + (tokens[next].text == "." ? 2 : 3);
    // A call of a member function.
    if (tokens[next].text == "(" &&
        tokens[next - 1].is({"push_back", "emplace_back", "pop_back", "insert", "erase", "clear",
                             "resize", "push", "pop"}))
      return true;
  }
  return (tokens[next].text == "=" && !pair_at(next, {"=="})) ||
         pair_at(next, {"++", "--", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^="}) ||
         (pair_at(next, {"<<", ">>"}) && tokens[next + 2].text == "=");
}

}  // namespace throng::xmml::generator
