#include "cgroups.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <vector>

namespace throng::detail {
namespace {

/// The folders of this process's cgroups for a controller, of either version, and of all above
/// them.
std::vector<std::filesystem::path> cgroups_of(std::string_view controller,
                                              const std::filesystem::path& root) {
  std::vector<std::filesystem::path> folders;
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string number, controllers, name; std::getline(groups, number, ':') &&
                                              std::getline(groups, controllers, ':') &&
                                              std::getline(groups, name);) {
    const std::string wanted = ',' + std::string(controller) + ',';
    if (!controllers.empty() && (',' + controllers + ',').find(wanted) == std::string::npos)
      continue;
    for (auto group = std::filesystem::path(name).relative_path();; group = group.parent_path()) {
      folders.push_back(root / "sys/fs/cgroup" / controllers / group);
      if (group.empty()) break;
    }
  }
  return folders;
}

}  // namespace

std::optional<int> cpu_quota(const std::filesystem::path& root) {
  std::optional<int> least;
  for (const std::filesystem::path& group : cgroups_of("cpu", root)) {
    // Without a limit, the first number is "max" or -1.
    double quota = 0, period = 0;
    if (!(std::ifstream(group / "cpu.max") >> quota >> period)) {
      std::ifstream(group / "cpu.cfs_quota_us") >> quota;
      std::ifstream(group / "cpu.cfs_period_us") >> period;
    }
    if (!(quota > 0 && period > 0)) continue;
    const auto cores = static_cast<int>(std::min(1e6, std::ceil(quota / period)));
    least = std::min(cores, least.value_or(cores));
  }
  return least;
}

std::optional<std::size_t> memory_quota(const std::filesystem::path& root) {
  std::optional<std::size_t> least;
  for (const std::filesystem::path& group : cgroups_of("memory", root)) {
    for (const char* name : {"memory.max", "memory.limit_in_bytes"}) {
      if (std::size_t bytes = 0; std::ifstream(group / name) >> bytes)
        least = std::min(bytes, least.value_or(bytes));
    }
  }
  return least;
}

}  // namespace throng::detail
