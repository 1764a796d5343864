#pragma once

#include <throng/core/kokkos.hpp>
#include <throng/core/types.hpp>

namespace throng::xmml {

/// What FLAME GPU's functions without arguments know of the agent that calls them.
struct Turn {
  /// A discrete agent's cell, or another's place in the list of those that run the function.
  std::uint32_t place;
  /// Of the square, for a discrete agent; else 0.
  std::uint32_t width;
  /// The length of that list.
  std::uint32_t listed;
  std::uint32_t next_generated_id;
};

#if defined(__CUDA_ARCH__) || defined(__HIP_DEVICE_COMPILE__)
__device__ inline Turn& turn() {
  __shared__ Turn of_threads[1024];
  return of_threads[(threadIdx.z * blockDim.y + threadIdx.y) * blockDim.x + threadIdx.x];
}
#else
THRONG_FUNCTION Turn& turn() {
  static thread_local Turn of_thread;
  return of_thread;
}
#endif

/// CUDA's indices, as if each agent were a block of one thread.
struct Indices {
  std::uint32_t x, y, z;
};

THRONG_FUNCTION Indices block_index() {
  const Turn& now = turn();
  return now.width == 0 ? Indices{now.place, 0, 0}
                        : Indices{now.place % now.width, now.place / now.width, 0};
}

THRONG_FUNCTION Indices grid_size() {
  const Turn& now = turn();
  return now.width == 0 ? Indices{now.listed, 1, 1} : Indices{now.width, now.width, 1};
}

}  // namespace throng::xmml
