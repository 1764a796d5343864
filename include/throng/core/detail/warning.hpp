#pragma once

#include <string>

namespace throng::detail {

/// Prints "warning: TEXT" on standard error, unless this program, or a sweep's run that shares its
/// memory of warnings, has done so already.
void warn(const std::string& text);

/// For a rank that has only the same to say as the first.
void mute_warnings();

/// Processes that are forked from now on do not repeat each other's warnings.
void share_warnings_with_children();

}  // namespace throng::detail
