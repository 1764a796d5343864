#include "system.hpp"

#include <malloc.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <unistd.h>

#include <csignal>
#include <fstream>
#include <sstream>

namespace throng::detail::os {
namespace {

std::string text_of(const std::filesystem::path& path) {
  std::ostringstream text;
  text << std::ifstream(path).rdbuf();
  return text.str();
}

/// What follows the colon on the line that starts with `key`.
std::optional<std::string> entry_of(const std::filesystem::path& path, std::string_view key) {
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) {
    const std::size_t value = line.find_first_not_of(" \t", line.find(':') + 1);
    if (line.starts_with(key) && value != std::string::npos) return line.substr(value);
  }
  return {};
}

std::optional<std::size_t> bytes_of(const char* path, std::string_view key) {
  const std::optional<std::string> kilobytes = entry_of(path, key);
  return kilobytes ? std::optional<std::size_t>(std::stoull(*kilobytes) * 1024) : std::nullopt;
}

void bind(pid_t thread, const CpuSet& cpus) {
  cpu_set_t mask;
  CPU_ZERO(&mask);
  for (std::size_t cpu = 0; cpu < cpus.size(); ++cpu) {
    if (cpus[cpu]) CPU_SET(cpu, &mask);
  }
  sched_setaffinity(thread, sizeof(mask), &mask);
}

}  // namespace

bool is_linux() { return true; }

CpuSet allowed_cpus(pid_t thread) {
  cpu_set_t mask;
  CPU_ZERO(&mask);
  sched_getaffinity(thread, sizeof(mask), &mask);
  CpuSet cpus;
  for (std::size_t cpu = 0; cpu < cpus.size(); ++cpu) cpus[cpu] = CPU_ISSET(cpu, &mask) != 0;
  return cpus;
}

void bind_this_thread(const CpuSet& cpus) { bind(0, cpus); }

void bind_all_threads(const CpuSet& cpus) {
  std::error_code unreadable;
  for (const auto& thread : std::filesystem::directory_iterator("/proc/self/task", unreadable))
    bind(std::stoi(thread.path().filename()), cpus);
}

std::string processor_name() { return entry_of("/proc/cpuinfo", "model name").value_or(""); }

std::optional<std::size_t> obtainable_memory() {
  const std::optional<std::size_t> available = bytes_of("/proc/meminfo", "MemAvailable:");
  if (!available) return {};
  return *available + bytes_of("/proc/self/status", "RssAnon:").value_or(0);
}

// Not getrusage's, which may be that of the process that started this one.
std::int64_t peak_resident_bytes() {
  return static_cast<std::int64_t>(bytes_of("/proc/self/status", "VmHWM:").value_or(0));
}

void prefer_huge_pages(void* pages, std::size_t bytes) { madvise(pages, bytes, MADV_HUGEPAGE); }

void trim_heap() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

#ifdef PKEY_DISABLE_ACCESS
int new_protection_key() { return pkey_alloc(0, 0); }
void give_key(void* pages, std::size_t bytes, int key) {
  pkey_mprotect(pages, bytes, PROT_READ | PROT_WRITE, key);
}
void allow_key(int key, bool allowed) { pkey_set(key, allowed ? 0 : PKEY_DISABLE_ACCESS); }
#else
int new_protection_key() { return -1; }
void give_key(void* /*pages*/, std::size_t /*bytes*/, int /*key*/) {}
void allow_key(int /*key*/, bool /*allowed*/) {}
#endif

void die_with(pid_t parent) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != parent) raise(SIGKILL);
}

std::string process_namespace() {
  std::error_code unreadable;
  return std::filesystem::read_symlink("/proc/self/ns/pid", unreadable);
}

ProcessFacts facts_about(pid_t process) {
  const std::filesystem::path folder = "/proc/" + std::to_string(process);
  return {std::stoi(entry_of(folder / "status", "PPid:").value_or("0")), text_of(folder / "comm"),
          text_of(folder / "environ"), text_of(folder / "maps")};
}

std::filesystem::path program_path() { return std::filesystem::read_symlink("/proc/self/exe"); }

}  // namespace throng::detail::os
