#include "runtime.hpp"

#include <throng/core/error.hpp>

#include "threads.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cstdlib>

#ifdef KOKKOS_ENABLE_CUDA
#include <impl/Kokkos_ParseCommandLineArgumentsAndEnvironmentVariables.hpp>
#endif

namespace throng {
namespace {

bool started_on_host_alone = false, kept_running = false, gpu_is_due = false;
/// The process that has opened the GPU after the start. One that is forked from it cannot use it.
pid_t late_opener = 0;
void (*after_late_opening)() = nullptr;

#ifdef KOKKOS_ENABLE_CUDA
/// Kokkos aborts on a GPU that is older than its build. Asking does not open the GPU.
std::string objection_to(int device) {
  int major = 0, minor = 0;
  cudaDeviceGetAttribute(&major, cudaDevAttrComputeCapabilityMajor, device);
  cudaDeviceGetAttribute(&minor, cudaDevAttrComputeCapabilityMinor, device);
  constexpr int built = KOKKOS_IMPL_ARCH_NVIDIA_GPU;
  if (10 * major + minor >= built) return {};
  return fmt::format(
      "GPU {} has compute capability {}.{}, and this build needs {}.{}; build with the Kokkos_ARCH "
      "option that ends in {}{}",
      device, major, minor, built / 10, built % 10, major, minor);
}
#endif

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
  if (device.value_or(none) != none && !objection_to(*device).empty())
    throw InputError(objection_to(*device));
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

void detail::start_kokkos_for_good(void (*at_exit)()) {
  start_kokkos(0, none);
  kept_running = true;
  gpu_is_due = started_on_host_alone && Runtime::gpus() > 0;
  after_late_opening = at_exit;
}

void detail::open_gpu_if_due() {
  if (!std::exchange(gpu_is_due, false)) return;
#ifdef KOKKOS_ENABLE_CUDA
  Kokkos::InitializationSettings settings;
  Kokkos::Impl::parse_environment_variables(settings);
  Kokkos::Cuda::impl_initialize(settings);
#endif
  late_opener = getpid();
  // Only now, so that it runs before the static objects of Kokkos and CUDA go.
  std::atexit(after_late_opening);
}

void detail::stop_kokkos() {
#ifdef KOKKOS_ENABLE_CUDA
  if (started_on_host_alone) {
    Kokkos::Impl::pre_finalize();
    if (late_opener == getpid()) Kokkos::Cuda::impl_finalize();
    if (!std::is_same_v<Kokkos::DefaultHostExecutionSpace, SerialOrHost>)
      Kokkos::DefaultHostExecutionSpace::impl_finalize();
    SerialOrHost::impl_finalize();
    Kokkos::Impl::post_finalize();
    return;
  }
#endif
  Kokkos::finalize();
}

bool detail::gpu_is_left_out() { return started_on_host_alone && !gpu_is_due && late_opener == 0; }

std::string detail::why_no_gpu() {
#ifdef KOKKOS_ENABLE_CUDA
  int count = 0;
  if (const cudaError_t error = cudaGetDeviceCount(&count); error != cudaSuccess)
    return fmt::format("this machine has no GPU that can be used ({})", cudaGetErrorString(error));
  if (count > 0 && Runtime::gpus() == 0)
    return fmt::format("this machine has no GPU that can be used ({})", objection_to(0));
#endif
  return has_device ? "Kokkos was started without its GPU" : "this build has no back end for a GPU";
}

int Runtime::gpus() {
#ifdef KOKKOS_ENABLE_CUDA
  int count = 0;
  if (cudaGetDeviceCount(&count) != cudaSuccess) return 0;
  for (int device = 0; device < count; ++device) {
    if (objection_to(device).empty()) return count;
  }
  return 0;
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
  if (!kept_running) detail::stop_kokkos();
}

}  // namespace throng
