#include "stepper.hpp"

#include <fmt/format.h>

#include <bit>

namespace throng::detail {

void Stepper::undo_failures(const UnlistedState& unlisted) {
  const State state = state_of(model_);
  if (state.populations().empty() || !model_.has_births()) return;
  unlisted_ = &unlisted;
  rollback_.emplace(simulation_);
  cover_state();
}

/// Copying a large part that is constant could cost far more than the step, so such a part is
/// covered only once it has been seen to change.
bool Stepper::cover_state(bool with_small) {
  State state = state_of(model_);
  std::size_t listed = 0;
  for (const StatePart& part : state.parts()) listed += bytes_of(part);
  // Ranks differ in their sizes, and must agree on which parts they hash.
  const auto small =
      simulation_.executor().ranks().several() ? SIZE_MAX : max<std::size_t>(listed, 1 << 18);
  unlisted_->add_changed(state, with_small ? small : 0);
  return rollback_->cover_parts(state.parts());
}

bool Stepper::has_missed_a_change() {
  try {
    return !simulation_.executor().ranks().several() && cover_state(false);
  } catch (const std::exception&) {
    return true;
  }
}

void Stepper::step(StepCosts& costs) {
  const std::size_t gone = rollback_ ? unlisted_->gone() : 0;
  const Executor& executor = simulation_.executor();
  executor.fence();
  const auto start = std::chrono::steady_clock::now();
  const NetworkLoad before = executor.ranks().load();
  const std::int64_t number = simulation_.step() + 1;
  const auto failure = [&](const char* cause, const char* hint = "") {
    const bool is_turned_back = simulation_.step() < number;
    undone_ = is_turned_back && gone == unlisted_->gone() && !has_missed_a_change();
    return Error(fmt::format(
        "step {}: {}{}{}", number, cause, hint,
        is_turned_back && !undone_
            ? "; no new checkpoint is made, since the step may have changed a field or an array "
              "that list_state() leaves out"
            : ""));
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
  if (rollback_ && std::has_single_bit(static_cast<std::uint64_t>(costs.steps + 1))) cover_state();
  if (++costs.steps > 1) costs.load.join(executor.ranks().load().since(before));
}

}  // namespace throng::detail
