// What NetLogo's export-world writes: several tables in one file.
#pragma once

#include <string>
#include <string_view>

namespace throng::detail {

bool is_netlogo_world(std::string_view text);

/// The table of turtles alone, on the lines that it had; only those of `breed`, unless that is
/// empty.
std::string turtles_in(const std::string& path, std::string_view text, const std::string& breed);

}  // namespace throng::detail
