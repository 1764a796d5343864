// The one place that decides how many CPU threads to use.
#pragma once

#include "system/system.hpp"

namespace throng::detail {

/// Those that the process was given, also if OpenMP has since bound its first thread to one.
os::CpuSet usable_cpus();

/// Their number, or fewer under a cgroup's quota.
int usable_cores();

/// `asked` unless it is 0, else KOKKOS_NUM_THREADS, else OMP_NUM_THREADS, else `cores`.
int thread_count(int asked, int cores);

/// Before Kokkos starts with so many threads: keeps OpenMP and the environment from contradicting
/// it.
void settle_thread_count(int threads);

/// For work on the host beside Kokkos: as many as Kokkos has, or would get.
int host_threads();

/// Both undo OMP_PROC_BIND, which puts the threads of all processes on the same cores.
void unbind_this_thread();
void unbind_all_threads();

}  // namespace throng::detail
