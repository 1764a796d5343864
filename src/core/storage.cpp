#include <throng/core/storage.hpp>

#include <throng/core/detail/gpu_results.hpp>
#include <throng/core/error.hpp>

#include <fmt/format.h>
#include <sys/resource.h>

#include <algorithm>

#include "page_guard.hpp"
#include "system/cgroups.hpp"
#include "system/system.hpp"

namespace throng::detail {
namespace {

using Gpu = std::optional<GpuSpace>;

std::string gigabytes(std::size_t bytes) {
  return fmt::format("{:.2f} GB", static_cast<double>(bytes) / 1e9);
}

template <class Space>
Storage::Block allocate_view(const std::string& label, std::size_t bytes) {
  auto view = std::make_shared<Kokkos::View<char*, Space>>(
      Kokkos::view_alloc(Kokkos::WithoutInitializing, label), bytes);
  return {view, view->data(), bytes};
}

/// Pages of its own, full of rubbish and closed to the host.
Storage::Block allocate_guarded(const std::string& label, std::size_t bytes) {
  const std::size_t span = whole_pages(bytes);
  const Storage::Block outer = allocate_view<Kokkos::HostSpace>(label, span + whole_pages(1));
  const auto address = reinterpret_cast<std::uintptr_t>(outer.data);
  char* data = static_cast<char*>(outer.data) + (whole_pages(address) - address);
  std::fill_n(data, span, static_cast<char>(0xCD));
  guard_pages(data, span);
  const auto reopen = [outer, span](void* pages) { unguard_pages(pages, span); };
  return {std::shared_ptr<void>(data, reopen), data, bytes};
}

Storage::Block allocate_on_host(const Executor& executor, const std::string& label,
                                std::size_t bytes) {
  constexpr std::size_t large = std::size_t{4} << 20;
  if (bytes >= large) {
    // Linux grants memory that it does not have, and kills whoever touches it.
    const std::size_t needed = allocated_bytes(executor) + bytes;
    if (const std::size_t limit = host_memory_limit(); needed > limit) {
      throw OutOfMemory(
          fmt::format("not enough memory for {}: the run needs at least {}, and "
                      "this machine can give {}",
                      label, gigabytes(needed), gigabytes(limit)));
    }
  }
  if (executor.memory().guarded) return allocate_guarded(label, bytes);
  Storage::Block block = allocate_view<Kokkos::HostSpace>(label, bytes);
  if (bytes >= large) {
    // Agents land anywhere, and with small pages most such accesses also miss the TLB.
    const auto address = reinterpret_cast<std::uintptr_t>(block.data);
    const std::size_t skip = whole_pages(address) - address;
    os::prefer_huge_pages(static_cast<char*>(block.data) + skip, bytes - skip);
  }
  return block;
}

Storage::Block allocate(const Executor& executor, const Gpu& gpu, const std::string& label,
                        std::size_t bytes) {
  if (bytes == 0) return {};
  try {
    if (gpu && !std::is_same_v<GpuSpace::memory_space, Kokkos::HostSpace>) {
      return allocate_view<GpuSpace::memory_space>(label, bytes);
    }
    return allocate_on_host(executor, label, bytes);
  } catch (const OutOfMemory&) {
    throw;
  } catch (const std::exception&) {
    throw OutOfMemory(fmt::format("not enough memory for {}: it needs {} on top of the {} in use",
                                  label, gigabytes(bytes), gigabytes(allocated_bytes(executor))));
  }
}

template <class To, class From>
void deep_copy(const GpuSpace& gpu, void* to, const void* from, std::size_t bytes) {
  using Unmanaged = Kokkos::MemoryTraits<Kokkos::Unmanaged>;
  Kokkos::deep_copy(
      gpu, Kokkos::View<char*, To, Unmanaged>(static_cast<char*>(to), bytes),
      Kokkos::View<const char*, From, Unmanaged>(static_cast<const char*>(from), bytes));
  gpu.fence();
}

void copy(const Gpu& to_gpu, void* to, const Gpu& from_gpu, const void* from, std::size_t bytes) {
  using Device = GpuSpace::memory_space;
  if (bytes == 0) return;
  if constexpr (has_gpu) {
    if (to_gpu && from_gpu) return deep_copy<Device, Device>(*to_gpu, to, from, bytes);
    if (to_gpu) return deep_copy<Device, Kokkos::HostSpace>(*to_gpu, to, from, bytes);
    if (from_gpu) return deep_copy<Kokkos::HostSpace, Device>(*from_gpu, to, from, bytes);
  }
  std::memcpy(to, from, bytes);
}

void open_or_throw(void* pages, std::size_t bytes) {
  if (!allow_pages(pages, bytes, true))
    throw OutOfMemory("not enough memory to open the pages that THRONG_CHECK=mirrors has closed");
}

/// A new block, in the memory of `gpu`, that starts with the first `keep` bytes of `old`.
Storage::Block clone(const Executor& executor, const Gpu& gpu, const std::string& label,
                     const Storage::Block& old, std::size_t bytes, std::size_t keep) {
  Storage::Block block = allocate(executor, gpu, label, bytes);
  const bool guarded = executor.memory().guarded && keep > 0;
  const MemoryAccess access(executor);
  if (guarded) open_or_throw(block.data, keep);
  copy(gpu, block.data, executor.launcher().gpu, old.data, keep);
  if (guarded) allow_pages(block.data, keep, false);
  return block;
}

}  // namespace

Storage::Storage(Executor executor, std::string label)
    : executor_(std::move(executor)), label_(std::move(label)) {
  executor_.memory().storages.push_back(this);
}

Storage::~Storage() { std::erase(executor_.memory().storages, this); }

void Storage::reallocate(std::size_t bytes, std::size_t keep) {
  block_ = clone(executor_, executor_.launcher().gpu, label_, block_, bytes, keep);
}

void Storage::clear([[maybe_unused]] std::size_t bytes) {
  if constexpr (has_gpu) {
    const MemoryAccess access(executor_);
    using Bytes =
        Kokkos::View<char*, GpuSpace::memory_space, Kokkos::MemoryTraits<Kokkos::Unmanaged>>;
    Kokkos::deep_copy(*executor_.launcher().gpu, Bytes(static_cast<char*>(data()), bytes), 0);
  }
}

void Storage::read(std::size_t offset, void* to, std::size_t bytes) const {
  if (executor_.launcher().results) executor_.launcher().results->settle();
  const MemoryAccess access(executor_);
  copy({}, to, executor_.launcher().gpu, static_cast<const char*>(data()) + offset, bytes);
}

void Storage::write(std::size_t offset, const void* from, std::size_t bytes) {
  const MemoryAccess access(executor_);
  copy(executor_.launcher().gpu, static_cast<char*>(data()) + offset, {}, from, bytes);
}

void Storage::migrate(const Executor& executor, const Gpu& gpu) {
  if (gpu.has_value() != executor.launcher().gpu.has_value()) {
    std::vector<Block> moved;
    moved.reserve(executor.memory().storages.size());
    for (const Storage* each : executor.memory().storages) {
      moved.push_back(
          clone(executor, gpu, each->label_, each->block_, each->bytes(), each->bytes()));
    }
    for (std::size_t i = 0; i < moved.size(); ++i)
      executor.memory().storages[i]->block_ = std::move(moved[i]);
  }
  executor.launcher().gpu = gpu;
}

void MemoryAccess::allow(bool allowed) const {
  if (allow_all_pages(allowed)) return;
  for (const Storage* storage : memory_.storages) {
    if (allowed) {
      open_or_throw(storage->data(), storage->bytes());
    } else {
      allow_pages(storage->data(), storage->bytes(), false);
    }
  }
}

void return_free_memory() { os::trim_heap(); }

std::size_t host_memory_limit() {
  rlimit address_space{RLIM_INFINITY, RLIM_INFINITY};
  getrlimit(RLIMIT_AS, &address_space);
  return std::min<std::size_t>({memory_quota().value_or(SIZE_MAX),
                                os::obtainable_memory().value_or(SIZE_MAX),
                                address_space.rlim_cur});
}

std::size_t allocated_bytes(const Executor& executor) {
  std::size_t bytes = 0;
  for (const Storage* storage : executor.memory().storages) bytes += storage->bytes();
  return bytes;
}

}  // namespace throng::detail
