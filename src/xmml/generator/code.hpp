// Pieces of code that the header and the model both need.
#pragma once

#include "description.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <utility>

namespace throng::xmml::generator {

/// Generated source, line by line.
class Code {
 public:
  template <class... Arguments>
  void line(fmt::format_string<Arguments...> pattern, Arguments&&... arguments) {
    text_ += fmt::format(pattern, std::forward<Arguments>(arguments)...) + '\n';
  }
  void blank() { text_ += '\n'; }
  const std::string& text() const { return text_; }

 private:
  std::string text_ = "// Written by throng-xmml. Change the XMML model, and not this file.\n";
};

/// "a, b, c" of whatever text_of() gives that is not empty.
template <class List, class TextOf>
std::string listed(const List& list, const TextOf& text_of) {
  std::string text;
  for (const auto& each : list) {
    if (const std::string part = text_of(each); !part.empty())
      text += (text.empty() ? "" : ", ") + part;
  }
  return text;
}

/// Number `i` of a variable that is called `whole`.
inline std::string component(const Declaration& variable, const std::string& whole, int i) {
  return variable.dimensions == 1 ? whole : whole + '.' + "xyzw"[i];
}

inline std::string extent(const Declaration& variable) {
  return variable.length > 0 ? fmt::format("[{}]", variable.length) : "";
}

inline bool is_on_board(const Description& model, std::optional<std::size_t> message) {
  return message && model.messages[*message].partitioning == Partitioning::discrete;
}

/// A discrete agent reads around its own cell.
inline bool needs_turn(const Description& model, const Function& function) {
  return function.asks_where || function.generates || is_on_board(model, function.input);
}

/// The structs that call the agent functions, and that publish the constants.
void add_rules(Code& code, const Description& model);

}  // namespace throng::xmml::generator
