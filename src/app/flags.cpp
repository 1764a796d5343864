#include <throng/app/flags.hpp>

#include <throng/core/error.hpp>

#include "io/text/numbers.hpp"
#include "io/text/text_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <sstream>

namespace throng {
namespace detail {

template <class T>
Flag& FlagList::add_number(const std::string& name, T& value, T low, T high,
                           const std::string& help) {
  const char* kind = std::is_integral_v<T> ? "a whole number" : "a number";
  auto set = [=, &value](const std::string& text) {
    const std::optional<T> number = parse_number<T>(trimmed(text));
    if (!number || !(*number >= low && *number <= high)) {
      throw InputError(fmt::format("--{} is '{}'; it must be {} from {} to {}", name, excerpt(text),
                                   kind, low, high));
    }
    value = *number;
  };
  const bool short_range = static_cast<double>(high) < 1e6;
  std::string accepts = short_range             ? fmt::format("{}..{}", low, high)
                        : std::is_integral_v<T> ? "N"
                                                : "X";
  return flags_.emplace_back(Flag{name, help, std::move(accepts), std::move(set),
                                  [&value] { return fmt::format("{}", value); }, Flag::Kind::value,
                                  std::is_integral_v<T>});
}

template Flag& FlagList::add_number(const std::string&, std::int32_t&, std::int32_t, std::int32_t,
                                    const std::string&);
template Flag& FlagList::add_number(const std::string&, std::uint32_t&, std::uint32_t,
                                    std::uint32_t, const std::string&);
template Flag& FlagList::add_number(const std::string&, std::int64_t&, std::int64_t, std::int64_t,
                                    const std::string&);
template Flag& FlagList::add_number(const std::string&, std::uint64_t&, std::uint64_t,
                                    std::uint64_t, const std::string&);
template Flag& FlagList::add_number(const std::string&, float&, float, float, const std::string&);
template Flag& FlagList::add_number(const std::string&, double&, double, double,
                                    const std::string&);

Flag& FlagList::add_choice(const std::string& name, const std::string& help,
                           std::vector<std::string> words, ChoiceAccess access) {
  auto choose = [name, choices = words, set = std::move(access.set)](const std::string& text) {
    const auto chosen = std::find(choices.begin(), choices.end(), lower_case(trimmed(text)));
    if (chosen == choices.end()) {
      throw InputError(fmt::format("--{} is '{}'; it must be one of {}", name, excerpt(text),
                                   fmt::join(choices, ", ")));
    }
    set(chosen - choices.begin());
  };
  std::string accepts = fmt::format("{}", fmt::join(words, "|"));
  return flags_.emplace_back(
      Flag{name, help, std::move(accepts), std::move(choose),
           [choices = std::move(words), get = std::move(access.get)] { return choices[get()]; }});
}

}  // namespace detail

FlagOptions Flags::add(detail::Flag flag) {
  return FlagOptions(flags_.emplace_back(std::move(flag)));
}

FlagOptions Flags::text(std::string name, std::string& value, std::string help) {
  return add({std::move(name), std::move(help), "TEXT",
              [&value](const std::string& text) { value = text; }, [&value] { return value; }});
}

FlagOptions Flags::list(std::string name, std::vector<std::string>& values, std::string help) {
  const auto set = [&values](const std::string& text) {
    values.clear();
    std::istringstream parts(text);
    for (std::string part; std::getline(parts, part, ',');) {
      if (!detail::trimmed(part).empty()) values.emplace_back(detail::trimmed(part));
    }
  };
  return add({std::move(name), std::move(help), "TEXT,...", set,
              [&values] { return fmt::format("{}", fmt::join(values, ",")); },
              detail::Flag::Kind::list});
}

FlagOptions Flags::toggle(const std::string& name, bool& value, const std::string& help) {
  choice(name, value, {{"false", false}, {"true", true}}, help);
  flags_.back().kind = detail::Flag::Kind::toggle;
  return FlagOptions(flags_.back());
}

const detail::Flag* detail::FlagList::find(std::string_view name) const {
  const auto found = std::find_if(flags_.begin(), flags_.end(),
                                  [&](const auto& flag) { return flag.name == name; });
  return found == flags_.end() ? nullptr : &*found;
}

}  // namespace throng
