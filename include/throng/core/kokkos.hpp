// All that differs between Kokkos versions, compilers and GPU vendors.
#pragma once

// Older nvcc cannot read these parts of <immintrin.h> in g++ 12.4 and 13. No kernel uses them.
#if defined(__NVCC__) && __CUDACC_VER_MAJOR__ == 12
#if __GNUC__ == 12 && __CUDACC_VER_MINOR__ < 8
#define _AVX512BF16INTRIN_H_INCLUDED
#define _AVX512BF16VLINTRIN_H_INCLUDED
#endif
#if __CUDACC_VER_MINOR__ < 6
#define _AMXTILEINTRIN_H_INCLUDED
#endif
#endif

#include <Kokkos_Core.hpp>

#include <cstdint>
#include <cstring>
#include <type_traits>

/// Marks a function that kernels call. It is inlined into them, so that loops over it vectorise.
#if defined(__CUDACC__) || defined(__HIPCC__)
#define THRONG_FUNCTION __host__ __device__ __forceinline__
#elif defined(__clang__)
#define THRONG_FUNCTION __attribute__((always_inline)) inline
#else
#define THRONG_FUNCTION inline  // g++ flattens each kernel instead
#endif

// For a part of a kernel that only CPUs run. clang flattens only one level of calls.
#ifdef __clang__
#define THRONG_DETAIL_INLINED __attribute__((always_inline)) inline
#else
#define THRONG_DETAIL_INLINED inline
#endif

// After the parameters of a lambda that may be too large for clang to inline by itself.
#if defined(__clang__) && !defined(__NVCC__)
#define THRONG_DETAIL_INLINED_LAMBDA __attribute__((always_inline))
#else
#define THRONG_DETAIL_INLINED_LAMBDA
#endif

// On x86, two floats are passed as one short vector and two ints as one long number, and clang
// vectorises badly or not at all where those survive. The first macro makes a struct too large to
// be passed so, and the second has a function pass floats one by one.
#if defined(__clang__) && defined(__x86_64__) && !defined(__CUDACC__) && !defined(__HIPCC__) && \
    !defined(SYCL_LANGUAGE_VERSION)
#define THRONG_DETAIL_IN_MEMORY alignas(32)
#define THRONG_DETAIL_BY_NUMBERS __attribute__((swiftcall))
#else
#define THRONG_DETAIL_IN_MEMORY
#define THRONG_DETAIL_BY_NUMBERS
#endif

// Inlines all that a function calls. With a sanitizer's checks in it, that takes g++ many minutes.
#ifdef __SANITIZE_ADDRESS__
#define THRONG_DETAIL_FLAT __attribute__((noinline))
#else
#define THRONG_DETAIL_FLAT __attribute__((noinline, flatten))
#endif

// A GPU's compiler reads each source twice. The host's pass is as in a build without a GPU.
#if defined(__CUDA_ARCH__) || defined(__HIP_DEVICE_COMPILE__) || defined(__SYCL_DEVICE_ONLY__)
#define THRONG_DETAIL_DEVICE_PASS
#endif

// Keeps a large function template out of its callers on a CPU, where it is then compiled only once.
#ifdef THRONG_DETAIL_DEVICE_PASS
#define THRONG_DETAIL_OUTLINED KOKKOS_FORCEINLINE_FUNCTION
#else
#define THRONG_DETAIL_OUTLINED THRONG_DETAIL_FLAT KOKKOS_FUNCTION
#endif

// For a function with a loop, whose result may go unused. g++ drops a call, and clang a loop.
#if defined(__clang__) || defined(THRONG_DETAIL_DEVICE_PASS)
#define THRONG_DETAIL_DROPPABLE THRONG_FUNCTION
#else
#define THRONG_DETAIL_DROPPABLE __attribute__((pure)) THRONG_DETAIL_OUTLINED
#endif

// Unrolls the next loop on a GPU, where an array with a variable index leaves the registers.
#ifdef THRONG_DETAIL_DEVICE_PASS
#define THRONG_DETAIL_UNROLL _Pragma("unroll")
#else
#define THRONG_DETAIL_UNROLL
#endif

// nvcc passes g++'s pragmas on, but warns that it does not know them.
#ifdef __NVCC__
#pragma nv_diag_suppress 1675
#endif

// THRONG_VECTORISE promises that the iterations of the next loop are independent. It is not
// `omp simd`, which turns every struct in the loop into an array that g++ cannot vectorise.
#ifdef THRONG_DETAIL_DEVICE_PASS
#define THRONG_VECTORISE
#elif defined(__clang__)
#define THRONG_VECTORISE _Pragma("clang loop vectorize(assume_safety) unroll(disable)")
#pragma clang diagnostic ignored "-Wpass-failed"
#else
#define THRONG_VECTORISE _Pragma("GCC ivdep") _Pragma("GCC unroll 1")
#endif

// The same for a loop whose body is a single call, which has no structs of its own to lose. Only
// under `omp simd` does g++ turn long chains of `if` and `else` into masks. An exception that left
// such a loop would end the program, so the call stands in THRONG_DETAIL_CALL, which keeps it.
#if defined(_OPENMP) && !defined(__clang__) && !defined(THRONG_DETAIL_DEVICE_PASS) && \
    !defined(KOKKOS_ENABLE_DEBUG_BOUNDS_CHECK)
