#include "run_record.hpp"

#include "app/command_line/config_file.hpp"
#include "io/tables/origin.hpp"
#include "io/text/numbers.hpp"
#include "io/text/text_file.hpp"
#include "io/text/xml_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace throng::detail {

static std::string with_commas(const std::vector<std::string>& texts) {
  return fmt::format("{}", fmt::join(texts, ","));
}

Settings resumed_settings(Settings given, const CheckpointHeader& header, const Flags& flags,
                          ParameterSchedule& schedule) {
  const auto refuse = [&](const std::string& name, const std::string& saved) {
    return InputError(
        fmt::format("{} was made with --{} {}, and a resumed run keeps that; leave the flag out",
                    given.resume, name, excerpt(saved)));
  };
  if (given.has("seed") && given.seed != header.seed)
    throw refuse("seed", std::to_string(header.seed));
  given.seed = header.seed;
  given.load = header.load;
  if (given.has("origin") && given.origin != "auto" &&
      origin_text(parse_origin(given.origin)) != header.origin)
    throw refuse("origin", header.origin.empty() ? "0,0" : header.origin);
  given.origin = header.origin;
  if (!given.has("frame-every"))
    given.frame_every = header.frame_every.value_or(max<std::int64_t>(1, header.steps / 100));
  if (!given.has("steps")) given.steps = header.steps;
  if (given.steps < header.step) {
    throw InputError(fmt::format("--steps is the step to stop at, and {} is already at step {}",
                                 given.resume, header.step));
  }
  for (const std::string_view text : words_of(header.changes, ",")) schedule.add(text);
  for (const auto& [name, saved] : header.parameters) {
    const Flag* flag = flags.find(name);
    if (flag == nullptr)
      throw InputError(fmt::format("{} has the parameter '{}', which this program does not know",
                                   given.resume, excerpt(name)));
    if (flag->get() == saved || (given.has(name) && flag->incidental)) continue;
    if (given.has(name) && !flag->range) throw refuse(name, saved);
    if (given.has(name)) schedule.add(fmt::format("{}:{}={}", header.step, name, flag->get()));
    flag->set(saved);
  }
  schedule.note_first();
  const std::vector<std::string> texts = schedule.texts();
  const std::set<std::string> saved(texts.begin(), texts.end());
  for (const std::string& text : given.changes) {
    if (saved.contains(text)) continue;
    if (parse_number<std::int64_t>(text.substr(0, text.find(':'))).value_or(INT64_MAX) <
        header.step)
      throw InputError(fmt::format("--set {} lies before step {}, where the run resumes",
                                   excerpt(text), header.step));
    schedule.add(text);
  }
  return given;
}

void resume_given_data(const std::string& path, const Flags& flags, GivenData& given) {
  for (const auto& [name, bytes] : read_checkpoint_data(path)) {
    if (*given.emplace(name, bytes).first->second == *bytes) continue;
    for (const Flag& flag : flags.all()) {
      if (flag.get() == name && !flag.incidental)
        throw InputError(fmt::format(
            "{} was made with other data for --{}, and a resumed run keeps those; leave them out",
            path, flag.name));
    }
  }
}

void save_checkpoint(const Session& session, const std::string& path, std::int64_t last_step,
                     std::int64_t frame_every, const TrackMark& track) {
  const Settings& settings = session.settings();
  const Model& model = session.model();
  const bool has_no_end = last_step == INT64_MAX && !model.runs_until_finished();
  State state = session.state();
  const std::vector<std::string> unlisted = session.unlisted().add_changed(state);
  GivenData given = session.inputs().given;
  given.erase(settings.load);
  write_checkpoint(
      path,
      {session.program().about.name, settings.seed, model.state_hash(), session.steps_done(),
       has_no_end ? session.steps_done() : last_step, session.schedule().first(), settings.load,
       with_commas(session.schedule().texts()), origin_text(session.origin()), frame_every,
       with_commas(unlisted), fmt::format("{}", fmt::join(session.inputs().maps, "\n")), track},
      given, state, session.ranks());
}

std::string replay_of(const Session& session) {
  const Settings& settings = session.settings();
  std::string text = fmt::format("# throng-{} --config THIS_FILE\nseed = {}\nsteps = {}\n",
                                 session.program().about.name, settings.seed, session.steps_done());
  std::map<std::string, std::string> flags = session.schedule().first();
  flags.emplace("load", settings.load);
  flags.emplace("load-type", settings.load_type);
  flags.emplace("columns", with_commas(settings.columns));
  flags.emplace("origin", origin_text(session.origin()));
  flags.emplace("set", with_commas(session.schedule().texts()));
  for (const auto& [name, value] : flags) {
    if (!value.empty()) text += fmt::format("{} = {}\n", name, toml_string(value));
  }
  return text;
}

}  // namespace throng::detail
