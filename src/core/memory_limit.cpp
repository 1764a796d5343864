#include <throng/core/storage.hpp>

#include <sys/resource.h>

#include <filesystem>
#include <fstream>

#include "cgroups.hpp"

namespace throng::detail {
namespace {

/// The number on the line that starts with `key`, times `unit`.
std::optional<std::size_t> read_number(const std::filesystem::path& path, std::string_view key,
                                       std::size_t unit) {
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) {
    if (!line.starts_with(key)) continue;
    const std::size_t digits = line.find_first_of("0123456789");
    if (digits != std::string::npos) return std::stoull(line.substr(digits)) * unit;
  }
  return {};
}

/// Batch systems and containers set their limit on this process's cgroup or on one above it.
std::size_t cgroup_limit() {
  std::size_t limit = SIZE_MAX;
  for (const std::filesystem::path& group : cgroups_of("memory")) {
    for (const char* name : {"memory.max", "memory.limit_in_bytes"})
      limit = min(limit, read_number(group / name, "", 1).value_or(SIZE_MAX));
  }
  return limit;
}

}  // namespace

std::size_t host_memory_limit() {
  std::size_t limit = cgroup_limit();
  if (const auto available = read_number("/proc/meminfo", "MemAvailable:", 1024)) {
    limit = min(limit, *available + read_number("/proc/self/status", "RssAnon:", 1024).value_or(0));
  }
  rlimit address_space{};
  if (getrlimit(RLIMIT_AS, &address_space) == 0) {
    limit = min<std::size_t>(limit, address_space.rlim_cur);
  }
  return limit;
}

}  // namespace throng::detail
