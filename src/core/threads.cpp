#include "threads.hpp"

#include <throng/core/types.hpp>

#include "system/cgroups.hpp"

#ifdef _OPENMP
#include <omp.h>
#endif

#include <cstdlib>

namespace throng::detail {
namespace {

/// All that OpenMP binds threads to; none if it binds no threads.
os::CpuSet cpus_of_places() {
  os::CpuSet cpus;
#ifdef _OPENMP
  const int places = omp_get_proc_bind() == omp_proc_bind_false ? 0 : omp_get_num_places();
  for (int place = 0; place < places; ++place) {
    std::vector<int> members(omp_get_place_num_procs(place));
    omp_get_place_proc_ids(place, members.data());
    for (const std::size_t cpu : members) {
      if (cpu < cpus.size()) cpus.set(cpu);
    }
  }
#endif
  return cpus;
}

}  // namespace

os::CpuSet usable_cpus() {
  const os::CpuSet places = cpus_of_places();
  return places.any() ? places : os::allowed_cpus();
}

int usable_cores() {
  return clamp(static_cast<int>(usable_cpus().count()), 1, cpu_quota().value_or(max_index));
}

int thread_count(int asked, int cores) {
  for (const char* name : {"KOKKOS_NUM_THREADS", "OMP_NUM_THREADS"}) {
    const char* setting = std::getenv(name);
    if (asked <= 0 && setting != nullptr)
      asked = static_cast<int>(clamp(std::strtol(setting, nullptr, 10), 0L, 1024L));
  }
  const int threads = asked > 0 ? asked : cores;
#ifdef _OPENMP
  return min(threads, omp_get_thread_limit());
#else
  return threads;
#endif
}

void settle_thread_count(int threads) {
  if (std::getenv("KOKKOS_NUM_THREADS") != nullptr)
    setenv("KOKKOS_NUM_THREADS", std::to_string(threads).c_str(), 1);
#ifdef _OPENMP
  // Kokkos starts a team of the default size to count it, and needs each later team to be full.
  omp_set_num_threads(threads);
  omp_set_dynamic(0);
#endif
}

int host_threads() {
  return Kokkos::is_initialized() ? Kokkos::DefaultHostExecutionSpace().concurrency()
                                  : thread_count(0, usable_cores());
}

void unbind_this_thread() {
  if (const os::CpuSet places = cpus_of_places(); places.any()) os::bind_this_thread(places);
}

void unbind_all_threads() {
  if (const os::CpuSet places = cpus_of_places(); places.any()) os::bind_all_threads(places);
}

}  // namespace throng::detail
