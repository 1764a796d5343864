#pragma once

#include <throng/core/simulation.hpp>

namespace throng {

/// The times at which one process is due within a step, for a range-based `for`. Each element is
/// the process's time step.
class SubSteps {
 public:
  /// What the loop goes through them with.
  struct Iterator {
    /// The sub-steps so far.
    std::int64_t done;
    /// The time step.
    double length;

    /// The time step.
    double operator*() const { return length; }
    /// Goes to the next.
    void operator++() { ++done; }
    /// Whether both are at the same sub-step.
    bool operator==(const Iterator&) const = default;
  };

  /// Timeline::every() makes them.
  SubSteps(std::int64_t count, double length) : count_(count), length_(length) {}

  /// How many there are, which may be 0.
  std::int64_t size() const { return count_; }
  /// The first.
  Iterator begin() const { return {0, length_}; }
  /// The one after the last.
  Iterator end() const { return {count_, length_}; }

 private:
  std::int64_t count_;
  double length_;
};

/// Gives a model's steps a length in the user's units, for processes with time steps of their own.
/// It holds no state, so checkpoints need not know of it.
class Timeline {
 public:
  /// Throws InputError unless `step_length` is finite and above 0.
  Timeline(const Simulation& simulation, double step_length);

  /// The time at the end of the present step.
  double now() const { return static_cast<double>(simulation_->step()) * step_length_; }

  /// One sub-step for each multiple of `time_step` that the present step reaches. A process that is
  /// slower than the model's step gets one now and then, and a quicker one gets several. A ratio
  /// within a millionth of a whole number counts as that number. Throws InputError unless the time
  /// step is above 0, and at least a billionth of the step.
  SubSteps every(double time_step) const;

 private:
  const Simulation* simulation_;
  double step_length_;
};

}  // namespace throng
