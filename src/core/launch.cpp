#include <throng/core/lanes.hpp>

#include <throng/core/hash.hpp>

#include <ctime>
#include <numeric>

namespace throng::detail {
namespace {

thread_local std::exception_ptr kept_exception;

std::int64_t busy_nanoseconds() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return time.tv_sec * 1000000000 + time.tv_nsec;
}

/// One CPU thread's part in a launch, which also measures how long it was busy.
struct Worker {
  std::atomic<std::int64_t>* taken;
  ItemOrder order;
  int workers;
  CpuLaunch* launch;
  std::atomic<std::int64_t>* busy;
  const char* label;

  /// No exception may leave a thread of the pool.
  void operator()(int worker) const {
    whereabouts() = {label, worker};
    misuses_of_thread = {};
#ifdef THRONG_EMULATE_GPU
    misuse_report() = {};
#endif
    kept_exception = nullptr;
    try {
      try {
        work();
        if (kept_exception) std::rethrow_exception(std::exchange(kept_exception, nullptr));
      } catch (...) {
        explain_bad_index(whereabouts());
        throw;
      }
    } catch (...) {
      const std::scoped_lock lock(launch->joining);
      if (!launch->failure) launch->failure = std::current_exception();
    }
    if (misuses_of_thread != MisuseSet{})
      launch->misuses |= static_cast<std::uint32_t>(misuses_of_thread);
    whereabouts() = {};
  }

  /// Once all workers are done.
  void throw_failure() const {
    if (launch->failure) std::rethrow_exception(launch->failure);
    blame_misuses(static_cast<MisuseSet>(launch->misuses.load()), label);
  }

  void work() const {
    WorkQueue queue(*taken, order, workers);
    if (workers == 1) return launch->work(*launch, queue);
    const std::int64_t start = busy_nanoseconds();
    launch->work(*launch, queue);
    *busy += busy_nanoseconds() - start;
  }
};

template <class Space>
void launch_on(const Worker& worker) {
  // Kokkos wants a std::string; reusing one keeps the heap out of a steady step.
  thread_local std::string name;
  name = worker.label;
  const Space space;
  Kokkos::parallel_for(name, Kokkos::RangePolicy<Space>(space, 0, worker.workers).set_chunk_size(1),
                       worker);
  space.fence();
  worker.throw_failure();
}

void launch_on_host(const Worker& worker) {
  // Kokkos would only call it too, at a cost that shows in small models.
  if (worker.workers == 1 && !Kokkos::Profiling::profileLibraryLoaded()) {
    worker(0);
    return worker.throw_failure();
  }
#ifdef KOKKOS_ENABLE_SERIAL
  if (worker.workers == 1) return launch_on<Kokkos::Serial>(worker);
#endif
  launch_on<Kokkos::DefaultHostExecutionSpace>(worker);
}

}  // namespace

void keep_exception() noexcept {
  if (!kept_exception) kept_exception = std::current_exception();
}

ItemOrder::ItemOrder(const Executor& executor, Index items) : count(items) {
  if (!executor.launcher().shuffle || items < 2) return;
  thread_local std::uint32_t launches = 0;
  start = mix(++launches) % items;
  stride = 2 + mix(~launches) % items;
  while (std::gcd(stride, std::int64_t{items}) != 1) ++stride;
}

void CpuLaunch::add(const void* partial, void (*join)(void*, const void*)) {
  const std::scoped_lock lock(joining);
  join(total, partial);
}

void CpuLaunch::run(const Executor& executor, const char* label) {
  const Index items = chunks.count();
  if (items == 0) return;
  const MemoryAccess access(executor);
  std::atomic<std::int64_t> taken = 0, busy = 0;
  Worker each{&taken, {executor, items}, min(executor.threads(), items), this, &busy, label};
  if (each.workers == 1) return launch_on_host(each);
  const auto* code = reinterpret_cast<const void*>(work);
  const auto start = Pacer::Clock::now();
  if (!executor.launcher().pacer.wants_threads(code, items, start)) each.workers = 1;
  launch_on_host(each);
  const auto end = Pacer::Clock::now();
  const double elapsed = std::chrono::duration<double>(end - start).count();
  const double worked = each.workers == 1 ? elapsed : 1e-9 * static_cast<double>(busy);
  executor.launcher().pacer.note(code, items, worked);
  if (each.workers > 1) executor.launcher().pacer.note_threads(worked, elapsed, end);
}

Chunks few_chunks_of(const Executor& executor, Index size) {
  constexpr Index warp = GpuTraits::warp;
  const Index least = executor.launcher().gpu ? 4 * warp : executor.launcher().chunk;
  return {size, max(least, static_cast<Index>(std::sqrt(size)) / (2 * warp) * warp)};
}

bool pool_is_worthwhile(const Executor& executor, Index elements) {
  return executor.threads() > 1 && (!executor.launcher().pacer.enabled ||
                                    (elements >= 16 * executor.launcher().chunk &&
                                     !executor.launcher().pacer.is_resting(Pacer::Clock::now())));
}

}  // namespace throng::detail
