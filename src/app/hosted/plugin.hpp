#pragma once

#include <throng/app/run.hpp>

namespace throng::detail {

/// What the main() of a shared object gives to throng::run, with parameters of its own at each
/// call. The object stays loaded. Call it within a LibraryTurn.
Program program_in_plugin(const std::string& path);

}  // namespace throng::detail
