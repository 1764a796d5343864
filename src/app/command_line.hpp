#pragma once

#include <throng/app/flags.hpp>

#include <optional>

namespace throng::detail {

/// The flags that every model has.
struct Settings {
  std::int64_t steps = 0;
  std::uint64_t seed = 1;
  std::string backend;
  std::int32_t threads = 0;
  std::string load, log;
  std::vector<std::string> save;
  bool json = false;
};

struct Program {
  std::string name, description, version;
};

/// Sets `model_flags`' variables and returns the common settings, or nothing if --help or
/// --version has been answered. Throws InputError on bad usage.
std::optional<Settings> parse_command_line(int argc, const char* const* argv,
                                           const Program& program, Settings defaults,
                                           const Flags& model_flags);

}  // namespace throng::detail
