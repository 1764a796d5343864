// What says how a run came about: the header of a checkpoint, and the file of --record.
#pragma once

#include "session.hpp"

namespace throng::detail {

/// The settings, the model's flags and the schedule of the run that `header` is from, with what
/// `given` may change in them. Throws InputError on what it may not.
Settings resumed_settings(Settings given, const CheckpointHeader& header, const Flags& flags,
                          ParameterSchedule& schedule);

/// Adds the data that a checkpoint's run was given. Throws InputError if other data have been given
/// now for a flag that is not incidental.
void resume_given_data(const std::string& path, const Flags& flags, GivenData& given);

/// `last_step` is the step that the run was to stop at.
void save_checkpoint(const Session& session, const std::string& path, std::int64_t last_step,
                     std::int64_t frame_every, const TrackMark& track = {});

/// A --config file that leads to the present state.
std::string replay_of(const Session& session);

}  // namespace throng::detail
