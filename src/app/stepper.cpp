#include "stepper.hpp"

#include <fmt/format.h>

namespace throng::detail {

void Stepper::undo_failures(const UnlistedState& unlisted) {
  const State state = state_of(model_);
  if (state.populations().empty() || !model_.has_births()) return;
  unlisted_ = &unlisted;
  rollback_.emplace(simulation_);
  rollback_->cover_parts(state.parts());
}

void Stepper::cover_unlisted_state() {
  State state = state_of(model_);
  unlisted_->add_changed(state);
  unlisted_gone_ = unlisted_->gone();
  rollback_->cover_parts(state.parts());
}

void Stepper::step(StepCosts& costs) {
  if (unlisted_gone_ && unlisted_gone_ != unlisted_->gone()) {
    rollback_.emplace(simulation_);
    cover_unlisted_state();
  }
  const Executor& executor = simulation_.executor();
  executor.fence();
  const auto start = std::chrono::steady_clock::now();
  const NetworkLoad before = executor.ranks().load();
  const std::int64_t number = simulation_.step() + 1;
  const auto failure = [&](const char* cause, const char* hint = "") {
    undone_ = simulation_.step() < number;
    return Error(fmt::format("step {}: {}{}", number, cause, hint));
  };
  try {
    const auto checked = [&] { run_with_deferred_checks(executor, [this] { model_.step(); }); };
    const auto passes = [&] {
      costs.profile ? costs.profile->record(executor, checked) : checked();
    };
    if (rollback_) {
      rollback_->step(passes);
    } else {
      simulation_.begin_step();
      passes();
    }
  } catch (const OutOfMemory& error) {
    throw failure(error.what(), rollback_ ? " (--no-undo would spare a copy of the state)" : "");
  } catch (const Error& error) {
    throw failure(error.what());
  } catch (const std::bad_alloc&) {
    throw failure("not enough memory");
  }
  executor.fence();
  costs.time += std::chrono::steady_clock::now() - start;
  // One step shows which parts are constant, and need no copy.
  if (rollback_ && !unlisted_gone_) cover_unlisted_state();
  if (++costs.steps > 1) costs.load.join(executor.ranks().load().since(before));
}

}  // namespace throng::detail
