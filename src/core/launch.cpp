#include <throng/core/launch.hpp>

#include <throng/core/hash.hpp>

#include <numeric>

namespace throng::detail {
namespace {

struct Worker {
  std::atomic<std::int64_t>* taken;
  ItemOrder order;
  int workers;
  const void* body;
  void (*call)(const void*, WorkQueue&);

  void operator()(int /*worker*/) const {
    WorkQueue queue(*taken, order, workers);
    call(body, queue);
  }
};

template <class Space>
void launch(const char* label, const Worker& worker) {
  // Kokkos wants a std::string; reusing one keeps the heap out of a steady step.
  thread_local std::string name;
  name = label;
  const Space space;
  Kokkos::parallel_for(name, Kokkos::RangePolicy<Space>(space, 0, worker.workers).set_chunk_size(1),
                       worker);
  space.fence();
}

}  // namespace

ItemOrder::ItemOrder(const Place& place, Index items) : count(items) {
  if (!place.shuffle || items < 2) return;
  thread_local std::uint32_t launches = 0;
  start = mix(++launches) % items;
  stride = 2 + mix(~launches) % items;
  while (std::gcd(stride, std::int64_t{items}) != 1) ++stride;
}

void run_workers(const Place& place, const char* label, Index items, const void* worker,
                 void (*call)(const void*, WorkQueue&)) {
  std::atomic<std::int64_t> taken = 0;
  const Worker each{&taken, {place, items}, min(place.threads, items), worker, call};
#ifdef KOKKOS_ENABLE_SERIAL
  // Waking the other threads would cost a small kernel more than it takes.
  if (each.workers == 1) return launch<Kokkos::Serial>(label, each);
#endif
  launch<Kokkos::DefaultHostExecutionSpace>(label, each);
}

}  // namespace throng::detail
