// The runtime's calls for allocating, copying and setting memory.
#include <cstring>

#include "memory.hpp"
#include "runtime.hpp"
#include "stats.hpp"

using namespace simgpu;

namespace {

u64 number(const void* pointer) { return reinterpret_cast<u64>(pointer); }

cudaError_t allocate(void** out, size_t bytes, MemoryKind kind) {
  const auto lock = lock_runtime();
  ++run_counts().allocations;
  *out = bytes ? reinterpret_cast<void*>(Memory::instance().allocate(bytes, kind)) : nullptr;
  return remember(*out || !bytes ? cudaSuccess : cudaErrorMemoryAllocation);
}

cudaError_t release(const char* call, void* pointer, bool pinned) {
  if (!pointer) return cudaSuccess;
  const auto lock = lock_runtime();
  Memory& memory = Memory::instance();
  const Allocation* a = memory.holder(number(pointer));
  if (!a || a->begin != number(pointer) || a->kind == MemoryKind::Variable ||
      pinned != (a->kind == MemoryKind::Pinned)) {
    fail(format("invalid %s of %p: %s", call, pointer, memory.describe(number(pointer)).c_str()));
  }
  memory.release(a->begin);
  return cudaSuccess;
}

/// One side of a copy, or the target of a memset.
struct Side {
  void* bytes;
  bool on_device = false, pageable = false;
};

Side check_side(const char* what, const void* pointer, size_t bytes, bool must_be_cuda_memory) {
  const Memory& memory = Memory::instance();
  const u64 address = number(pointer);
  if (address && !memory.owns(address) && !must_be_cuda_memory) {
    return {const_cast<void*>(pointer), false, true};
  }
  u8* const found = bytes <= limits::memory_bytes ? memory.find(address, bytes) : nullptr;
  if (!found) {
    fail(format("invalid %s of %zu bytes at %p: %s", what, bytes, pointer,
                memory.describe(address).c_str()));
  }
  return {found, memory.holder(address)->kind != MemoryKind::Pinned};
}

cudaError_t copy(void* to, const void* from, size_t bytes, cudaMemcpyKind kind, bool blocking) {
  if (bytes == 0) return cudaSuccess;
  const auto lock = lock_runtime();
  const bool within = kind == cudaMemcpyDeviceToDevice;
  const bool to_host = kind == cudaMemcpyDeviceToHost || kind == cudaMemcpyHostToHost;
  const bool from_host = kind == cudaMemcpyHostToDevice || kind == cudaMemcpyHostToHost;
  if ((to_host && Memory::instance().on_device(number(to))) ||
      (from_host && Memory::instance().on_device(number(from)))) {
    fail(format("the copy from %p to %p takes device memory for host memory", from, to));
  }
  const Side target =
      check_side("copy target", to, bytes, within || kind == cudaMemcpyHostToDevice);
  const Side source =
      check_side("copy source", from, bytes, within || kind == cudaMemcpyDeviceToHost);
  std::memmove(target.bytes, source.bytes, bytes);

  RunCounts& counts = run_counts();
  ++counts.copies;
  if (source.on_device && target.on_device) counts.bytes_within_device += bytes;
  if (source.on_device && !target.on_device) counts.bytes_to_host += bytes;
  if (!source.on_device && target.on_device) counts.bytes_to_device += bytes;
  note_queued_work();
  if (target.pageable || (blocking && !(source.on_device && target.on_device))) {
    note_synchronisation();
  }
  return cudaSuccess;
}

void* in_variable(const void* symbol, size_t offset, size_t bytes) {
  const auto lock = lock_runtime();
  const Extent variable = find_variable(symbol);
  if (offset > variable.bytes || bytes > variable.bytes - offset) {
    fail(format("invalid copy of %zu bytes at offset %zu of a variable of %lu bytes", bytes, offset,
                variable.bytes));
  }
  return reinterpret_cast<void*>(variable.address + offset);
}

}  // namespace

