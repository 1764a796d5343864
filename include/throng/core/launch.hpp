// Launching kernels. On a GPU each is a Kokkos pattern of its own. On CPUs all kernels share one
// compiled parallel_for whose workers take chunks from a queue, so a kernel is compiled once for
// all CPU back ends and thread counts.
#pragma once

#include <throng/core/detail/bounds_check.hpp>
#include <throng/core/detail/gpu_launch.hpp>
#include <throng/core/storage.hpp>
#include <throng/core/traits.hpp>

#include <atomic>
#include <exception>
#include <mutex>

namespace throng::detail {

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
  /// What a worker has thrown.
  std::exception_ptr failure = nullptr;
  std::atomic<std::uint32_t> misuses = 0;

  void run(const Executor& executor, const char* label);
  /// Calls join(total, partial), one worker at a time.
  void add(const void* partial, void (*join)(void*, const void*));
};

/// For a kernel of Kokkos's own, which takes all CPU threads or one.
bool pool_is_worthwhile(const Executor& executor, Index elements);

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

/// Calls kernel(CpuTraits{}, chunk) for every chunk.
template <class Kernel>
void launch_on_cpu(const Executor& executor, const char* label, Chunks chunks,
                   const Kernel& kernel) {
  CpuLaunch{&kernel, chunks, work_through<Kernel>}.run(executor, label);
}

/// Calls kernel(traits, chunk) for every chunk, in any order and at the same time.
template <class Kernel>
void for_each_chunk(const Executor& executor, const char* label, Chunks chunks,
                    const Kernel& kernel) {
  if constexpr (has_gpu) {
    if (executor.launcher().gpu && chunks.size > 0)
      return launch_on_gpu(executor, label, chunks, kernel);
  }
  launch_on_cpu(executor, label, chunks, kernel);
}

/// The result of the last kernel, which on a GPU may still be running. Use it before the next one.
template <class Value>
class Result {
 public:
  explicit Result(const Value& value) : value_(value) {}
  explicit Result(GpuResults& results) : results_(&results) {}

  Value get() const {
    if constexpr (has_gpu) {
      if (results_ != nullptr) return results_->wait<Value>();
    }
    return value_;
  }

  /// Whether check() would return at once, and call its argument later.
  bool is_deferred() const { return has_gpu && results_ != nullptr && results_->defers(); }

  /// Calls check(value), which must throw if value.failed(), and must not rely on the caller's
  /// scope.
  template <class Check>
  void check(const Check& check) const {
    if constexpr (has_gpu) {
      if (is_deferred()) return results_->check_later<Value>(check);
    }
    check(get());
  }

 private:
  Value value_{};
  GpuResults* results_ = nullptr;
};

/// For a kernel that has another form on a GPU, and so need not be compiled for one.
template <class Value, class Kernel>
Result<Value> reduce_on_cpu(const Executor& executor, const char* label, Chunks chunks,
                            const Kernel& kernel) {
  Value total{};
  CpuLaunch{&kernel, chunks, reduce_through<Kernel, Value>, &total}.run(executor, label);
  return Result<Value>(total);
}

/// Calls kernel(traits, chunk, partial) for every chunk and joins the partials. `Value{}` is the
/// identity and `Value::join` must be associative and commutative.
template <class Value, class Kernel>
Result<Value> start_reducing_chunks(const Executor& executor, const char* label, Chunks chunks,
                                    const Kernel& kernel) {
  if constexpr (has_gpu) {
    if (executor.launcher().gpu && chunks.size > 0) {
      reduce_on_gpu<Value>(executor, label, chunks, kernel);
      return Result<Value>(*executor.launcher().results);
    }
  }
  return reduce_on_cpu<Value>(executor, label, chunks, kernel);
}

/// The same, and waits for the result.
template <class Value, class Kernel>
Value reduce_chunks(const Executor& executor, const char* label, Chunks chunks,
                    const Kernel& kernel) {
  return start_reducing_chunks<Value>(executor, label, chunks, kernel).get();
}

/// Makes a kernel over chunks of a body that takes one element.
template <class Body>
struct EachElement {
  Body body;

  template <class Traits>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk) const {
    THRONG_DETAIL_VECTORISE_CALL
    for (Index i = chunk.begin; i < chunk.end; ++i) {
      note_element(i);
      THRONG_DETAIL_CALL(body(i))
    }
  }

  template <class Traits, class Value>
  THRONG_FUNCTION void operator()(Traits /*traits*/, Chunk chunk, Value& partial) const {
    Value local = partial;
    THRONG_DETAIL_VECTORISE_CALL
    for (Index i = chunk.begin; i < chunk.end; ++i) {
      note_element(i);
      THRONG_DETAIL_CALL(body(i, local))
    }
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
Result<Value> start_reducing(const Executor& executor, const char* label, Index size,
                             const Body& body) {
  return start_reducing_chunks<Value>(executor, label, chunks_of(executor, size),
                                      EachElement<Body>{body});
}

/// The same, and waits for the result.
template <class Value, class Body>
Value reduce(const Executor& executor, const char* label, Index size, const Body& body) {
  return start_reducing<Value>(executor, label, size, body).get();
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
  THRONG_FUNCTION bool failed() const { return value != nobody; }
  explicit operator bool() const { return failed(); }
  template <class Members>
  THRONG_FUNCTION void members(Members& each) {
    each.lowest(value);
  }
};

}  // namespace throng::detail
