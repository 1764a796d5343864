#pragma once

#include "app/command_line/command_line.hpp"
#include "app/outputs/report.hpp"
#include "io/checkpoints/checkpoint.hpp"
#include "io/text/input_record.hpp"
#include "parameter_schedule.hpp"
#include "stepper.hpp"

#include <throng/app/run.hpp>

#include <chrono>

namespace throng::detail {

/// One run of a model: it makes the model, and keeps it together with its settings and schedule.
class Session {
 public:
  /// Sets the model up, or resumes it. `inputs` must outlive it.
  Session(const Program& program, Settings given, Executor executor, InputRecord& inputs);

  /// As given, with what a checkpoint or the model has to say about the seed and the steps.
  const Settings& settings() const { return settings_; }
  const Program& program() const { return program_; }
  const Executor& executor() const { return executor_; }
  const Ranks& ranks() const { return executor_.ranks(); }
  /// False after a restart() that has thrown.
  bool has_model() const { return model_ != nullptr; }
  Simulation& simulation() const { return *simulation_; }
  Model& model() const { return *model_; }
  std::int64_t steps_done() const { return simulation_->step(); }
  bool is_resumed() const { return resumed_; }
  /// What saved positions get added, if anything.
  const std::optional<Vec2d>& origin() const { return origin_; }
  /// The map that the model has placed its Input on, if any.
  const std::optional<MapGrid>& grid() const { return grid_; }
  bool north_is_up() const { return grid_ && grid_->north_is_up(); }
  const InputRecord& inputs() const { return inputs_; }
  /// How far the track had got, by the checkpoint that the run was resumed from.
  const TrackMark& resumed_track() const { return resumed_track_; }
  /// The model's table, with positions as files have them.
  Table table() const;
  State state() const { return state_of(*model_); }
  /// Only if the settings expect checkpoints.
  const UnlistedState& unlisted() const { return *unlisted_; }
  const ParameterSchedule& schedule() const { return schedule_; }

  void step();
  bool has_undone_a_step() const { return stepper_->has_undone_a_step(); }
  /// From the next step on. Throws InputError, changing nothing, if a parameter cannot take it.
  void change(const std::map<std::string, std::string>& values);
  /// Back to step 0, with the parameters as they are now.
  void restart();
  /// Throws InputError if the model does not list its state.
  void check_has_state() const;
  Report report() const;

 private:
  void make_model(bool resuming);
  void set_up(bool resuming = false);
  void check_maps(const CheckpointHeader& header);
  void resume();

  const Program& program_;
  Settings settings_;
  Executor executor_;
  InputRecord& inputs_;
  ParameterSchedule schedule_;
  std::unique_ptr<Simulation> simulation_;
  std::unique_ptr<Model> model_;
  std::optional<UnlistedState> unlisted_;
  std::optional<Stepper> stepper_;
  StepCosts costs_;
  std::optional<Vec2d> origin_;
  std::optional<MapGrid> grid_;
  TrackMark resumed_track_;
  bool resumed_ = false;
};

}  // namespace throng::detail
