// The runtime's calls for registering device code and launching kernels.
#include <cfenv>
#include <cstring>
#include <optional>

#include "runtime.hpp"
#include "warp.hpp"

namespace simgpu {
namespace {

/// A translation unit. Nothing is read until it is used.
struct Unit {
  const void* wrapper;
  std::optional<Module> loaded;

  Module& module() { return loaded ? *loaded : loaded.emplace(wrapper); }
};

struct Registered {
  Unit* unit;
  std::string name;
  std::optional<Kernel> kernel;
};

/// Kernels and variables, by the address that the host knows them by.
std::unordered_map<const void*, Registered>& registry() {
  static auto& all = *new std::unordered_map<const void*, Registered>;
  return all;
}

Registered& registered(const void* symbol) {
  const auto found = registry().find(symbol);
  if (found == registry().end()) fail(format("%p is no kernel and no device variable", symbol));
  return found->second;
}

void add_to_registry(void** handle, const void* symbol, const char* name) {
  const auto lock = lock_runtime();
  registry().try_emplace(symbol, Registered{reinterpret_cast<Unit*>(handle), name, {}});
}

Kernel& find_kernel(const void* symbol) {
  Registered& entry = registered(symbol);
  if (entry.kernel) return *entry.kernel;
  Module& module = entry.unit->module();
  const auto found = module.functions.find(entry.name);
  if (found == module.functions.end() || !found->second.body) {
    fail("the device code has no kernel " + short_name(entry.name) + "\n  (" + entry.name + ")");
  }
  return entry.kernel.emplace(decode_kernel(module, found->second));
}

/// A GPU would return an error that few programs look at, and skip the kernel.
void check_limits(const Launch& launch, u64 dynamic_shared_bytes) {
  const Kernel& kernel = launch.kernel;
  const auto check = [&](const std::string& what, u64 value, u64 least, u64 most) {
    if (value >= least && value <= most) return;
    fail(format("invalid launch: %s is %lu, outside %lu to %lu\n  in kernel %s", what.c_str(),
                value, least, most, kernel.name.c_str()));
  };
  for (u32 axis = 0; axis < 3; ++axis) {
    check(format("gridDim.%c", 'x' + axis), launch.grid[axis], 1, limits::grid[axis]);
    check(format("blockDim.%c", 'x' + axis), launch.block[axis], 1, limits::block[axis]);
  }
  check("threads a block", launch.threads_per_block(), 1, kernel.max_threads);
  check("static shared memory", kernel.static_shared_bytes, 0, limits::shared_bytes);
  check("dynamic shared memory", dynamic_shared_bytes, 0, kernel.max_dynamic_shared_bytes);
  check("the size of the parameters", kernel.parameter_bytes, 0, limits::parameter_bytes);
}

struct Configuration {
  dim3 grid, block;
  size_t shared_bytes;
  cudaStream_t stream;
};
constexpr int max_nesting = 16;  // a launch among the arguments of a launch
thread_local Configuration configurations[max_nesting];
thread_local int nesting = 0;

[[gnu::destructor]] void at_exit() {
  if (!registry().empty()) report_stats();
}

}  // namespace

Extent find_variable(const void* symbol) {
  Registered& entry = registered(symbol);
  const auto& variables = entry.unit->module().variables;
  const auto found = variables.find(entry.name);
  if (found == variables.end()) fail("the device code has no variable " + short_name(entry.name));
  return {found->second.address, found->second.declaration.bytes};
}

}  // namespace simgpu

using namespace simgpu;

