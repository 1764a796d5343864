#pragma once

#include <throng/core/executor.hpp>
#include <throng/core/random.hpp>

#include <functional>
#include <utility>

namespace throng {
namespace detail {

struct BandMigration;

/// The step, and the passes made in it.
struct StepClock {
  std::int64_t step;
  std::uint64_t passes;
};

/// The part of a Simulation that only the library uses.
class SimulationCore {
 public:
  /// Goes on from a checkpoint.
  void resume_after(std::int64_t step) { step_ = step; }
  StepClock clock() const { return {step_, passes_}; }
  /// Undoes begin_step().
  void turn_back(StepClock to) {
    step_ = to.step;
    passes_ = to.passes;
    ++epoch_;
  }
  /// Changes whenever a step begins or is undone, and unlike step() never repeats.
  std::int64_t epoch() const { return epoch_; }
  /// The number of the next pass in this step.
  std::uint64_t& pass_counter() { return passes_; }
  /// Whether the library calls begin_step(), so that the user cannot have forgotten it.
  bool is_driven() const { return driven_; }
  void set_driven() { driven_ = true; }

  /// Null unless a lattice is split over ranks.
  std::shared_ptr<BandMigration>& band_migration() { return band_migration_; }

 protected:
  std::int64_t step_ = 0, epoch_ = 0;
  std::uint64_t passes_ = 0;
  bool driven_ = false;
  std::shared_ptr<BandMigration> band_migration_;
};

}  // namespace detail

/// What the parts of one run share: where it runs, its seed and its clock.
class Simulation : public detail::SimulationCore {
 public:
  /// Starts at step 0.
  explicit Simulation(std::uint64_t seed = 1, Executor executor = {})
      : executor_(std::move(executor)), seed_(seed) {}
  Simulation(const Simulation&) = delete;
  Simulation& operator=(const Simulation&) = delete;

  /// Where its parts live and run.
  const Executor& executor() const { return executor_; }
  /// So that every part of a model is made from the simulation, also one that needs no more.
  operator const Executor&() const { return executor_; }
  /// What all its random numbers follow from.
  std::uint64_t seed() const { return seed_; }

  /// 0 during set-up, 1 during the first step.
  std::int64_t step() const { return step_; }

  /// Advances the clock, which gives the passes new random numbers and empties message lists.
  void begin_step() {
    ++step_;
    ++epoch_;
    passes_ = 0;
  }

  /// The random numbers of the next pass. Passes are numbered in the order in which they ask.
  RandomStream next_stream();

  /// Random numbers that depend on the seed alone.
  RandomStream timeless_stream() const;

 private:
  Executor executor_;
  std::uint64_t seed_;
};

}  // namespace throng
