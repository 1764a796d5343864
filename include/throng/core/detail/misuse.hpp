// Errors that arise deep inside a rule, in any kernel. The kernel goes on, and the host then
// throws.
#pragma once

#include <throng/core/types.hpp>

namespace throng::detail {

/// Each has a bit in a set, so that the message does not depend on who was first.
enum class Misuse {
  full_list,
  list_length,
  list_index,
  exponential,
  lognormal,
  gamma,
  beta,
  poisson,
  binomial,
  weights,
  sample,
  shape
};

/// Those of a CPU thread's present kernel. With a type of its own, no other store can alias it.
enum class MisuseSet : std::uint32_t {};
extern __thread MisuseSet misuses_of_thread;

/// Throws Error unless the set is empty. `pass` is null outside a kernel.
void blame_misuses(MisuseSet set, const char* pass);

/// Adds to the set of the thread's kernel, or throws if it is in none.
__attribute__((cold)) void note_misuse_on_cpu(MisuseSet set);

/// Where a kernel on a GPU reports. The first word is its Gate's, the second gets the label of the
/// first kernel that has erred, and the third that one's set. One instruction stores the struct.
struct alignas(16) MisuseReport {
  unsigned long long* words;
  const char* label;

  THRONG_FUNCTION void post(MisuseSet set) const {
    const auto own = static_cast<unsigned long long>(reinterpret_cast<std::uintptr_t>(label));
    const unsigned long long first = Kokkos::atomic_compare_exchange(words + 1, 0ULL, own);
    if (first == 0 || first == own)
      Kokkos::atomic_fetch_or(words + 2, static_cast<unsigned long long>(set));
  }
};

/// That of the present kernel on a GPU, which a function can reach without being given it.
#if defined(__CUDA_ARCH__) || defined(__HIP_DEVICE_COMPILE__)
__device__ __forceinline__ MisuseReport& misuse_report() {
  __shared__ MisuseReport of_block;
  return of_block;
}
#else
MisuseReport& misuse_report();
#endif

/// Whether any function of the program can report one. If not, no host waits for a GPU to see.
bool& misuse_is_possible();

/// Compiling a use of `noted` is what sets that, before main() begins.
template <class User>
struct MayMisuse {
  static inline const bool noted = (misuse_is_possible() = true);
};

/// `User` depends on the caller's template parameters, so that only real uses count.
template <class User>
THRONG_FUNCTION void note_misuse(Misuse what) {
  [[maybe_unused]] const auto set = static_cast<MisuseSet>(1U << static_cast<int>(what));
#if defined(__CUDA_ARCH__) || defined(__HIP_DEVICE_COMPILE__)
  misuse_report().post(set);
#elif defined(THRONG_DETAIL_DEVICE_PASS)
  Kokkos::abort("a rule misused a list, a shape or a distribution; run it on a CPU for the cause");
#else
  if constexpr (has_gpu) static_cast<void>(&MayMisuse<User>::noted);
  note_misuse_on_cpu(set);
#endif
}

/// Notes misuses without a branch, so that loops vectorise. It is for use inside a kernel. g++
/// gives up on a conditional store to the thread's set, so a pass with a result takes `held` into
/// that.
struct MisuseNotes {
  std::uint32_t is_held = 0, held = 0;

  template <class User>
  THRONG_FUNCTION void note_if(bool is_so, Misuse what) {
#if defined(THRONG_DETAIL_DEVICE_PASS) || defined(THRONG_EMULATE_GPU) || \
    defined(KOKKOS_ENABLE_DEBUG_BOUNDS_CHECK)
    if (is_so) note_misuse<User>(what);
#else
    if constexpr (has_gpu) static_cast<void>(&MayMisuse<User>::noted);
    held |= is_so ? 1U << static_cast<int>(what) : 0U;
    if (is_held == 0)
      misuses_of_thread =
          static_cast<MisuseSet>(static_cast<std::uint32_t>(misuses_of_thread) | held);
#endif
  }
};

}  // namespace throng::detail
