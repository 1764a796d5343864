#pragma once

#include <string>

namespace throng::detail {

/// "boids::Flock": how errors and profilers name a rule or an agent type. Compilers spell it
/// differently, so no result may depend on it.
template <class T>
const std::string& type_name() {
  static const std::string signature = __PRETTY_FUNCTION__;
  static const std::size_t begin = signature.find("T = ") + 4;
  static const std::string name =
      signature.substr(begin, signature.find_first_of(";]", begin) - begin);
  return name;
}

/// A kernel's label. A rule serves one kind of pass, so the first `kind` is kept.
template <class Rule>
const char* pass_label(const char* kind) {
  static const std::string label = kind + type_name<Rule>();
  return label.c_str();
}

}  // namespace throng::detail
