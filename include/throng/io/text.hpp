#pragma once

#include <string>
#include <string_view>

namespace throng {

/// Writes a text file, which appears whole or not at all.
void write_text(const std::string& path, std::string_view text);

/// Throws InputError now if `path` could not be written later, or if the model that is being set
/// up reads that file for another flag.
void check_writable(const std::string& path);

/// A name from a user's file, fit for a message: cut short, and without control characters.
std::string printable(std::string_view text);

}  // namespace throng
