// The only place where kernels meet Kokkos's patterns. On a GPU a kernel is a parallel_for or
// parallel_reduce of its own. On CPUs all kernels share one compiled parallel_for whose workers
// take chunks from a queue, so a kernel is compiled once for all CPU back ends and thread counts.
#pragma once

#include <throng/core/storage.hpp>
#include <throng/core/traits.hpp>

#include <atomic>
#include <mutex>

namespace throng::detail {

/// The elements [begin, end) of work item `index`.
struct Chunk {
  Index index, begin, end;
};

/// `size` elements in work items of `length`.
struct Chunks {
  Index size = 0;
  Index length = 1;

  THRONG_FUNCTION Index count() const { return divide_up(size, length); }
  THRONG_FUNCTION Chunk operator[](Index item) const {
    const Index begin = item * length;
    return {item, begin, begin + min(length, size - begin)};
  }
};

inline Chunks chunks_of(const Executor& executor, Index size) {
  return {size, executor.place().chunk};
}

/// Visits 0 to count - 1 in a scattered order if THRONG_CHECK=shuffle, else in order.
struct ItemOrder {
  Index count;
  std::int64_t stride = 1, start = 0;

  ItemOrder(const Place& place, Index items);
  THRONG_FUNCTION Index operator[](Index turn) const {
    return stride == 1 ? turn : static_cast<Index>((start + turn * stride) % count);
  }
};

/// One CPU worker's end of the queue of work items.
class WorkQueue {
 public:
  WorkQueue(std::atomic<std::int64_t>& taken, const ItemOrder& order, int workers)
      : taken_(taken), order_(order), run_(max(1, order.count / (16 * workers))) {}

  /// The next work item, or none.
  Index next() {
    if (turn_ == run_end_) {
      turn_ = taken_.fetch_add(run_, std::memory_order_relaxed);
      run_end_ = turn_ + run_;
    }
    return turn_ < order_.count ? order_[static_cast<Index>(turn_++)] : none;
  }

 private:
  std::atomic<std::int64_t>& taken_;
  ItemOrder order_;
  Index run_;
  std::int64_t turn_ = 0, run_end_ = 0;
};

/// A kernel for the CPU's workers, with its type erased.
struct CpuLaunch {
  const void* kernel;
  Chunks chunks;
  /// What each worker calls.
  void (*work)(CpuLaunch&, WorkQueue&);
  /// For a reduction.
  void* total = nullptr;
  std::mutex joining = {};

