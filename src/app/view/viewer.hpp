#pragma once

#include "app/session.hpp"

namespace throng::detail {

/// Throws InputError if the build has no libmicrohttpd.
void check_view_available();

/// Runs the model under the live view, until --steps if they were given, the page's Stop button, or
/// a signal. Then it writes the run's files.
void run_viewed(Session& session, Settings& settings);

}  // namespace throng::detail
