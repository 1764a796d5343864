#include "session.hpp"

#include <throng/core/detail/warning.hpp>

#include "app/command_line/config_file.hpp"
#include "io/text/numbers.hpp"
#include "io/text/text_file.hpp"
#include "io/text/xml_file.hpp"
#include "loading.hpp"
#include "system/system.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <fstream>

namespace throng::detail {
namespace {

std::vector<std::string> texts_of(const std::vector<Change>& changes) {
  std::vector<std::string> texts(changes.size());
  std::transform(changes.begin(), changes.end(), texts.begin(), [](const Change& each) {
    return fmt::format("{}:{}={}", each.step, each.name, each.value);
  });
  return texts;
}

}  // namespace

Session::Session(const Program& program, Settings& settings, Executor executor)
    : program_(program), settings_(settings), executor_(std::move(executor)) {
  if (settings.resume.empty()) {
    note_first_parameters();
    for (const std::string& text : settings.changes) schedule(text);
    set_up();
    if (!settings.has("steps") && model_->runs_until_finished()) {
      if (settings.frame_every == 0 && !settings.view)
        settings.frame_every = max<std::int64_t>(1, program.about.steps / 100);
      settings.steps = INT64_MAX;
    }
  } else {
    resume();
  }
  apply_due_changes();
}

void Session::note_first_parameters() {
  for (const Flag& flag : program_.flags.all()) first_parameters_[flag.name] = flag.get();
}

void Session::set_up(bool resuming) {
  Input input(settings_.load, settings_.load_type);
  input.resuming_ = resuming;
  input.ranks_ = ranks();
  input.loading_ = std::make_shared<Loading>(settings_.columns, settings_.origin);
  rollback_.reset();
  unlisted_gone_.reset();
  model_.reset();
  simulation_ = std::make_unique<Simulation>(settings_.seed, executor_);
  simulation_->set_driven();
  try {
    model_ = program_.make(*simulation_, input);
  } catch (const OutOfMemory& error) {
    // Before the first step, it is the parameters that ask for too much.
    throw InputError(error.what());
  }
  if (input && !input.was_read_)
    throw InputError(fmt::format("--load {}: this model does not load its agents", settings_.load));
  origin_ = input.loading_->conclude(static_cast<bool>(input) ? settings_.load : "");
  grid_ = input.loading_->grid();
  // It refuses what the ranks could not keep between them.
  State state;
  const bool saves = settings_.expects_checkpoints || !settings_.checkpoint.empty();
  const bool has_checkpoints = resuming || saves;
  if (has_checkpoints || ranks().several()) model_->list_state(state);
  if (has_checkpoints) unlisted_.emplace(executor_, state, saves);
  if (!settings_.checkpoint.empty() && !settings_.no_undo) prepare_rollback();
}

void Session::prepare_rollback() {
  State state;
  model_->list_state(state);
  if (state.populations().empty() || !model_->has_births()) return;
  rollback_.emplace(*simulation_);
  rollback_->cover_parts(state.parts());
}

void Session::cover_unlisted_state() {
  State state;
  model_->list_state(state);
  unlisted_->add_changed(state);
  unlisted_gone_ = unlisted_->gone();
  rollback_->cover_parts(state.parts());
}

void Session::adopt_parameters(const CheckpointHeader& header) {
  const auto refuse = [&](const std::string& name, const std::string& saved) {
    return InputError(
        fmt::format("{} was made with --{} {}, and a resumed run keeps that; leave the flag out",
                    settings_.resume, name, excerpt(saved)));
  };
  if (settings_.has("seed") && settings_.seed != header.seed)
    throw refuse("seed", std::to_string(header.seed));
  settings_.seed = header.seed;
  settings_.load = header.load;
  if (settings_.has("origin") && settings_.origin != "auto" &&
      origin_text(parse_origin(settings_.origin)) != header.origin)
    throw refuse("origin", header.origin.empty() ? "0,0" : header.origin);
  settings_.origin = header.origin;
  if (!settings_.has("frame-every"))
    settings_.frame_every = header.frame_every.value_or(max<std::int64_t>(1, header.steps / 100));
  if (!settings_.has("steps")) settings_.steps = header.steps;
  if (settings_.steps < header.step) {
    throw InputError(fmt::format("--steps is the step to stop at, and {} is already at step {}",
                                 settings_.resume, header.step));
  }
  for (const std::string_view text : words_of(header.changes, ",")) schedule(text);
  for (const auto& [name, saved] : header.parameters) {
    const Flag* flag = program_.flags.find(name);
    if (flag == nullptr)
      throw InputError(fmt::format("{} has the parameter '{}', which this program does not know",
                                   settings_.resume, excerpt(name)));
    if (flag->get() == saved || (settings_.has(name) && flag->incidental)) continue;
    if (settings_.has(name) && !flag->range) throw refuse(name, saved);
    if (settings_.has(name)) schedule(fmt::format("{}:{}={}", header.step, name, flag->get()));
    flag->set(saved);
  }
}

void Session::resume() {
  const CheckpointHeader header = read_checkpoint_header(settings_.resume, program_.about.name);
  adopt_parameters(header);
  note_first_parameters();
  const std::vector<std::string> saved = texts_of(changes_);
  for (const std::string& text : settings_.changes) {
    if (std::count(saved.begin(), saved.end(), text) > 0) continue;
    if (parse_number<std::int64_t>(text.substr(0, text.find(':'))).value_or(INT64_MAX) <
        header.step)
      throw InputError(fmt::format("--set {} lies before step {}, where the run resumes",
                                   excerpt(text), header.step));
    schedule(text);
  }
  set_up(true);
  check_has_state();
  State state;
  model_->list_state(state);
  const auto unlisted = words_of(header.unlisted, ",");
  if (!unlisted_->add_named({unlisted.begin(), unlisted.end()}, state))
    warn(fmt::format(
        "{} has a population, field or array that list_state() leaves out, and that cannot be "
        "restored to this model; if steps carry it over, list it and make a new checkpoint",
        settings_.resume));
  read_checkpoint_state(settings_.resume, state);
  simulation_->resume_after(header.step);
  resumed_ = true;
  if (model_->state_hash() == header.state_hash) return;
  throw InputError(fmt::format(
      "{} does not restore the state that it was made from: it is corrupted, or the model's "
      "list_state() leaves something out",
      settings_.resume));
}

const Flag& Session::adjustable(const std::string& name) const {
  const Flag* flag = program_.flags.find(name);
  if (flag != nullptr && flag->range && program_.adjust) return *flag;
  std::vector<std::string> names;
  for (const Flag& each : program_.flags.all()) {
    if (each.range && program_.adjust) names.push_back(each.name);
  }
  throw InputError(fmt::format("'{}' cannot change during a run; those that can: {}", excerpt(name),
                               names.empty() ? "none" : fmt::format("{}", fmt::join(names, ", "))));
}

void Session::schedule(std::string_view text) {
  const auto parts = words_of(text, ":=");
  const auto step = parts.size() == 3 ? parse_number<std::int64_t>(parts[0]) : std::nullopt;
  if (!step || *step < 0)
    throw InputError(fmt::format("--set is '{}'; it must be STEP:NAME=VALUE", excerpt(text)));
  schedule(Change{*step, std::string(parts[1]), std::string(parts[2])});
}

void Session::schedule(const Change& change) {
  const Flag& flag = adjustable(change.name);
  const std::string now = flag.get();
  flag.set(change.value);
  const auto later = std::find_if(changes_.begin(), changes_.end(),
                                  [&](const Change& each) { return each.step > change.step; });
  changes_.insert(later, {change.step, flag.name, flag.get()});
  flag.set(now);
}

void Session::apply_due_changes() {
  for (; applied_ < changes_.size() && changes_[applied_].step <= steps_done(); ++applied_) {
    adjustable(changes_[applied_].name).set(changes_[applied_].value);
    program_.adjust(*model_);
  }
}

void Session::change(const std::string& name, const std::string& value) {
  const auto [low, high] = *adjustable(name).range;
  const double number = parse_number<double>(value).value_or(NAN);
  if (!(number >= low && number <= high))
    throw InputError(fmt::format("{} is '{}'; it must be a number from {} to {}", name,
                                 excerpt(value), low, high));
  change_all({{name, value}});
}

void Session::change_all(const std::map<std::string, std::string>& values) {
  const std::vector<Change> before = changes_;
  try {
    for (const auto& [name, value] : values) schedule(Change{steps_done(), name, value});
  } catch (...) {
    changes_ = before;
    throw;
  }
  apply_due_changes();
}

void Session::restart() {
  note_first_parameters();
  changes_.clear();
  applied_ = 0;
  resumed_ = false;
  set_up();
}

void Session::step() {
  if (unlisted_gone_ && unlisted_gone_ != unlisted_->gone()) {
    rollback_.emplace(*simulation_);
    cover_unlisted_state();
  }
  executor_.fence();
  const auto start = std::chrono::steady_clock::now();
  const NetworkLoad before = ranks().load();
  const std::int64_t number = steps_done() + 1;
  const auto failure = [&](const char* cause, const char* hint = "") {
    undone_ = steps_done() < number;
    return Error(fmt::format("step {}: {}{}", number, cause, hint));
  };
  try {
    const auto checked = [this] {
      run_with_deferred_checks(executor_, [this] { model_->step(); });
    };
    const auto passes = [&] {
      settings_.profile ? profile_.record(executor_, checked) : checked();
    };
    if (rollback_) {
      rollback_->step(passes);
    } else {
      simulation_->begin_step();
      passes();
    }
  } catch (const OutOfMemory& error) {
    throw failure(error.what(), rollback_ ? " (--no-undo would spare a copy of the state)" : "");
  } catch (const Error& error) {
    throw failure(error.what());
  } catch (const std::bad_alloc&) {
    throw failure("not enough memory");
  }
  executor_.fence();
  stepping_ += std::chrono::steady_clock::now() - start;
  // One step shows which parts are constant, and need no copy.
  if (rollback_ && !unlisted_gone_) cover_unlisted_state();
  if (++timed_steps_ > 1) load_.join(ranks().load().since(before));
  apply_due_changes();
}

Table Session::table() const {
  return origin_ ? with_origin_added(model_->table(), *origin_) : model_->table();
}

void Session::check_has_state() const {
  State state;
  model_->list_state(state);
  if (state.empty())
    throw InputError("this model has no checkpoints, since it has no list_state()");
}

void Session::save_checkpoint(const std::string& path, std::int64_t frame_every) const {
  State state;
  model_->list_state(state);
  const std::vector<std::string> unlisted = unlisted_->add_changed(state);
  write_checkpoint(
      path,
      {program_.about.name, settings_.seed, model_->state_hash(), steps_done(),
       settings_.steps == INT64_MAX && !model_->runs_until_finished() ? steps_done()
                                                                      : settings_.steps,
       first_parameters_, settings_.load, fmt::format("{}", fmt::join(texts_of(changes_), ",")),
       origin_text(origin_), frame_every, fmt::format("{}", fmt::join(unlisted, ","))},
      state, ranks());
}

std::string Session::replay() const {
  std::string text = fmt::format("# throng-{} --config THIS_FILE\nseed = {}\nsteps = {}\n",
                                 program_.about.name, settings_.seed, steps_done());
  std::map<std::string, std::string> flags = first_parameters_;
  flags.emplace("load", settings_.load);
  flags.emplace("load-type", settings_.load_type);
  flags.emplace("columns", fmt::format("{}", fmt::join(settings_.columns, ",")));
  flags.emplace("origin", origin_text(origin_));
  flags.emplace("set", fmt::format("{}", fmt::join(texts_of(changes_), ",")));
  for (const auto& [name, value] : flags) {
    if (!value.empty()) text += fmt::format("{} = {}\n", name, toml_string(value));
  }
  return text;
}

Report Session::report() const {
  return {program_.about.name,
          executor_.backend(),
          executor_.threads(),
          settings_.seed,
          steps_done(),
          model_->agents(),
          model_->state_hash(),
          stepping_.count() / static_cast<double>(max<std::int64_t>(1, timed_steps_)),
          model_->figures(),
          ranks().highest(static_cast<std::int64_t>(allocated_bytes(executor_.place()))),
          ranks().highest(os::peak_resident_bytes()),
          ranks().count,
          ranks().join(load_),
          max<std::int64_t>(1, timed_steps_ - 1),
          settings_.profile ? &profile_ : nullptr,
          timed_steps_};
}

}  // namespace throng::detail
