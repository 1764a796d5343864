// The runtime's calls about the device, errors, streams and events.

#include <algorithm>
#include <cstring>
#include <fstream>
#include <set>
#include <utility>

#include "runtime.hpp"
#include "stats.hpp"

using namespace simgpu;

namespace {

thread_local cudaError_t last_error = cudaSuccess;
bool work_is_queued = false;
thread_local int current_device = 0;

/// The streams or the events that exist. They have no state, as all work is done at once.
template <class Handle>
class Handles {
 public:
  static cudaError_t create(Handle* out) {
    const auto lock = lock_runtime();
    static u64 next = 0x1000;
    live().insert(*out = reinterpret_cast<Handle>(next += 16));
    return cudaSuccess;
  }
  static void check(Handle handle) {
    const auto lock = lock_runtime();
    if (live().contains(handle)) return;
    fail(format("%p is no stream or event, or was destroyed", static_cast<void*>(handle)));
  }
  static cudaError_t destroy(Handle handle) {
    const auto lock = lock_runtime();
    check(handle);
    live().erase(handle);
    return cudaSuccess;
  }

 private:
  static std::set<Handle>& live() {
    static auto& all = *new std::set<Handle>;
    return all;
  }
};
using Streams = Handles<cudaStream_t>;
using Events = Handles<cudaEvent_t>;

cudaError_t check_device(int device) {
  return remember(device >= 0 && device < settings().devices ? cudaSuccess
                                                             : cudaErrorInvalidDevice);
}

/// All devices are one, but a test can see which a process has opened.
void log_device() {
  static bool logged = false;
  if (std::exchange(logged, true) || settings().device_log.empty()) return;
  std::ofstream(settings().device_log, std::ios::app) << current_device << '\n';
}

/// The name and the description of each error that is ever returned.
std::pair<const char*, const char*> words_for(cudaError_t error) {
  switch (error) {
    case cudaSuccess: return {"cudaSuccess", "no error"};
    case cudaErrorInvalidValue: return {"cudaErrorInvalidValue", "invalid argument"};
    case cudaErrorMemoryAllocation: return {"cudaErrorMemoryAllocation", "out of memory"};
    case cudaErrorInvalidDevice: return {"cudaErrorInvalidDevice", "invalid device ordinal"};
    default: return {"unrecognized error code", "unrecognized error code"};
  }
}

}  // namespace

namespace simgpu {

std::unique_lock<std::recursive_mutex> lock_runtime() {
  static auto& mutex = *new std::recursive_mutex;
  return std::unique_lock(mutex);
}

cudaError_t remember(cudaError_t error) { return error ? last_error = error : error; }

void note_queued_work() { work_is_queued = true; }

void note_synchronisation() {
  const auto lock = lock_runtime();
  ++run_counts().synchronisations;
  run_counts().waits += std::exchange(work_is_queued, false);
}

void check_stream(cudaStream_t stream) {
  if (stream && stream != cudaStreamLegacy && stream != cudaStreamPerThread) Streams::check(stream);
}

}  // namespace simgpu

