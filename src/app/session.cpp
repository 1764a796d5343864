#include "session.hpp"

#include <throng/core/detail/warning.hpp>

#include "app/outputs/overwriting.hpp"
#include "io/text/text_file.hpp"
#include "io/text/xml_file.hpp"
#include "loading.hpp"
#include "run_record.hpp"
#include "system/system.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace throng::detail {

Session::Session(const Program& program, Settings given, Executor executor, InputRecord& inputs)
    : program_(program),
      settings_(std::move(given)),
      executor_(std::move(executor)),
      inputs_(inputs),
      schedule_(program) {
  if (settings_.profile) costs_.profile.emplace();
  if (settings_.resume.empty()) {
    schedule_.note_first();
    for (const std::string& text : settings_.changes) schedule_.add(text);
    set_up();
    if (!settings_.has("steps") && model_->runs_until_finished()) {
      if (settings_.frame_every == 0 && !settings_.view)
        settings_.frame_every = max<std::int64_t>(1, program.about.steps / 100);
      settings_.steps = INT64_MAX;
    }
  } else {
    resume();
  }
  schedule_.apply_due(steps_done(), *model_);
}

void Session::make_model(bool resuming) {
  const RecordingInputs recording(inputs_);
  inputs_.named = named_files(program_.flags, settings_);
  inputs_.named.push_back(settings_.load);
  Input input(settings_.load, settings_.load_type);
  input.resuming_ = resuming;
  input.ranks_ = ranks();
  input.last_step_ = settings_.expects_checkpoints || (settings_.view && !settings_.has("steps"))
                         ? 0
                     : resuming || settings_.has("steps") ? settings_.steps
                                                          : INT64_MAX;
  input.loading_ = std::make_shared<Loading>(settings_.columns, settings_.origin, executor_);
  stepper_.reset();
  model_.reset();
  simulation_ = std::make_unique<Simulation>(settings_.seed, executor_);
  simulation_->set_driven();
  try {
    model_ = program_.make(*simulation_, input);
    if (auto* named = dynamic_cast<NamedParts*>(model_.get())) named->finish_set_up(input);
    if (input && !input.was_read_ && input.has_populations()) input.load_populations(state());
  } catch (const OutOfMemory& error) {
    // Before the first step, it is the parameters that ask for too much.
    throw InputError(error.what());
  }
  if (input && !input.was_read_)
    throw InputError(fmt::format("--load {}: this model does not load its agents", settings_.load));
  origin_ = input.loading_->conclude(static_cast<bool>(input) ? settings_.load : "");
  grid_ = input.loading_->grid();
  if (!grid_ || !grid_->is_in_degrees()) return;
  for (const ColumnStore* store : state().stores()) {
    const Column* place = store->find("pos");
    if (place != nullptr && place->kind == NumberKind::real) grid_->require_lengths();
  }
}

void Session::set_up(bool resuming) {
  // Links that a model reads after its agents change what those agents' ids are.
  const auto came_too_late = [&] {
    return inputs_.has_links && std::exchange(inputs_.has_dropped_index, false);
  };
  try {
    make_model(resuming);
  } catch (const InputError&) {
    if (!came_too_late()) throw;
    make_model(resuming);
  }
  if (came_too_late()) make_model(resuming);
  const bool saves = settings_.expects_checkpoints || !settings_.checkpoint.empty();
  // Listing refuses what the ranks could not keep between them.
  const State listed = resuming || saves || ranks().several() ? state() : State();
  if (resuming || saves) unlisted_.emplace(executor_, listed, saves);
  stepper_.emplace(*simulation_, *model_);
  if (!settings_.checkpoint.empty() && !settings_.no_undo) stepper_->undo_failures(*unlisted_);
}

/// A model that resumes may skip a map, which later checkpoints must still know.
void Session::check_maps(const CheckpointHeader& header) {
  const auto earlier = words_of(header.maps, "\n");
  for (const std::string& map : inputs_.maps) {
    if (!earlier.empty() && std::count(earlier.begin(), earlier.end(), map) == 0)
      throw InputError(
          fmt::format("{} was made with another map, which had {}. The map now has {}; resume with "
                      "the same map",
                      settings_.resume, fmt::join(earlier, ", or "), map));
  }
  for (const std::string_view map : earlier) inputs_.maps.emplace(map);
}

void Session::resume() {
  const CheckpointHeader header = read_checkpoint_header(settings_.resume, program_.about.name);
  settings_ = resumed_settings(settings_, header, program_.flags, schedule_);
  resume_given_data(settings_.resume, program_.flags, inputs_.given);
  resumed_track_ = header.track;
  set_up(true);
  check_maps(header);
  check_has_state();
  State state = state_of(*model_);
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

void Session::change(const std::map<std::string, std::string>& values) {
  schedule_.add(steps_done(), values);
  schedule_.apply_due(steps_done(), *model_);
}

void Session::restart() {
  schedule_.note_first();
  schedule_.clear();
  resumed_ = false;
  set_up();
}

void Session::step() {
  const RecordingInputs recording(inputs_);
  stepper_->step(costs_);
  schedule_.apply_due(steps_done(), *model_);
}

Table Session::table() const {
  return origin_ ? with_origin_added(model_->table(), *origin_) : model_->table();
}

void Session::check_has_state() const {
  if (state().empty())
    throw InputError("this model has no checkpoints, since it has no list_state()");
}

Report Session::report() const {
  return {program_.about.name,
          executor_.backend(),
          executor_.threads(),
          settings_.seed,
          steps_done(),
          model_->agents(),
          model_->state_hash(),
          costs_.time.count() / static_cast<double>(max<std::int64_t>(1, costs_.steps)),
          model_->figures(),
          ranks().highest(static_cast<std::int64_t>(allocated_bytes(executor_))),
          ranks().highest(os::peak_resident_bytes()),
          ranks().count,
          ranks().join(costs_.load),
          max<std::int64_t>(1, costs_.steps - 1),
          costs_.profile ? &*costs_.profile : nullptr,
          costs_.steps};
}

}  // namespace throng::detail
