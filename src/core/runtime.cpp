#include "runtime.hpp"

#include <throng/core/error.hpp>

#include "threads.hpp"

#include <fmt/format.h>

#ifdef KOKKOS_ENABLE_CUDA
#include <impl/Kokkos_ParseCommandLineArgumentsAndEnvironmentVariables.hpp>

#endif

namespace throng {
namespace {

bool started_on_host_alone = false, kept_running = false;

void start_kokkos(int threads, [[maybe_unused]] std::optional<Index> device) {
  if (kept_running) return;
  threads = detail::thread_count(threads, detail::usable_cores());
  detail::settle_thread_count(threads);
#if KOKKOS_VERSION < 30700
  Kokkos::InitArguments settings;
  settings.disable_warnings = true;  // this version prints them on standard output
  settings.num_threads = threads;
#else
  Kokkos::InitializationSettings settings;
#ifdef KOKKOS_ENABLE_CUDA
  if (device == none) Kokkos::Impl::parse_environment_variables(settings);
#endif
  settings.set_disable_warnings(true);
  settings.set_num_threads(threads);
  if (device.value_or(none) != none) settings.set_device_id(*device);
#endif
#ifdef KOKKOS_ENABLE_CUDA
  // Kokkos::initialize() opens the GPU or aborts. These are its steps for the host.
  if (device == none) {
    Kokkos::Impl::pre_initialize(settings);
    if (!std::is_same_v<Kokkos::DefaultHostExecutionSpace, detail::SerialOrHost>)
      Kokkos::DefaultHostExecutionSpace::impl_initialize(settings);
    detail::SerialOrHost::impl_initialize(settings);
    Kokkos::Impl::post_initialize(settings);
    started_on_host_alone = true;
    return;
  }
#endif
  Kokkos::initialize(settings);
}

}  // namespace

void detail::keep_kokkos_running() { kept_running = true; }

bool detail::gpu_is_left_out() { return started_on_host_alone; }

std::string detail::why_no_gpu() {
#ifdef KOKKOS_ENABLE_CUDA
  int count = 0;
  if (const cudaError_t error = cudaGetDeviceCount(&count); error != cudaSuccess)
    return fmt::format("this machine has no GPU that can be used ({})", cudaGetErrorString(error));
#endif
  return has_device ? "Kokkos was started without its GPU" : "this build has no back end for a GPU";
}

int Runtime::gpus() {
#ifdef KOKKOS_ENABLE_CUDA
  int count = 0;
  return cudaGetDeviceCount(&count) == cudaSuccess ? count : 0;
#elif KOKKOS_VERSION >= 40300
  return detail::has_device ? Kokkos::num_devices() : 0;
#else
  return detail::has_device ? 1 : 0;
#endif
}

Runtime::Runtime(int threads) {
  start_kokkos(threads, gpus() > 0 ? std::nullopt : std::optional(none));
}

Runtime::Runtime(int threads, Index device) {
  if (device != none && (device < 0 || device >= gpus())) {
    throw InputError(
        fmt::format("there is no GPU {}: {}", device,
                    gpus() == 0 ? detail::why_no_gpu()
                                : fmt::format("those of this machine are 0 to {}", gpus() - 1)));
  }
  start_kokkos(threads, device);
}

Runtime::~Runtime() {
  if (kept_running) return;
#ifdef KOKKOS_ENABLE_CUDA
  if (started_on_host_alone) {
    Kokkos::Impl::pre_finalize();
    if (!std::is_same_v<Kokkos::DefaultHostExecutionSpace, detail::SerialOrHost>)
      Kokkos::DefaultHostExecutionSpace::impl_finalize();
    detail::SerialOrHost::impl_finalize();
    Kokkos::Impl::post_finalize();
    return;
  }
#endif
  Kokkos::finalize();
}

}  // namespace throng
