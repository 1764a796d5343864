// Kernels as Kokkos's patterns on a GPU. All are templates, which a build without one never uses.
#pragma once

#include <throng/core/detail/chunks.hpp>
#include <throng/core/detail/gpu_results.hpp>
#include <throng/core/storage.hpp>
#include <throng/core/traits.hpp>

namespace throng::detail {

/// Kokkos would pass a large kernel through constant memory, for which the host has to wait.
template <class Policy>
auto with_plain_arguments(const Policy& policy) {
  return Kokkos::Experimental::require(policy,
                                       Kokkos::Experimental::WorkItemProperty::HintLightWeight);
}

template <class Space>
auto gpu_range(const Space& gpu, Index items) {
  return with_plain_arguments(Kokkos::RangePolicy<Space, Kokkos::IndexType<Index>>(gpu, 0, items));
}

/// One work item of a kernel without a result.
template <class Kernel>
struct GpuItem {
  Kernel kernel;
  Chunks chunks;
  ItemOrder order;
  Gate gate;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(Index i) const {
    if (gate.is_open()) kernel(GpuTraits{}, chunks[order[i]]);
  }
};

/// One work item of a kernel that posts its result.
template <class Value, class Kernel>
struct GpuPostItem {
  Kernel kernel;
  Chunks chunks;
  ItemOrder order;
  ResultSlot slot;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(Index i) const {
    if (!slot.gate.is_open()) return;
    Value partial{};
    kernel(GpuTraits{}, chunks[order[i]], partial);
    slot.post(partial);
  }
};

/// Every `threads`-th work item of a reduction, since joining threads costs more than most items.
template <class Value, class Kernel>
struct GpuReduceItem : Joining<Value> {
  Kernel kernel;
  Chunks chunks;
  ItemOrder order;
  ResultSlot slot;
  Index threads;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(Index first, Value& total) const {
    if (!slot.gate.is_open()) return;
    Value partial{};
    for (std::uint32_t i = first; i < static_cast<std::uint32_t>(order.count); i += threads)
      kernel(GpuTraits{}, chunks[order[static_cast<Index>(i)]], partial);
    slot.close_if_failed(partial);
    total.join(partial);
  }
};

template <class Kernel>
void launch_on_gpu(const Executor& executor, const char* label, Chunks chunks,
                   const Kernel& kernel) {
  const MemoryAccess access(executor);
  Kokkos::parallel_for(
      label, gpu_range(*executor.launcher().gpu, chunks.count()),
      GpuItem<Kernel>{
          kernel, chunks, {executor, chunks.count()}, executor.launcher().results->gate(label)});
}

/// The result is then the last of executor.launcher().results.
template <class Value, class Kernel>
void reduce_on_gpu(const Executor& executor, const char* label, Chunks chunks,
                   const Kernel& kernel) {
  const ResultSlot slot = executor.launcher().results->take_slot(label);
  const Index items = chunks.count();
  const MemoryAccess access(executor);
  if constexpr (Posted<Value>) {
    Kokkos::parallel_for(label, gpu_range(*executor.launcher().gpu, items),
                         GpuPostItem<Value, Kernel>{kernel, chunks, {executor, items}, slot});
  } else {
    using Total =
        Kokkos::View<Value, GpuSpace::memory_space, Kokkos::MemoryTraits<Kokkos::Unmanaged>>;
    const Index threads =
        max(min(items, GpuTraits::least_threads), items / GpuTraits::items_reduced);
    Kokkos::parallel_reduce(
        label, gpu_range(*executor.launcher().gpu, threads),
        GpuReduceItem<Value, Kernel>{{}, kernel, chunks, {executor, items}, slot, threads},
        Total(reinterpret_cast<Value*>(slot.words)));
  }
}

/// A team's memory of type Scratch, which starts as rubbish.
template <class Scratch, class Team>
KOKKOS_FORCEINLINE_FUNCTION Scratch& scratch_of(const Team& team) {
  return *static_cast<Scratch*>(
      team.team_shmem().get_shmem_aligned(sizeof(Scratch), alignof(Scratch)));
}

/// Teams of `threads` with `lanes` each, and a Scratch.
template <class Scratch, class Space>
auto gpu_teams(const Space& gpu, Index teams, int threads, int lanes) {
  Kokkos::TeamPolicy<Space> policy(gpu, teams, threads, lanes);
  return with_plain_arguments(
      policy.set_scratch_size(0, Kokkos::PerTeam(sizeof(Scratch) + alignof(Scratch))));
}

using GpuTeam = Kokkos::TeamPolicy<GpuSpace>::member_type;

}  // namespace throng::detail
