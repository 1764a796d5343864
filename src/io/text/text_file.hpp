// The one place where users' text files are read and decoded.
#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace throng::detail {

/// Text in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, as UTF-8 with \n line ends.
/// Bytes of legacy code pages pass through: all names and numbers that we read are ASCII.
std::string decode_text(std::string bytes, const std::string& name);

/// The bytes of a file of up to 4 GiB, unpacked if it is gzipped.
std::string read_bytes(const std::string& path);

/// Reads and decodes a file, gzipped or not, of up to 4 GiB.
std::string read_text(const std::string& path);

/// The same in blocks, for a file of any size.
void read_text_blocks(const std::string& path, const std::function<void(std::string_view)>& take);

/// Without surrounding blanks, no-break and zero-width ones included.
std::string_view trimmed(std::string_view text);

std::string lower_case(std::string_view text);

/// Whether it has only ASCII letters, digits and underscores, and starts with no digit.
bool is_identifier(std::string_view text);

/// A piece of a user's file that is safe to print: short, and without control characters.
std::string excerpt(std::string_view text);

}  // namespace throng::detail
