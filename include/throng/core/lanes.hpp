// Kernels in which the elements of a chunk depend on each other, as in a scan. On a GPU the lanes
// of a warp share a chunk, and on a CPU one thread takes it in a loop.
#pragma once

#include <throng/core/launch.hpp>

#include <cmath>

namespace throng::detail {

/// A CPU thread as the only lane of its chunk.
struct OneLane {
  using Traits = CpuTraits;
  static constexpr int width = 1;

  /// Calls body(i) for each i below `count`, in no order, and returns when all are done.
  template <class Body>
  THRONG_FUNCTION static void each(Index count, const Body& body) {
    for (Index i = 0; i < count; ++i) body(i);
  }

  template <class Term>
  THRONG_FUNCTION static Index sum(Index begin, Index end, const Term& term) {
    Index total = 0;
    THRONG_VECTORISE
    for (Index i = begin; i < end; ++i) total += term(i);
    return total;
  }

  /// For a counter that other lanes may be raising too.
  THRONG_FUNCTION static void increment(Index& counter) { ++counter; }

  /// Calls emit(i, before, term(i)) for each i of the chunk, where `before` adds up the earlier
  /// terms.
  template <class Term, class Emit>
  THRONG_FUNCTION static void scan(Chunk chunk, const Term& term, const Emit& emit) {
    for (Index i = chunk.begin, before = 0; i < chunk.end; ++i) {
      const Index own = term(i);
      emit(i, before, own);
      before += own;
    }
  }
};

/// The lanes of a warp, with the members of OneLane.
template <class Team>
struct Warp {
  using Traits = GpuTraits;
  static constexpr int width = GpuTraits::warp;

  const Team& team;

  template <class Body>
  THRONG_FUNCTION void each(Index count, const Body& body) const {
    Kokkos::parallel_for(Kokkos::ThreadVectorRange(team, count), body);
  }

  template <class Term>
  THRONG_FUNCTION Index sum(Index begin, Index end, const Term& term) const {
    Index total = 0;
    Kokkos::parallel_reduce(
        Kokkos::ThreadVectorRange(team, end - begin),
        [&](Index i, Index& partial) { partial += term(begin + i); }, total);
    return total;
  }

  THRONG_FUNCTION static void increment(Index& counter) { Kokkos::atomic_add(&counter, 1); }

  template <class Term, class Emit>
  THRONG_FUNCTION void scan(Chunk chunk, const Term& term, const Emit& emit) const {
    Kokkos::parallel_scan(Kokkos::ThreadVectorRange(team, chunk.end - chunk.begin),
                          [&](Index i, Index& before, bool final) {
                            const Index own = term(chunk.begin + i);
                            if (final) emit(chunk.begin + i, before, own);
                            before += own;
                          });
  }
};

/// The scratch memory of a kernel that needs none.
struct NoScratch {};

template <class Kernel, class Lanes>
auto scratch_type() {
  if constexpr (requires { typename Kernel::template Scratch<Lanes>; }) {
    return typename Kernel::template Scratch<Lanes>{};
  } else {
    return NoScratch{};
  }
}

/// A kernel's member template Scratch<Lanes>, if it has one: memory that its lanes share.
template <class Kernel, class Lanes>
using ScratchFor = decltype(scratch_type<Kernel, Lanes>());

/// The sum of what a kernel's chunks return.
struct ChunkSum : Tally<Index> {
  template <class Members>
  THRONG_FUNCTION void members(Members& each) {
    each.sum(value);
  }
};

/// A kernel for lanes as one for a CPU's chunks.
template <class Kernel>
struct InOneLane {
  Kernel kernel;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk, ChunkSum& total) const {
    ScratchFor<Kernel, OneLane> scratch;
    total.value += kernel(OneLane{}, chunk, scratch);
  }
};

/// A kernel for lanes as one for Kokkos's teams, each of which is a warp.
template <class Kernel>
struct InWarps {
  using Scratch = ScratchFor<Kernel, Warp<GpuTeam>>;

  Kernel kernel;
  Chunks chunks;
  ItemOrder order;
  /// Without words if nobody wants the sum.
  ResultSlot slot;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const GpuTeam& team) const {
    if (!slot.gate.is_open()) return;
    const Index own =
        kernel(Warp<GpuTeam>{team}, chunks[order[team.league_rank()]], scratch_of<Scratch>(team));
    if (slot.words == nullptr) return;
    Kokkos::single(Kokkos::PerThread(team), [&] { slot.post(ChunkSum{{own}}); });
  }

  void launch(const Executor& executor, const char* label) const {
    const MemoryAccess access(executor);
    Kokkos::parallel_for(
        label, gpu_teams<Scratch>(*executor.launcher().gpu, order.count, 1, GpuTraits::warp),
        *this);
  }
};

/// Calls kernel(lanes, chunk, scratch) for every chunk. With `wants_sum` it returns the sum of what
/// those calls return, for which the host has to wait.
template <class Kernel>
Index for_each_by_lanes(const Executor& executor, const char* label, Chunks chunks,
                        const Kernel& kernel, bool wants_sum = false) {
  if constexpr (has_gpu) {
    if (executor.launcher().gpu && chunks.size > 0) {
      GpuResults& results = *executor.launcher().results;
      const ResultSlot slot =
          wants_sum ? results.take_slot(label) : ResultSlot{results.gate(label), nullptr};
      InWarps<Kernel>{kernel, chunks, {executor, chunks.count()}, slot}.launch(executor, label);
      return wants_sum ? results.wait<ChunkSum>().value : 0;
    }
  }
  return reduce_on_cpu<ChunkSum>(executor, label, chunks, InOneLane<Kernel>{kernel}).get().value;
}

/// Chunks so few that each can add up the totals of those before it, which spares a scan of them.
Chunks few_chunks_of(const Executor& executor, Index size);

/// The total of the chunks before this one.
template <class Lanes>
THRONG_FUNCTION Index sum_before(const Lanes& lanes, Chunk chunk, const View<const Index>& totals) {
  return lanes.sum(0, chunk.index, [&](Index other) { return totals(other); });
}

/// Writes the sum of term(i) over each chunk.
template <class Term>
struct SumChunks {
  Term term;
  View<Index> totals;

  template <class Lanes>
  THRONG_FUNCTION Index operator()(const Lanes& lanes, Chunk chunk, NoScratch /*scratch*/) const {
    const Index total = lanes.sum(chunk.begin, chunk.end, term);
    lanes.each(1, [&](Index /*only*/) { totals(chunk.index) = total; });
    return total;
  }
};

}  // namespace throng::detail
