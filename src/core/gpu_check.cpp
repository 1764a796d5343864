#include "runtime.hpp"

#include <throng/core/detail/gpu_launch.hpp>

#include <fmt/format.h>

namespace throng::detail {

/// What the GPU says of itself.
struct GpuFacts {
  std::uint32_t view_bytes;
  bool char_is_signed;
  float product_less_one, subnormal, quotient, root;
};

/// Its inputs are arguments, so that no compiler can work out the answers. It holds no View, since
/// a wrong layout of those is one of the faults.
struct FindGpuFacts {
  GpuFacts* facts;
  float near_one, tiny, three;

  KOKKOS_INLINE_FUNCTION void operator()(Index /*only*/) const {
    *facts = {sizeof(View<float>), std::is_signed_v<char>, near_one * near_one - 1, tiny * tiny,
              7 / three,           std::sqrt(three)};
  }
};

std::vector<std::string> faults_of(const GpuSpace& gpu) {
  const Kokkos::View<GpuFacts, GpuSpace::memory_space> on_gpu(
      Kokkos::view_alloc(Kokkos::WithoutInitializing, "throng::gpu_check"));
  const FindGpuFacts kernel{on_gpu.data(), 1 + 0x1p-12F, 0x1p-70F, 3};
  Kokkos::parallel_for("throng::gpu_check", gpu_range(gpu, 1), kernel);
  GpuFacts found{};
  Kokkos::deep_copy(
      gpu,
      Kokkos::View<GpuFacts, Kokkos::HostSpace, Kokkos::MemoryTraits<Kokkos::Unmanaged>>(&found),
      on_gpu);
  gpu.fence();

  std::vector<std::string> faults;
  if (found.view_bytes != sizeof(View<float>)) {
    faults.push_back(
        fmt::format("a View has {} bytes on the host and {} on the GPU: with nvcc 12.9 or later, "
                    "build with Kokkos 4.7.02 or later",
                    sizeof(View<float>), found.view_bytes));
  }
  if (found.char_is_signed != std::is_signed_v<char>)
    faults.emplace_back("its char differs in sign from the host's: build with -fsigned-char");
  if (found.product_less_one != 0x1p-11F)
    faults.emplace_back(
        "it fuses multiplications and additions: build with --fmad=false, and without "
        "--use_fast_math");
  if (found.subnormal != 0x1p-140F)
    faults.emplace_back(
        "it flushes subnormal numbers to zero: build without --ftz=true and --use_fast_math");
  if (found.quotient != 0x1.2aaaaap+1F || found.root != 0x1.bb67aep+0F)
    faults.emplace_back(
        "it does not round quotients and roots correctly: build without --prec-div=false and "
        "--prec-sqrt=false");
  return faults;
}

}  // namespace throng::detail
