// What is known of the machine's GPU.
#pragma once

#include <throng/core/executor.hpp>

#include <cctype>

namespace throng::detail {

template <class Space>
std::string backend_name() {
  std::string name = Space::name();
  for (char& letter : name) letter = static_cast<char>(std::tolower(letter));
  return name;
}

/// Whether kernels of this back end take the GPU's path.
inline bool is_gpu_backend(std::string_view backend) {
  return has_gpu && backend == backend_name<GpuSpace>();
}

#ifdef KOKKOS_ENABLE_SERIAL
using SerialOrHost = Kokkos::Serial;
#else
using SerialOrHost = Kokkos::DefaultHostExecutionSpace;
#endif

/// Whether a Runtime has started Kokkos without its GPU back end.
bool gpu_is_left_out();

/// For a host such as Python: starts Kokkos, after which a Runtime does nothing. The GPU stays
/// closed until an Executor asks for it, and from then on `at_exit` has to call stop_kokkos().
void start_kokkos_for_good(void (*at_exit)());
void open_gpu_if_due();
void stop_kokkos();

/// "this machine has no GPU", with what the driver says.
std::string why_no_gpu();

/// Runs a tiny kernel, and returns what would make this build's results wrong, with the remedy.
std::vector<std::string> faults_of(const GpuSpace& gpu);

}  // namespace throng::detail
