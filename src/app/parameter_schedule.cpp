#include "parameter_schedule.hpp"

#include "io/text/numbers.hpp"
#include "io/text/text_file.hpp"
#include "io/text/xml_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace throng::detail {

void ParameterSchedule::note_first() {
  for (const Flag& flag : program_.flags.all()) first_[flag.name] = flag.get();
}

void ParameterSchedule::clear() {
  changes_.clear();
  applied_ = 0;
}

const Flag& ParameterSchedule::adjustable(const std::string& name) const {
  const Flag* flag = program_.flags.find(name);
  if (flag != nullptr && flag->range && program_.adjust) return *flag;
  std::vector<std::string> names;
  for (const Flag& each : program_.flags.all()) {
    if (each.range && program_.adjust) names.push_back(each.name);
  }
  throw InputError(fmt::format("'{}' cannot change during a run; those that can: {}", excerpt(name),
                               names.empty() ? "none" : fmt::format("{}", fmt::join(names, ", "))));
}

void ParameterSchedule::add(std::string_view text) {
  const auto parts = words_of(text, ":=");
  const auto step = parts.size() == 3 ? parse_number<std::int64_t>(parts[0]) : std::nullopt;
  if (!step || *step < 0)
    throw InputError(fmt::format("--set is '{}'; it must be STEP:NAME=VALUE", excerpt(text)));
  add(*step, {{std::string(parts[1]), std::string(parts[2])}});
}

void ParameterSchedule::add(std::int64_t step, const std::map<std::string, std::string>& values) {
  std::vector<Change> checked;
  for (const auto& [name, value] : values) {
    const Flag& flag = adjustable(name);
    const std::string now = flag.get();
    flag.set(value);
    checked.push_back({step, flag.name, flag.get()});
    flag.set(now);
  }
  const auto later = std::partition_point(changes_.begin(), changes_.end(),
                                          [&](const Change& each) { return each.step <= step; });
  changes_.insert(later, checked.begin(), checked.end());
}

void ParameterSchedule::check_slider(const std::string& name, const std::string& value) const {
  const auto [low, high] = *adjustable(name).range;
  const double number = parse_number<double>(value).value_or(NAN);
  if (!(number >= low && number <= high))
    throw InputError(fmt::format("{} is '{}'; it must be a number from {} to {}", name,
                                 excerpt(value), low, high));
}

void ParameterSchedule::apply_due(std::int64_t step, Model& model) {
  for (; applied_ < changes_.size() && changes_[applied_].step <= step; ++applied_) {
    adjustable(changes_[applied_].name).set(changes_[applied_].value);
    program_.adjust(model);
  }
}

std::vector<std::string> ParameterSchedule::texts() const {
  std::vector<std::string> all(changes_.size());
  std::transform(changes_.begin(), changes_.end(), all.begin(), [](const Change& each) {
    return fmt::format("{}:{}={}", each.step, each.name, each.value);
  });
  return all;
}

}  // namespace throng::detail
