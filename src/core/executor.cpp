#include <throng/core/executor.hpp>

#include <throng/core/detail/gpu_results.hpp>
#include <throng/core/error.hpp>
#include <throng/core/storage.hpp>
#include <throng/core/traits.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <cstdlib>
#include <sstream>

#include "runtime.hpp"

namespace throng {
namespace {

/// Once in a program's life.
void check_gpu(const detail::GpuSpace& gpu) {
  static const std::vector<std::string> faults = detail::faults_of(gpu);
  if (faults.empty()) return;
  throw Error(fmt::format("this build would give wrong results on the GPU, since {}",
                          fmt::join(faults, "; and ")));
}

void read_checks(const Executor& executor) {
  const char* setting = std::getenv("THRONG_CHECK");
  std::istringstream checks(setting != nullptr ? setting : "");
  for (std::string check; std::getline(checks, check, ',');) {
    if (check == "mirrors") {
      // Beside a real GPU the mirrors are real already.
      executor.memory().guarded = std::is_same_v<detail::GpuSpace::memory_space, Kokkos::HostSpace>;
    } else if (check == "shuffle") {
      executor.launcher().shuffle = true;
    } else {
      throw InputError(fmt::format("THRONG_CHECK has '{}'; it takes mirrors and shuffle", check));
    }
  }
}

}  // namespace

Executor::Executor() : Executor(backends().front()) {}

Executor::Executor(std::string_view backend, int threads) {
  if (!Kokkos::is_initialized()) {
    throw Error("Kokkos is not running: create a throng::Runtime at the top of main()");
  }
  read_checks(*this);
  switch_to(backend, threads);
}

Executor::Executor(const Kokkos::DefaultExecutionSpace& instance) : Executor() {
  if (!launcher().gpu) return;
  launcher().gpu = instance;
  launcher().results = std::make_shared<detail::GpuResults>(instance);
}

std::vector<std::string> Executor::backends() {
  std::vector<std::string> names = {detail::backend_name<detail::GpuSpace>(),
                                    detail::backend_name<Kokkos::DefaultHostExecutionSpace>()};
#ifdef KOKKOS_ENABLE_SERIAL
  names.push_back(detail::backend_name<Kokkos::Serial>());
#endif
  names.erase(std::unique(names.begin(), names.end()), names.end());
  if (detail::gpu_is_left_out()) names.erase(names.begin());
  return names;
}

void Executor::switch_to(std::string_view backend, int threads) const {
  if (detail::gpu_is_left_out() && detail::is_gpu_backend(backend))
    throw InputError(
        fmt::format("cannot use the back end '{}': {}", backend, detail::why_no_gpu()));
  const std::vector<std::string> names = backends();
  if (std::find(names.begin(), names.end(), backend) == names.end()) {
    throw InputError(fmt::format(
        "this build has no back end '{}', only {}; -DKokkos_ENABLE_CUDA=ON, _OPENMP and _SERIAL "
        "add them",
        backend, fmt::join(names, ", ")));
  }
  const int pool = Kokkos::DefaultHostExecutionSpace().concurrency();
  std::optional<detail::GpuSpace> gpu;
  if (detail::is_gpu_backend(backend)) {
    detail::open_gpu_if_due();
    gpu = launcher().gpu ? *launcher().gpu : detail::GpuSpace();
    check_gpu(*gpu);
    threads = gpu->concurrency();
  } else if (backend == "serial") {
    threads = 1;
  } else if (threads < 0 || threads > pool) {
    throw InputError(
        fmt::format("cannot use {} threads: Kokkos was started with {}", threads, pool));
  }
  std::shared_ptr<detail::GpuResults> results = launcher().results;
  if (results) results->settle();
  if (gpu && !results) results = std::make_shared<detail::GpuResults>(*gpu);
  detail::Storage::migrate(*this, gpu);
  launcher().results = gpu ? results : nullptr;
  launcher().backend = backend;
  launcher().threads = threads == 0 ? pool : threads;
  launcher().chunk = gpu ? detail::GpuTraits::chunk : detail::CpuTraits::chunk;
}

void Executor::refuse_space(const char* name) const {
  throw InputError(fmt::format("this executor runs on '{}', whose memory Kokkos::{} cannot reach",
                               backend(), name));
}

void Executor::fence() const {
  if (launcher().gpu) launcher().gpu->fence();
}

}  // namespace throng
