// All that Throng asks of the operating system beyond POSIX. linux.cpp answers on Linux, and
// posix.cpp as well as it can everywhere else.
#pragma once

#include <sys/types.h>

#include <bitset>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>

namespace throng::detail::os {

/// Whether linux.cpp gives the answers.
bool is_linux();

using CpuSet = std::bitset<1024>;

/// Those that a thread or a process may run on. 0 is the calling thread.
CpuSet allowed_cpus(pid_t thread = 0);
/// Both do nothing where threads cannot be bound.
void bind_this_thread(const CpuSet& cpus);
void bind_all_threads(const CpuSet& cpus);

/// As its maker calls it, or empty.
std::string processor_name();

/// The bytes that this process has and that the machine could add, whatever a cgroup says.
std::optional<std::size_t> obtainable_memory();
std::int64_t peak_resident_bytes();

/// Both are mere advice.
void prefer_huge_pages(void* pages, std::size_t bytes);
void trim_heap();

/// A protection key opens or closes all pages that bear it, for one thread, in one instruction.
/// Negative if there is none to be had. Key 0 is that of ordinary pages.
int new_protection_key();
void give_key(void* pages, std::size_t bytes, int key);
void allow_key(int key, bool allowed);

/// In a child of `parent`: has it killed when that ends.
void die_with(pid_t parent);

/// Differs between containers that number their processes separately.
std::string process_namespace();

/// What the system tells of another process. Where it tells nothing, all is empty.
struct ProcessFacts {
  pid_t parent = 0;
  /// The last two are for searching in, and have no particular form.
  std::string name, environment, libraries;
};
ProcessFacts facts_about(pid_t process);

/// The running program's own file.
std::filesystem::path program_path();

}  // namespace throng::detail::os
