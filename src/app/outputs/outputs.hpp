#pragma once

#include "figure_log.hpp"
#include "frames.hpp"
#include "track_log.hpp"

namespace throng::detail {

/// All files that a run writes as it goes, and at its end.
class Outputs {
 public:
  /// Throws InputError if the model cannot give what is asked for.
  Outputs(const Session& session, const Settings& settings);

  void after_step();
  /// A step has failed: keeps what led up to it, and makes a checkpoint if the step was undone.
  /// Returns the error to end with.
  std::exception_ptr abandon(const std::exception_ptr& failure);
  /// A run that is not `complete` has no final state to save.
  void finish(bool complete);

 private:
  /// Keeps the first failure for later, so that one file does not cost the others.
  void attempt(const std::function<void()>& write, bool is_collective = false);
  void checkpoint();
  /// Saves the present step before the run ends, and adds that to the error.
  std::exception_ptr rescue(const std::exception_ptr& failure);

  const Session& session_;
  const Settings& settings_;
  std::optional<FigureLog> log_;
  std::optional<TrackLog> track_;
  std::optional<Frames> frames_;
  std::int64_t checkpointed_ = -1;
  std::exception_ptr failure_;
};

}  // namespace throng::detail
