// Ranks that differ in their flags or files would give a result that belongs to neither.
#pragma once

#include "app/command_line/command_line.hpp"

#include <throng/app/run.hpp>

namespace throng::detail {

/// Throws InputError unless all ranks run the same program with the same flags, and the files that
/// those name are the same.
void check_same_command(const Program& program, const Settings& settings, const Ranks& ranks);

/// After set-up: the same for the other text files that the model has read.
void check_same_files_read(const Ranks& ranks, const std::set<std::string>& read,
                           const std::string& loaded);

}  // namespace throng::detail
