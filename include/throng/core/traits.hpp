// All that a kernel may do differently on a GPU. No result depends on any of it.
#pragma once

#include <throng/core/types.hpp>

namespace throng::detail {

/// The shape of kernels on a CPU, where a work item is a long vectorised loop.
struct CpuTraits {
  /// Agents that one work item carries side by side in vector registers.
  static constexpr int lanes = 16;
  /// Elements staged on the stack between a vector loop and the memory accesses that it feeds.
  static constexpr int batch = 256;
  /// Elements in a work item.
  static constexpr Index chunk = 8192;
  static constexpr bool prefetch = true;
  /// Bits sorted in one pass, and the keys that share a histogram.
  static constexpr int radix_bits = 11;
  static constexpr Index radix_chunk = 65536;
  /// Resources that scan the claimants together.
  static constexpr Index pull_tile = 1024;
  /// Possible neighbours listed at a time, and those that a visitor sorts at a time.
  static constexpr int candidates = 448;
  static constexpr int visits = 4096;
};

/// The shape of kernels on a GPU, where a work item is one thread.
struct GpuTraits {
  static constexpr int lanes = 1;
  static constexpr int batch = 1;
  static constexpr Index chunk = 1;
  static constexpr bool prefetch = false;
  static constexpr int radix_bits = 8;
  static constexpr Index radix_chunk = 512;
  /// So few keys are sorted sooner in one launch, by comparing each with all.
  static constexpr Index few_keys = 2048;
  static constexpr Index pull_tile = 32;
  static constexpr int candidates = 32;
  static constexpr int visits = 64;
  /// Threads that run in step.
  static constexpr int warp = 32;
  /// The work items of one thread of a reduction, as long as that leaves so many threads.
  static constexpr Index items_reduced = 16, least_threads = 8192;
};

}  // namespace throng::detail
