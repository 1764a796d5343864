#include "system.hpp"

#include <dlfcn.h>
#include <pthread.h>
#include <sys/resource.h>
#include <unistd.h>
#ifdef __APPLE__
#include <sys/sysctl.h>
#endif

#include <algorithm>
#include <array>
#include <chrono>
#include <csignal>
#include <thread>

namespace throng::detail::os {

bool is_linux() { return false; }

CpuSet allowed_cpus(pid_t /*thread*/) {
  const std::size_t cpus =
      std::clamp<std::size_t>(std::thread::hardware_concurrency(), 1, CpuSet().size());
  return CpuSet().set() >> (CpuSet().size() - cpus);
}

void bind_this_thread(const CpuSet& /*cpus*/) {}
void bind_all_threads(const CpuSet& /*cpus*/) {}

std::string processor_name() {
  std::array<char, 256> name{};
#ifdef __APPLE__
  std::size_t size = name.size() - 1;
  sysctlbyname("machdep.cpu.brand_string", name.data(), &size, nullptr, 0);
#endif
  return name.data();
}

std::optional<std::size_t> obtainable_memory() {
  const auto pages = sysconf(_SC_PHYS_PAGES);
  if (pages <= 0) return {};
  return static_cast<std::size_t>(pages) * static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
}

std::int64_t peak_resident_bytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
  return usage.ru_maxrss;
#else
  return std::int64_t{usage.ru_maxrss} * 1024;
#endif
}

void prefer_huge_pages(void* /*pages*/, std::size_t /*bytes*/) {}
void trim_heap() {}

int new_protection_key() { return -1; }
void give_key(void* /*pages*/, std::size_t /*bytes*/, int /*key*/) {}
void allow_key(int /*key*/, bool /*allowed*/) {}

void die_with(pid_t parent) {
  // The watcher inherits the mask, and so takes no signal that is meant for the model.
  sigset_t all, usual;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &usual);
  std::thread([parent] {
    while (getppid() == parent) std::this_thread::sleep_for(std::chrono::milliseconds(100));
    kill(getpid(), SIGKILL);
  }).detach();
  pthread_sigmask(SIG_SETMASK, &usual, nullptr);
}

std::string process_namespace() { return {}; }

ProcessFacts facts_about(pid_t /*process*/) { return {}; }

std::filesystem::path program_path() {
  static const char mark = 0;
  Dl_info object{};
  if (dladdr(&mark, &object) == 0) return {};
  return std::filesystem::weakly_canonical(std::filesystem::absolute(object.dli_fname));
}

}  // namespace throng::detail::os
