#pragma once

#include <string>

namespace throng::detail {

/// A copy of a text that lasts as long as the program. Equal texts share one.
const std::string& interned(const std::string& text);

/// `prefix`, then what __PRETTY_FUNCTION__ says that T is. The text lasts as long as the program.
const std::string& name_in_signature(const char* prefix, const char* signature);

/// "boids::Flock": how errors and profilers name a rule or an agent type. Compilers spell it
/// differently, so no result may depend on it.
template <class T>
const std::string& type_name() {
  static const std::string& name = name_in_signature("", __PRETTY_FUNCTION__);
  return name;
}

/// A kernel's label. A rule serves one kind of pass, so the first `kind` is kept.
template <class T>
const char* pass_label(const char* kind) {
  static const char* const label = name_in_signature(kind, __PRETTY_FUNCTION__).c_str();
  return label;
}

}  // namespace throng::detail
