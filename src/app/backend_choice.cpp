#include "backend_choice.hpp"

#include <throng/core/error.hpp>

#include "core/runtime.hpp"

#include <fmt/format.h>

namespace throng::detail {

bool wants_device(const Settings& settings) {
  return has_device && is_gpu_backend(settings.backend);
}

void fit_backend(Settings& settings, int gpus, bool speaks, const char* program) {
  if (settings.device && !wants_device(settings))
    throw InputError(fmt::format("--device picks a GPU, but the back end is {}", settings.backend));
  if (!wants_device(settings)) return;
  if (gpus > 0) {
    if (settings.device.value_or(0) < gpus) return;
    throw InputError(fmt::format("--device is {}; the GPUs of this machine are 0 to {}",
                                 *settings.device, gpus - 1));
  }
  const std::string host = backend_name<Kokkos::DefaultHostExecutionSpace>();
  if (settings.has("backend") || settings.device)
    throw InputError(fmt::format("{}; --backend {} runs on the CPU", why_no_gpu(), host));
  if (speaks)
    fmt::print(stderr, "throng-{}: {}, so this runs on {}\n", program, why_no_gpu(), host);
  settings.backend = host;
}

std::optional<Index> device_for(const Settings& settings) {
  return wants_device(settings) ? settings.device : none;
}

void start_runtime(std::optional<Runtime>& runtime, int threads, std::optional<Index> device) {
  device ? runtime.emplace(threads, *device) : runtime.emplace(threads);
}

}  // namespace throng::detail
