// The TOML of --config and --record.
#pragma once

#include <string>
#include <vector>

namespace throng::detail {

/// One key, with its values as a command line would have them.
struct ConfigEntry {
  std::string name;
  std::vector<std::string> values;
  bool is_array = false;
  /// "the --config file, line 3", to start an error message with.
  std::string where;
};

inline constexpr std::size_t most_config_bytes = 1 << 20;

/// Takes any encoding that tables may have. Throws InputError, naming the line.
std::vector<ConfigEntry> parse_config(std::string bytes);

std::string toml_string(std::string_view text);

}  // namespace throng::detail
