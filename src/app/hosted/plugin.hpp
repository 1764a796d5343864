#pragma once

#include <throng/app/run.hpp>

namespace throng::detail {

/// Loads a plugin for good, and finds a function in it. Throws InputError if it cannot.
void* entry_of_plugin(const std::string& path, const char* name);

/// What the main() of a shared object gives to throng::run, with parameters of its own at each
/// call. The object stays loaded. Call it within a LibraryTurn.
Program program_in_plugin(const std::string& path);

}  // namespace throng::detail