extern "C" {

void** __cudaRegisterFatBinary(void* wrapper) {
  return reinterpret_cast<void**>(new Unit{wrapper});
}
void __cudaRegisterFatBinaryEnd(void**) {}
void __cudaUnregisterFatBinary(void**) {}  // static destructors may still launch kernels
char __cudaInitModule(void**) { return 1; }

void __cudaRegisterFunction(void** handle, const char* symbol, char*, const char* name, int, uint3*,
                            uint3*, dim3*, dim3*, int*) {
  add_to_registry(handle, symbol, name);
}

void __cudaRegisterVar(void** handle, char* symbol, char*, const char* name, int, size_t, int,
                       int) {
  add_to_registry(handle, symbol, name);
}

unsigned __cudaPushCallConfiguration(dim3 grid, dim3 block, size_t bytes, cudaStream_t stream) {
  if (nesting == max_nesting) fail("launches are nested too deeply");
  configurations[nesting++] = {grid, block, bytes, stream};
  return 0;
}

cudaError_t __cudaPopCallConfiguration(dim3* grid, dim3* block, size_t* bytes, void* stream) {
  if (nesting == 0) fail("a kernel was called without a configuration");
  const Configuration& top = configurations[--nesting];
  *grid = top.grid;
  *block = top.block;
  *bytes = top.shared_bytes;
  *static_cast<cudaStream_t*>(stream) = top.stream;
  return cudaSuccess;
}

cudaError_t cudaLaunchKernel(const void* symbol, dim3 grid, dim3 block, void** arguments,
                             size_t shared_bytes, cudaStream_t stream) {
  const auto lock = lock_runtime();
  check_stream(stream);
  std::fenv_t host_environment;  // the host's rounding and flushing must not reach the kernel
  std::fegetenv(&host_environment);
  std::fesetenv(FE_DFL_ENV);
  const Kernel& kernel = find_kernel(symbol);
  Launch launch{kernel, {grid.x, grid.y, grid.z}, {block.x, block.y, block.z}, u32(shared_bytes)};
  check_limits(launch, shared_bytes);
  launch.parameters.resize(kernel.parameter_bytes);
  for (const Slot slot : kernel.routines[0].parameters) {
    std::memcpy(launch.parameters.data() + slot.offset, *arguments++, slot.bytes);
  }
  ++kernel.counts->launches;
  note_queued_work();
  run(launch);
  std::fesetenv(&host_environment);
  return cudaSuccess;
}

cudaError_t __cudaGetKernel(cudaKernel_t* handle, const void* symbol) {
  *handle = static_cast<cudaKernel_t>(const_cast<void*>(symbol));
  return cudaSuccess;
}

cudaError_t __cudaLaunchKernel(cudaKernel_t handle, dim3 grid, dim3 block, void** arguments,
                               size_t shared_bytes, cudaStream_t stream) {
  return cudaLaunchKernel(handle, grid, block, arguments, shared_bytes, stream);
}

cudaError_t cudaFuncGetAttributes(cudaFuncAttributes* attributes, const void* symbol) {
  const auto lock = lock_runtime();
  const Kernel& kernel = find_kernel(symbol);
  *attributes = {};
  attributes->sharedSizeBytes = kernel.static_shared_bytes;
  attributes->localSizeBytes = kernel.routines[0].frame_bytes;
  attributes->maxThreadsPerBlock = kernel.max_threads;
  attributes->numRegs = kernel.registers;
  attributes->ptxVersion = attributes->binaryVersion = 80;
  attributes->maxDynamicSharedSizeBytes = kernel.max_dynamic_shared_bytes;
  attributes->preferredShmemCarveout = cudaSharedmemCarveoutDefault;
  return cudaSuccess;
}

cudaError_t cudaOccupancyMaxActiveBlocksPerMultiprocessorWithFlags(int* blocks, const void* symbol,
                                                                   int threads, size_t bytes,
                                                                   unsigned) {
  const auto lock = lock_runtime();
  if (threads < 1) return remember(cudaErrorInvalidValue);
  *blocks = resident_blocks(find_kernel(symbol), threads, bytes);
  return cudaSuccess;
}

cudaError_t cudaFuncSetAttribute(const void* symbol, cudaFuncAttribute attribute, int value) {
  const auto lock = lock_runtime();
  Kernel& kernel = find_kernel(symbol);
  if (attribute == cudaFuncAttributePreferredSharedMemoryCarveout) {  // a hint about the cache
    return remember(value >= -1 && value <= 100 ? cudaSuccess : cudaErrorInvalidValue);
  }
  if (attribute != cudaFuncAttributeMaxDynamicSharedMemorySize) {
    fail(format("unsupported attribute %d in cudaFuncSetAttribute", attribute));
  }
  if (value < 0 || value + kernel.static_shared_bytes > limits::shared_bytes_on_request) {
    return remember(cudaErrorInvalidValue);
  }
  kernel.max_dynamic_shared_bytes = value;
  return cudaSuccess;
}

}  // extern "C"
