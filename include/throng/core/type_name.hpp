#pragma once

#include <string>

namespace throng::detail {

/// A copy of a text that lasts as long as the program. Equal texts share one.
const std::string& interned(const std::string& text);

/// What __PRETTY_FUNCTION__ says that the template parameter T is.
std::string name_in_signature(const char* signature);

template <auto T>
std::string function_name() {
  return name_in_signature(__PRETTY_FUNCTION__);
}

/// Whether a rule comes from rule<F>().
template <class T>
concept IsFunctionRule = requires {
  T::throng_name();
};

/// "boids::Flock": how errors and profilers name a rule or an agent type. Compilers spell it
/// differently, so no result may depend on it.
template <class T>
const std::string& type_name() {
  if constexpr (IsFunctionRule<T>) {
    static const std::string& name = interned(T::throng_name());
    return name;
  } else {
    static const std::string& name = interned(name_in_signature(__PRETTY_FUNCTION__));
    return name;
  }
}

/// A kernel's label. A rule serves one kind of pass, so the first `kind` is kept.
template <class T>
const char* pass_label(const char* kind) {
  static const char* const label = interned(kind + type_name<T>()).c_str();
  return label;
}

}  // namespace throng::detail
