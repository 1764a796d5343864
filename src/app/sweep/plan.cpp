#include "plan.hpp"

#include "io/tables/csv_cells.hpp"
#include "io/tables/table_text.hpp"
#include "io/text/numbers.hpp"
#include "io/text/text_file.hpp"
#include "io/text/xml_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace throng::detail {
namespace {

InputError too_many_runs() {
  return InputError(fmt::format("a sweep has at most {} runs", SweepPlan::most_runs));
}

void add_values(std::string_view item, std::vector<std::string>& values) {
  const auto parts = words_of(item, ":");
  const auto number = [&](std::size_t i) {
    return parse_number<double>(trimmed(parts[i])).value_or(NAN);
  };
  if (parts.size() < 2 || std::isnan(number(0))) {
    values.emplace_back(trimmed(item));
    return;
  }
  const double from = number(0), to = number(1), by = parts.size() > 2 ? number(2) : 1;
  const bool needs_stride = parts.size() == 2 && (from != std::floor(from) || to != std::floor(to));
  if (parts.size() > 3 || needs_stride || !((to - from) / by >= 0)) {
    throw InputError(fmt::format(
        "--sweep has the range '{}'; it must be FROM:TO in rising whole numbers, or FROM:TO:BY",
        excerpt(item)));
  }
  const double strides = std::floor((to - from) / by + 1e-9);
  if (strides >= SweepPlan::most_runs) throw too_many_runs();
  // Rounded, so that 0.1:0.5:0.1 has 0.3 in it.
  for (int i = 0; i <= strides; ++i) values.push_back(fmt::format("{:.15g}", from + i * by));
}

}  // namespace

SweepPlan::SweepPlan(const Program& program, Settings& settings)
    : settings_(settings), first_seed_(settings.seed), runs_(settings.replicates) {
  signature_ = fmt::format("{} {} {} {} {} {} {} {}", program.about.name, settings.steps,
                           settings.seed, settings.replicates, settings.load, settings.load_type,
                           fmt::join(settings.changes, ","), fmt::join(settings.sweeps, " "));
  for (const Flag& flag : program.flags.all())
    signature_ += fmt::format(" {}={}", flag.name, flag.get());
  if (!settings.columns.empty() || !settings.origin.empty())
    signature_ += fmt::format(" {} {}", fmt::join(settings.columns, ","), settings.origin);
  signature_ = json_string(signature_);

  common_.number("steps", settings.steps, 0, INT64_MAX, "");
  for (const std::string& sweep : settings.sweeps) {
    const std::size_t equals = std::min(sweep.find('='), sweep.size());
    const std::string name(trimmed(sweep.substr(0, equals)));
    Axis axis{program.flags.find(name) != nullptr ? program.flags.find(name) : common_.find(name),
              {}};
    if (name == "seed")
      throw InputError(
          "to vary the seed, give the first with --seed and their number with --replicates");
    if (axis.flag == nullptr)
      throw InputError(fmt::format(
          "--sweep names '{}', which is no parameter of this model; see --help", excerpt(name)));
    if (std::any_of(axes_.begin(), axes_.end(),
                    [&](const Axis& earlier) { return earlier.flag == axis.flag; }))
      throw InputError(fmt::format("--sweep names '{}' twice", name));
    for (const std::string_view item :
         words_of(std::string_view(sweep).substr(std::min(equals + 1, sweep.size())), ","))
      add_values(item, axis.values);
    if (axis.values.empty())
      throw InputError(
          fmt::format("--sweep {} has no values; write {}=A,B,C or {}=FROM:TO", name, name, name));
    if ((runs_ *= std::ssize(axis.values)) > most_runs) throw too_many_runs();
    for (std::string& value : axis.values) {
      axis.flag->set(value);
      value = axis.flag->get();
    }
    settings.given.insert(name);
    axes_.push_back(std::move(axis));
  }
}

std::vector<std::string> SweepPlan::values_of(std::int64_t run) const {
  std::vector<std::string> values(axes_.size());
  run /= settings_.replicates;
  for (std::size_t i = axes_.size(); i-- > 0; run /= std::ssize(axes_[i].values))
    values[i] = axes_[i].values[run % std::ssize(axes_[i].values)];
  return values;
}

void SweepPlan::apply(std::int64_t run) const {
  const std::vector<std::string> values = values_of(run);
  for (std::size_t i = 0; i < axes_.size(); ++i) axes_[i].flag->set(values[i]);
  settings_.seed = first_seed_ + run % settings_.replicates;
}

std::vector<std::string> SweepPlan::all_values() const {
  std::vector<std::string> texts;
  for (const Axis& axis : axes_) {
    if (axis.flag->accepts.starts_with("TEXT"))
      texts.insert(texts.end(), axis.values.begin(), axis.values.end());
  }
  return texts;
}

std::string SweepPlan::header() const {
  std::string text;
  for (const Axis& axis : axes_) text += csv_text(axis.flag->name) + ',';
  return text + "replicate,seed,";
}

std::string SweepPlan::cells(std::int64_t run) const {
  std::string text;
  for (const std::string& value : values_of(run))
    text += (parse_number<double>(value) ? value : csv_text(value)) + ',';
  return text + fmt::format("{},{},", run % settings_.replicates,
                            first_seed_ + run % settings_.replicates);
}

}  // namespace throng::detail