  void run(const Place& place, const char* label);
  /// Calls join(total, partial), one worker at a time.
  void add(const void* partial, void (*join)(void*, const void*));
};

/// For a kernel of Kokkos's own, which takes all CPU threads or one.
bool pool_is_worthwhile(const Place& place, Index elements);

/// A template, so that a build without a GPU never instantiates the policy.
template <class Space>
Kokkos::RangePolicy<Space, Kokkos::IndexType<Index>> gpu_range(const Space& gpu, Index items) {
  return {gpu, 0, items};
}

/// One work item of a kernel, as a Kokkos parallel_for calls it.
template <class Kernel>
struct GpuItem {
  Kernel kernel;
  Chunks chunks;
  ItemOrder order;
  KOKKOS_INLINE_FUNCTION void operator()(Index i) const { kernel(GpuTraits{}, chunks[order[i]]); }
};

/// One work item of a kernel, as a Kokkos parallel_reduce calls it.
template <class Value, class Kernel>
struct GpuReduceItem : Joining<Value> {
  Kernel kernel;
  Chunks chunks;
  ItemOrder order;
  KOKKOS_INLINE_FUNCTION void operator()(Index i, Value& partial) const {
    kernel(GpuTraits{}, chunks[order[i]], partial);
  }
};

// Out of line and flattened: each kernel is one function in a profile, with all that it calls
// inlined. Its own copy of the kernel is one that no store can alias, so it stays in registers.
template <class Kernel, class... Partial>
THRONG_DETAIL_FLAT void drain(WorkQueue& queue, const Kernel& shared, Chunks chunks,
                              Partial&... partial) {
  const Kernel kernel = shared;  // NOLINT(performance-unnecessary-copy-initialization)
  for (Index item = queue.next(); item != none; item = queue.next()) {
    kernel(CpuTraits{}, chunks[item], partial...);
  }
}

template <class Kernel>
void work_through(CpuLaunch& launch, WorkQueue& queue) {
  drain(queue, *static_cast<const Kernel*>(launch.kernel), launch.chunks);
}

template <class Value>
void join_erased(void* total, const void* partial) {
  static_cast<Value*>(total)->join(*static_cast<const Value*>(partial));
}

template <class Kernel, class Value>
void reduce_through(CpuLaunch& launch, WorkQueue& queue) {
  Value partial{};
  drain(queue, *static_cast<const Kernel*>(launch.kernel), launch.chunks, partial);
  launch.add(&partial, join_erased<Value>);
}

/// Calls kernel(traits, chunk) for every chunk, in any order and at the same time.
template <class Kernel>
void for_each_chunk(const Executor& executor, const char* label, Chunks chunks,
                    const Kernel& kernel) {
  const Place& place = executor.place();
  if constexpr (has_gpu) {
    if (const Index items = chunks.count(); place.gpu && items > 0) {
      const MemoryAccess access(place);
      return Kokkos::parallel_for(label, gpu_range(*place.gpu, items),
                                  GpuItem<Kernel>{kernel, chunks, {place, items}});
    }
  }
  CpuLaunch{&kernel, chunks, work_through<Kernel>}.run(place, label);
}

/// Calls kernel(traits, chunk, partial) for every chunk and joins the partials. `Value{}` is the
/// identity and `Value::join` must be associative and commutative.
template <class Value, class Kernel>
Value reduce_chunks(const Executor& executor, const char* label, Chunks chunks,
                    const Kernel& kernel) {
  const Place& place = executor.place();
  Value total{};
  if constexpr (has_gpu) {
    if (const Index items = chunks.count(); place.gpu && items > 0) {
      const MemoryAccess access(place);
      Kokkos::parallel_reduce(label, gpu_range(*place.gpu, items),
                              GpuReduceItem<Value, Kernel>{{}, kernel, chunks, {place, items}},
                              total);
      return total;
    }
  }
  CpuLaunch{&kernel, chunks, reduce_through<Kernel, Value>, &total}.run(place, label);
  return total;
}

/// Makes a kernel over chunks of a body that takes one element.
template <class Body>
struct EachElement {
  Body body;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    THRONG_VECTORISE
    for (Index i = chunk.begin; i < chunk.end; ++i) body(i);
  }

  template <class Traits, class Value>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk, Value& partial) const {
    Value local = partial;
    THRONG_VECTORISE
    for (Index i = chunk.begin; i < chunk.end; ++i) body(i, local);
    partial = local;
  }
};

/// Calls body(i) for every i below `size`.
template <class Body>
void for_each(const Executor& executor, const char* label, Index size, const Body& body) {
  for_each_chunk(executor, label, chunks_of(executor, size), EachElement<Body>{body});
}

/// Calls body(i, partial) for every i below `size` and joins the partials.
template <class Value, class Body>
Value reduce(const Executor& executor, const char* label, Index size, const Body& body) {
  return reduce_chunks<Value>(executor, label, chunks_of(executor, size), EachElement<Body>{body});
}

/// An integer sum, as a Value for the reductions above.
template <class T>
struct Tally {
  T value = 0;
  THRONG_FUNCTION void join(const Tally& other) { value += other.value; }
};

/// The lowest of the ids or indices that something went wrong for: the same one in any order.
struct Culprit {
  static constexpr std::uint32_t nobody = UINT32_MAX;
  std::uint32_t value = nobody;

  THRONG_FUNCTION void blame_if(bool guilty, std::uint32_t who) {
    value = min(value, who | (static_cast<std::uint32_t>(guilty) - 1));
  }
  THRONG_FUNCTION void join(const Culprit& other) { value = min(value, other.value); }
  explicit operator bool() const { return value != nobody; }
};

}  // namespace throng::detail
