#pragma once

#include "app/command_line/command_line.hpp"
#include "app/outputs/report.hpp"
#include "io/checkpoints/checkpoint.hpp"
#include "unlisted_state.hpp"

#include <throng/app/run.hpp>
#include <throng/stepping/rollback.hpp>

#include <chrono>

namespace throng::detail {

/// A parameter that takes a new value once `step` steps are done.
struct Change {
  std::int64_t step;
  std::string name, value;
};

/// One run of a model: its state, and the parameters that lead to it.
class Session {
 public:
  /// Sets the model up, or resumes it, which may change the seed and the steps of `settings`.
  Session(const Program& program, Settings& settings, Executor executor);

  const Program& program() const { return program_; }
  const Executor& executor() const { return executor_; }
  const Ranks& ranks() const { return executor_.ranks(); }
  /// False after a restart() that has thrown.
  bool has_model() const { return model_ != nullptr; }
  Model& model() const { return *model_; }
  std::int64_t steps_done() const { return simulation_->step(); }
  bool is_resumed() const { return resumed_; }
  /// What saved positions get added, if anything.
  const std::optional<Vec2d>& origin() const { return origin_; }
  /// The map that the model has placed its Input on, if any.
  const std::optional<MapGrid>& grid() const { return grid_; }
  bool north_is_up() const { return grid_ && grid_->north_is_up(); }
  /// The model's table, with positions as files have them.
  Table table() const;
  bool has_changes() const { return !changes_.empty(); }

  void step();
  /// Whether step() has thrown, and left the state of the step before.
  bool has_undone_a_step() const { return undone_; }
  /// From the next step on. Throws InputError, changing nothing, if the parameter cannot take it.
  void change(const std::string& name, const std::string& value);
  /// The same for several at once, and beyond the ends of their sliders too.
  void change_all(const std::map<std::string, std::string>& values);
  /// Back to step 0, with the parameters as they are now.
  void restart();

  /// Throws InputError if the model does not list its state.
  void check_has_state() const;
  void save_checkpoint(const std::string& path, std::int64_t frame_every) const;
  /// A --config file that leads to the present state.
  std::string replay() const;
  Report report() const;

 private:
  void set_up(bool resuming = false);
  void resume();
  void prepare_rollback();
  void cover_unlisted_state();
  void adopt_parameters(const CheckpointHeader& header);
  void note_first_parameters();
  const Flag& adjustable(const std::string& name) const;
  void schedule(std::string_view text);
  void schedule(const Change& change);
  void apply_due_changes();

  const Program& program_;
  Settings& settings_;
  Executor executor_;
  std::unique_ptr<Simulation> simulation_;
  std::unique_ptr<Model> model_;
  /// Only if there is a checkpoint to put the last step in.
  std::optional<Rollback> rollback_;
  std::optional<UnlistedState> unlisted_;
  /// As it was when the rollback took on the unlisted parts, if it has.
  std::optional<std::size_t> unlisted_gone_;
  Profile profile_;
  std::optional<Vec2d> origin_;
  std::optional<MapGrid> grid_;
  std::map<std::string, std::string> first_parameters_;
  /// By rising step. The first `applied_` of them have taken effect.
  std::vector<Change> changes_;
  std::size_t applied_ = 0;
  bool resumed_ = false, undone_ = false;
  std::int64_t timed_steps_ = 0;
  std::chrono::duration<double, std::milli> stepping_{};
  /// In the timed steps but the first, which brings the agents to their ranks.
  NetworkLoad load_;
};

}  // namespace throng::detail