#define THRONG_DETAIL_VECTORISE_CALL _Pragma("omp simd")
#define THRONG_DETAIL_CALL(...)         \
  try {                                 \
    __VA_ARGS__;                        \
  } catch (...) {                       \
    ::throng::detail::keep_exception(); \
  }
#else
#ifdef THRONG_DETAIL_DEVICE_PASS
// A GPU's thread usually has one element, and an unrolled loop would only add to its instructions.
#define THRONG_DETAIL_VECTORISE_CALL _Pragma("unroll 1")
#else
#define THRONG_DETAIL_VECTORISE_CALL THRONG_VECTORISE
#endif
#define THRONG_DETAIL_CALL(...) \
  { __VA_ARGS__; }
#endif

// The same for a loop over the lanes of one vector. clang must unroll what is left of it, or totals
// stay in memory.
#if defined(__clang__) && !defined(THRONG_DETAIL_DEVICE_PASS)
#define THRONG_DETAIL_VECTORISE_LANES _Pragma("clang loop vectorize(assume_safety) unroll_count(2)")
#else
#define THRONG_DETAIL_VECTORISE_LANES THRONG_DETAIL_VECTORISE_CALL
#endif

namespace throng {

/// What a kernel sees of an Array. It owns nothing and fits any memory space, so one kernel, and
/// one model, serves every back end.
template <class T>
using View = Kokkos::View<T*, Kokkos::LayoutRight, Kokkos::AnonymousSpace,
                          Kokkos::MemoryTraits<Kokkos::Unmanaged>>;

namespace detail {

/// With a layout, since older Kokkos checks a list of extents in a call of its own.
template <class T>
View<T> view_of(T* first, std::size_t size) {
  return View<T>(first, Kokkos::LayoutRight(size));
}

/// Keeps the exception that is being handled, for the launch to throw once this thread is done.
void keep_exception() noexcept;

using GpuSpace = Kokkos::DefaultExecutionSpace;

/// Whether the build has a back end for a device that a machine may lack. An emulated one is none.
inline constexpr bool has_device = !std::is_same_v<GpuSpace, Kokkos::DefaultHostExecutionSpace>;

#ifdef THRONG_EMULATE_GPU
inline constexpr bool has_gpu = true;
#else
inline constexpr bool has_gpu = has_device;
#endif

template <class To, class From>
THRONG_FUNCTION To bit_cast(const From& from) {
  static_assert(sizeof(To) == sizeof(From));
  To to;
  memcpy(static_cast<void*>(&to), &from, sizeof(To));
  return to;
}

/// Reads a word that other threads may be writing atomically. Before Kokkos 5.2, its own load and
/// store are loops of compare-and-swap.
template <class T>
THRONG_FUNCTION T atomic_load(const T* word) {
#if KOKKOS_VERSION < 50200
  return *static_cast<const volatile T*>(word);
#else
  return Kokkos::atomic_load(const_cast<T*>(word));
#endif
}

/// Writes one that other threads may be writing too.
template <class T>
THRONG_FUNCTION void atomic_store(T* word, T value) {
#if KOKKOS_VERSION < 50200
  *static_cast<volatile T*>(word) = value;
#else
  Kokkos::atomic_store(word, value);
#endif
}

THRONG_FUNCTION void prefetch([[maybe_unused]] const void* address) {
#ifndef THRONG_DETAIL_DEVICE_PASS
  __builtin_prefetch(address, 0, 2);
  __asm__ volatile("");  // or g++ may drop a function that does nothing else
#endif
}

/// Into the nearest cache.
THRONG_FUNCTION void prefetch_to_read([[maybe_unused]] const void* address) {
#ifndef THRONG_DETAIL_DEVICE_PASS
  __builtin_prefetch(address, 0, 3);
#endif
}

/// For an atomic, which cannot overlap its wait for memory with anything else.
THRONG_FUNCTION void prefetch_to_write([[maybe_unused]] const void* address) {
#ifndef THRONG_DETAIL_DEVICE_PASS
  __builtin_prefetch(address, 1, 3);
#endif
}

/// In an outer loop, stops g++ from fusing its iterations, which keeps the inner loop scalar.
THRONG_FUNCTION void keep_iterations_apart() {
#if !defined(THRONG_DETAIL_DEVICE_PASS) && !defined(__clang__)
  __asm__ volatile("");
#endif
}

/// What a branch in a vectorised loop reads. NEON and SSE cannot load under a mask, so there it is
/// a copy that is made before the branch.
template <class T>
#if defined(__AVX__) || defined(THRONG_DETAIL_DEVICE_PASS)
using Preloaded = const T&;
#else
using Preloaded =
    std::conditional_t<std::is_trivially_copyable_v<T> && sizeof(T) <= 128, const T, const T&>;
#endif

/// Gives a functor the `join` and `init` that parallel_reduce wants, from `Value::join`.
template <class Value>
struct Joining {
  using value_type = Value;
  KOKKOS_INLINE_FUNCTION void init(Value& value) const { value = Value{}; }
#if KOKKOS_VERSION < 30700
  KOKKOS_INLINE_FUNCTION void join(volatile Value& into, const volatile Value& from) const {
    const_cast<Value&>(into).join(const_cast<const Value&>(from));
  }
#else
  KOKKOS_INLINE_FUNCTION void join(Value& into, const Value& from) const { into.join(from); }
#endif
};

}  // namespace detail
}  // namespace throng
