#pragma once

#include <throng/app/run.hpp>

namespace throng::detail {

/// While it is set, run() hands this the program in place of running it. That is how Python gets a
/// model out of an unchanged main().
extern void (*program_catcher)(const Program&);

}  // namespace throng::detail