extern "C" {

cudaError_t cudaMalloc(void** out, size_t bytes) {
  return allocate(out, bytes, MemoryKind::Device);
}

cudaError_t cudaMallocAsync(void** out, size_t bytes, cudaStream_t stream) {
  check_stream(stream);
  return cudaMalloc(out, bytes);
}

cudaError_t cudaMallocManaged(void** out, size_t bytes, unsigned) {
  return allocate(out, bytes, MemoryKind::Managed);
}

cudaError_t cudaMallocHost(void** out, size_t bytes) {
  return allocate(out, bytes, MemoryKind::Pinned);
}

cudaError_t cudaHostAlloc(void** out, size_t bytes, unsigned) { return cudaMallocHost(out, bytes); }

cudaError_t cudaHostGetDevicePointer(void** out, void* pinned, unsigned) {
  const auto lock = lock_runtime();
  const Allocation* a = Memory::instance().holder(number(pinned));
  *out = pinned;
  return remember(a && a->kind == MemoryKind::Pinned ? cudaSuccess : cudaErrorInvalidValue);
}

cudaError_t cudaFree(void* pointer) {
  if (pointer) note_synchronisation();
  return release("cudaFree", pointer, false);
}

cudaError_t cudaFreeAsync(void* pointer, cudaStream_t stream) {
  check_stream(stream);
  return release("cudaFreeAsync", pointer, false);
}

cudaError_t cudaFreeHost(void* pointer) {
  if (pointer) note_synchronisation();
  return release("cudaFreeHost", pointer, true);
}

cudaError_t cudaMemcpy(void* to, const void* from, size_t bytes, cudaMemcpyKind kind) {
  return copy(to, from, bytes, kind, true);
}

cudaError_t cudaMemcpyAsync(void* to, const void* from, size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t stream) {
  check_stream(stream);
  return copy(to, from, bytes, kind, false);
}

cudaError_t cudaMemcpyToSymbol(const void* symbol, const void* from, size_t bytes, size_t offset,
                               cudaMemcpyKind kind) {
  return cudaMemcpy(in_variable(symbol, offset, bytes), from, bytes, kind);
}

cudaError_t cudaMemcpyToSymbolAsync(const void* symbol, const void* from, size_t bytes,
                                    size_t offset, cudaMemcpyKind kind, cudaStream_t stream) {
  return cudaMemcpyAsync(in_variable(symbol, offset, bytes), from, bytes, kind, stream);
}

cudaError_t cudaMemcpyFromSymbol(void* to, const void* symbol, size_t bytes, size_t offset,
                                 cudaMemcpyKind kind) {
  return cudaMemcpy(to, in_variable(symbol, offset, bytes), bytes, kind);
}

cudaError_t cudaGetSymbolAddress(void** out, const void* symbol) {
  *out = in_variable(symbol, 0, 0);
  return cudaSuccess;
}

cudaError_t cudaMemset(void* to, int value, size_t bytes) {
  if (bytes == 0) return cudaSuccess;
  const auto lock = lock_runtime();
  std::memset(check_side("memset", to, bytes, true).bytes, value, bytes);
  ++run_counts().memsets;
  run_counts().bytes_set += bytes;
  note_queued_work();
  return cudaSuccess;
}

cudaError_t cudaMemsetAsync(void* to, int value, size_t bytes, cudaStream_t stream) {
  check_stream(stream);
  return cudaMemset(to, value, bytes);
}

/// Managed memory has one home here, so there is nothing to move.
#if CUDART_VERSION < 13000
cudaError_t cudaMemPrefetchAsync(const void* pointer, size_t bytes, int, cudaStream_t stream) {
#else
cudaError_t cudaMemPrefetchAsync(const void* pointer, size_t bytes, cudaMemLocation, unsigned,
                                 cudaStream_t stream) {
#endif
  const auto lock = lock_runtime();
  check_stream(stream);
  if (bytes) check_side("prefetch", pointer, bytes, true);
  return cudaSuccess;
}

cudaError_t cudaMemGetInfo(size_t* available, size_t* total) {
  const auto lock = lock_runtime();
  *total = limits::memory_bytes;
  *available = *total - Memory::instance().bytes_in_use();
  return cudaSuccess;
}

cudaError_t cudaPointerGetAttributes(cudaPointerAttributes* attributes, const void* pointer) {
  const auto lock = lock_runtime();
  *attributes = {};
  attributes->device = cudaInvalidDeviceId;
  if (!Memory::instance().on_device(number(pointer))) {
    attributes->hostPointer = const_cast<void*>(pointer);
  }
  if (const Allocation* a = Memory::instance().holder(number(pointer))) {
    attributes->type = a->kind == MemoryKind::Pinned    ? cudaMemoryTypeHost
                       : a->kind == MemoryKind::Managed ? cudaMemoryTypeManaged
                                                        : cudaMemoryTypeDevice;
    attributes->device = 0;
    attributes->devicePointer = const_cast<void*>(pointer);
  }
  return cudaSuccess;
}

}  // extern "C"
