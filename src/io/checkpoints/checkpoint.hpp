#pragma once

#include <throng/io/state.hpp>

#include "io/text/input_record.hpp"

#include <map>

namespace throng::detail {

/// The start of a file of --track, up to the rows of a checkpoint's own step.
struct TrackMark {
  /// Empty if there is no track.
  std::string path;
  std::uint64_t bytes = 0, checksum = 0;
};

/// All of a checkpoint but the state.
struct CheckpointHeader {
  std::string model;
  std::uint64_t seed = 0, state_hash = 0;
  /// The steps done, and those that the run was to take.
  std::int64_t step = 0, steps = 0;
  /// The flags with which the run began, and the changes to them, separated by commas.
  std::map<std::string, std::string> parameters;
  std::string load, changes;
  /// Throng 0.1 wrote none of these three. The last is the names of the parts that the model does
  /// not list.
  std::string origin = {};
  std::optional<std::int64_t> frame_every = {};
  std::string unlisted = {};
  /// Older checkpoints lack these two. The first has a line for the geometry of each map.
  std::string maps = {};
  TrackMark track = {};
};

/// The file appears whole or not at all. The first rank writes it, as the others pass on their
/// parts.
void write_checkpoint(const std::string& path, const CheckpointHeader& header,
                      const GivenData& given, const State& state, const Ranks& ranks);

/// These throw InputError, with the cause, on a file that is not a whole checkpoint of this model.
/// An empty name stands for any.
CheckpointHeader read_checkpoint_header(const std::string& path, const std::string& model);
GivenData read_checkpoint_data(const std::string& path);
void read_checkpoint_state(const std::string& path, const State& state);

}  // namespace throng::detail
