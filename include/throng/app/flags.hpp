#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

namespace throng {
namespace detail {

/// One flag of a command line, with its type erased.
struct Flag {
  std::string name, help;
  /// What the help shows after the name: "1..8", "global|local".
  std::string accepts;
  /// Throws InputError on a value that the flag does not accept.
  std::function<void(const std::string&)> set;
  std::function<std::string()> get;
  enum class Kind { value, list, toggle } kind = Kind::value;
  bool whole = false, incidental = false;
  /// The ends of its slider, if it can change during a run.
  std::optional<std::pair<double, double>> range = {};
};

/// Writes and reads the variable of a flag, by the number of a choice.
struct ChoiceAccess {
  std::function<void(std::size_t)> set;
  std::function<std::size_t()> get;
};

/// The flags that have been declared, as the command line reads them.
class FlagList {
 public:
  const std::vector<Flag>& all() const { return flags_; }
  const Flag* find(std::string_view name) const;

 protected:
  /// T is one of the types of a Table's columns.
  template <class T>
  Flag& add_number(const std::string& name, T& value, T low, T high, const std::string& help);
  Flag& add_choice(const std::string& name, const std::string& help, std::vector<std::string> words,
                   ChoiceAccess access);

  std::vector<Flag> flags_;
};

}  // namespace detail

/// Says more about the flag that has just been declared.
class FlagOptions {
 public:
  /// Flags makes one for each flag.
  explicit FlagOptions(detail::Flag& flag) : flag_(flag) {}

  /// A number that may change during a run, by --set or a slider from `low` to `high`. The model
  /// needs `void adjust(const Parameters&)`.
  void adjustable(double low, double high) const { flag_.range = {low, high}; }
  /// It changes no result, or only says where a file is, so a resumed run may give it anew.
  void incidental() const { flag_.incidental = true; }

 private:
  detail::Flag& flag_;
};

/// A model's command-line flags. Each is bound to a variable, whose value is its default.
class Flags : public detail::FlagList {
 public:
  /// --name, a number from `low` to `high`: float, double or an integer of 32 or 64 bits.
  template <class T>
  FlagOptions number(const std::string& name, T& value, std::type_identity_t<T> low,
                     std::type_identity_t<T> high, const std::string& help) {
    return FlagOptions(add_number(name, value, low, high, help));
  }

  /// --name, one of `choices`: pairs of a word and the value that it stands for.
  template <class T, class Choices = std::vector<std::pair<std::string_view, T>>>
  FlagOptions choice(const std::string& name, T& value, const Choices& choices,
                     const std::string& help) {
    std::vector<std::string> words;
    std::vector<T> values;
    for (const auto& [word, meaning] : choices) {
      words.emplace_back(word);
      values.push_back(meaning);
    }
    const auto get = [&value, values] {
      std::size_t i = 0;
      while (i + 1 < values.size() && values[i] != value) ++i;
      return i;
    };
    return FlagOptions(add_choice(name, help, std::move(words),
                                  {[&value, values](std::size_t i) { value = values[i]; }, get}));
  }

  /// --name, any text.
  FlagOptions text(std::string name, std::string& value, std::string help);

  /// --name, texts separated by commas; it may be repeated.
  FlagOptions list(std::string name, std::vector<std::string>& values, std::string help);

  /// --name without a value, which makes `value` true.
  FlagOptions toggle(const std::string& name, bool& value, const std::string& help);

 private:
  FlagOptions add(detail::Flag flag);
};

}  // namespace throng