extern "C" {

cudaError_t cudaGetLastError() { return std::exchange(last_error, cudaSuccess); }
cudaError_t cudaPeekAtLastError() { return last_error; }
const char* cudaGetErrorName(cudaError_t error) { return words_for(error).first; }
const char* cudaGetErrorString(cudaError_t error) { return words_for(error).second; }

cudaError_t cudaGetDeviceCount(int* count) {
  *count = settings().devices;
  return cudaSuccess;
}

cudaError_t cudaGetDevice(int* device) {
  *device = current_device;
  return cudaSuccess;
}

cudaError_t cudaSetDevice(int device) {
  if (const cudaError_t error = check_device(device)) return error;
  current_device = device;
  return cudaSuccess;
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* p, int device) {
  *p = {};
  std::strcpy(p->name, "simgpu sm_80");
  p->major = settings().capability / 10;
  p->minor = settings().capability % 10;
  p->warpSize = 32;
  p->multiProcessorCount = settings().multiprocessors;
  p->totalGlobalMem = limits::memory_bytes;
  p->totalConstMem = 65536;
  p->l2CacheSize = 40 << 20;
  p->maxThreadsPerBlock = limits::threads_per_block;
  p->maxThreadsPerMultiProcessor = limits::threads_per_multiprocessor;
  p->maxBlocksPerMultiProcessor = limits::blocks_per_multiprocessor;
  std::ranges::copy(limits::block, p->maxThreadsDim);
  std::ranges::copy(limits::grid, p->maxGridSize);
  p->regsPerBlock = p->regsPerMultiprocessor = limits::registers;
  p->sharedMemPerBlock = limits::shared_bytes;
  p->sharedMemPerBlockOptin = limits::shared_bytes_on_request;
  p->sharedMemPerMultiprocessor = limits::shared_bytes_per_multiprocessor;
  p->reservedSharedMemPerBlock = 1024;
  p->unifiedAddressing = p->canMapHostMemory = p->managedMemory = p->concurrentManagedAccess = 1;
  return check_device(device);
}

cudaError_t cudaDeviceGetAttribute(int* value, cudaDeviceAttr attribute, int device) {
  cudaDeviceProp p;
  const cudaError_t error = cudaGetDeviceProperties(&p, device);
  switch (attribute) {
    case cudaDevAttrComputeCapabilityMajor: *value = p.major; break;
    case cudaDevAttrComputeCapabilityMinor: *value = p.minor; break;
    case cudaDevAttrWarpSize: *value = p.warpSize; break;
    case cudaDevAttrMultiProcessorCount: *value = p.multiProcessorCount; break;
    case cudaDevAttrMaxThreadsPerBlock: *value = p.maxThreadsPerBlock; break;
    case cudaDevAttrMaxThreadsPerMultiProcessor: *value = p.maxThreadsPerMultiProcessor; break;
    case cudaDevAttrMaxGridDimX: *value = p.maxGridSize[0]; break;
    case cudaDevAttrMaxSharedMemoryPerBlock: *value = p.sharedMemPerBlock; break;
    case cudaDevAttrMaxSharedMemoryPerBlockOptin: *value = p.sharedMemPerBlockOptin; break;
    case cudaDevAttrConcurrentManagedAccess: *value = p.concurrentManagedAccess; break;
    case cudaDevAttrPageableMemoryAccess: *value = p.pageableMemoryAccess; break;
    default: fail(format("unsupported attribute %d in cudaDeviceGetAttribute", attribute));
  }
  return error;
}

cudaError_t cudaDeviceSynchronize() {
  note_synchronisation();
  return cudaSuccess;
}

cudaError_t cudaStreamCreate(cudaStream_t* out) {
  log_device();
  return Streams::create(out);
}
cudaError_t cudaStreamCreateWithFlags(cudaStream_t* out, unsigned) { return cudaStreamCreate(out); }
cudaError_t cudaStreamDestroy(cudaStream_t stream) { return Streams::destroy(stream); }

cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
  check_stream(stream);
  return cudaDeviceSynchronize();
}

cudaError_t cudaEventCreate(cudaEvent_t* out) { return Events::create(out); }
cudaError_t cudaEventCreateWithFlags(cudaEvent_t* out, unsigned) { return Events::create(out); }
cudaError_t cudaEventDestroy(cudaEvent_t event) { return Events::destroy(event); }

cudaError_t cudaEventRecord(cudaEvent_t event, cudaStream_t stream) {
  Events::check(event);
  check_stream(stream);
  return cudaSuccess;
}

cudaError_t cudaStreamWaitEvent(cudaStream_t stream, cudaEvent_t event, unsigned) {
  return cudaEventRecord(event, stream);
}

cudaError_t cudaEventSynchronize(cudaEvent_t event) {
  Events::check(event);
  return cudaDeviceSynchronize();
}

}  // extern "C"
