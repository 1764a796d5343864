// Keeps a run's outputs off its inputs, and off each other.
#pragma once

#include "app/session.hpp"

namespace throng::detail {

/// All that may name one of a run's files: the texts of the model's flags, and --config.
std::vector<std::string> named_files(const Flags& model_flags, const Settings& settings);
/// Those, and the files that the model has read or has announced. It leaves out that of --load.
std::vector<std::string> files_in_use(const Session& session);

/// Throws InputError if the file of an output flag is one of `taken`.
void check_not_taken(std::string_view flag, const std::string& path,
                     const std::vector<std::string>& taken);

/// The same for all outputs. Only --save may replace the file of --load, which carries a state on.
void check_no_overwriting(const Settings& settings, std::vector<std::string> taken);

}  // namespace throng::detail
