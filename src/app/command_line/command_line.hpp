#pragma once

#include <throng/app/flags.hpp>

#include <map>
#include <optional>
#include <set>

namespace throng::detail {

/// The flags that every model has.
struct Settings {
  std::int64_t steps = 0;
  std::uint64_t seed = 1;
  std::string backend;
  std::int32_t threads = 0;
  /// Empty unless --device is given.
  std::optional<std::int32_t> device;
  /// Empty for `auto`.
  std::optional<bool> mpi;
  /// In seconds; 0 for none.
  double time_limit = 0;
  bool json = false, profile = false;
  std::vector<std::string> changes;

  std::string load, load_type, origin, log, frames;
  std::vector<std::string> columns, save;
  std::string save_links, track;
  std::vector<std::string> track_ids;
  std::int64_t track_every = 1, frame_every = 0;
  std::int32_t frame_size = 640;

  std::string checkpoint, resume;
  std::int64_t checkpoint_every = 0;
  bool no_undo = false;
  /// For a host that may ask for one at any time.
  bool expects_checkpoints = false;

  std::vector<std::string> sweeps;
  std::int32_t replicates = 1, jobs = 0;
  std::string out;

  bool view = false, paused = false;
  std::int32_t port = 0;
  std::string record, config;

  /// The names of all flags that were given, the model's too.
  std::set<std::string> given;

  /// The common flags on which MPI ranks must agree, as text.
  std::map<std::string, std::string> shared_values;

  bool has(const std::string& flag) const { return given.count(flag) > 0; }
};

/// What a command line says of its program.
struct Usage {
  std::string name, description, version;
  const Flags& model_flags;
  /// Whether this process prints the answer to --help and --version.
  bool answers = true;
};

/// Sets the variables of the model's flags and returns `settings` with the common ones, or nothing
/// if --help or --version has been answered. Throws InputError on bad usage.
std::optional<Settings> parse_command_line(int argc, const char* const* argv, const Usage& usage,
                                           Settings settings);

}  // namespace throng::detail
