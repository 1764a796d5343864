#pragma once

#include "unlisted_state.hpp"

#include <throng/app/model.hpp>
#include <throng/stepping/rollback.hpp>

namespace throng::detail {

/// The steps that a Stepper has taken, and what they have cost.
struct StepCosts {
  std::int64_t steps = 0;
  std::chrono::duration<double, std::milli> time{};
  /// In all but the first, which brings the agents to their ranks.
  NetworkLoad load;
  /// Only with --profile.
  std::optional<Profile> profile;
};

/// Takes a model's steps, each whole or not at all if it has been asked to.
class Stepper {
 public:
  Stepper(Simulation& simulation, Model& model) : simulation_(simulation), model_(model) {}

  /// Undoes failed steps from now on, if the model can run out of memory or ids.
  void undo_failures(const UnlistedState& unlisted);
  /// Throws Error with the number of the step.
  void step(StepCosts& costs);
  /// Whether step() has thrown, and left the state of the step before.
  bool has_undone_a_step() const { return undone_; }

 private:
  /// Returns whether that takes in a part which was not covered before.
  bool cover_state(bool with_small = true);
  bool has_missed_a_change();

  Simulation& simulation_;
  Model& model_;
  std::optional<Rollback> rollback_;
  const UnlistedState* unlisted_ = nullptr;
  bool undone_ = false;
};

}  // namespace throng::detail
