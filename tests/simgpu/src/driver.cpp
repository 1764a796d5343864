// The stand-in for libcuda.so.1: the few calls that Kokkos makes. A runtime that was linked
// statically looks here first, and is turned away.
#include <unistd.h>

#include <cstdio>

namespace {

char the_context;

int refuse() {
  std::fputs("simgpu: error: the program uses the driver itself: link it with -cudart shared\n",
             stderr);
  _exit(70);
}

}  // namespace

extern "C" {
int cudaGetDevice(int* device);

int cuStreamGetCtx(void* /*stream*/, void** context) {
  *context = &the_context;
  return 0;
}
int cuCtxPushCurrent_v2(const void* context) {
  constexpr int invalid_context = 201;
  return context == &the_context ? 0 : invalid_context;
}
int cuCtxGetDevice(int* device) { return cudaGetDevice(device); }

int cuInit() { return refuse(); }
int cuDriverGetVersion() { return refuse(); }
int cuGetProcAddress() { return refuse(); }
int cuGetProcAddress_v2() { return refuse(); }
}
