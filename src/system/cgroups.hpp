// The limits that batch systems and containers set on a process.
#pragma once

#include <filesystem>
#include <optional>

namespace throng::detail {

/// The cores' worth of time that the cgroups allow, rounded up, if they limit it. `root` stands for
/// "/".
std::optional<int> cpu_quota(const std::filesystem::path& root = "/");

/// The same for bytes of memory.
std::optional<std::size_t> memory_quota(const std::filesystem::path& root = "/");

}  // namespace throng::detail
