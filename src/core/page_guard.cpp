#include "page_guard.hpp"

#include <throng/core/kokkos.hpp>

#include <sys/mman.h>
#include <unistd.h>

namespace throng::detail {
namespace {

constexpr int read_and_write = PROT_READ | PROT_WRITE;

int make_protection_key() {
#if defined(PKEY_DISABLE_ACCESS) && defined(KOKKOS_ENABLE_OPENMP)
  const int key = pkey_alloc(0, 0);
  if (key < 0) return key;
    // The pool's other threads only ever run kernels, so they keep their access.
#pragma omp parallel num_threads(Kokkos::OpenMP().concurrency())
  pkey_set(key, 0);
  pkey_set(key, PKEY_DISABLE_ACCESS);
  return key;
#else
  return -1;
#endif
}

/// Negative if there is none.
int protection_key() {
  static const int key = make_protection_key();
  return key;
}

void protect(void* pages, std::size_t bytes, int without_key, [[maybe_unused]] int key) {
#ifdef PKEY_DISABLE_ACCESS
  if (protection_key() >= 0) {
    pkey_mprotect(pages, whole_pages(bytes), read_and_write, key);
    return;
  }
#endif
  mprotect(pages, whole_pages(bytes), without_key);
}

}  // namespace

std::size_t whole_pages(std::size_t bytes) {
  static const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  return (bytes + page - 1) / page * page;
}

void guard_pages(void* pages, std::size_t bytes) {
  protect(pages, bytes, PROT_NONE, protection_key());
}

void unguard_pages(void* pages, std::size_t bytes) { protect(pages, bytes, read_and_write, 0); }

bool allow_all_pages([[maybe_unused]] bool allowed) {
#ifdef PKEY_DISABLE_ACCESS
  if (protection_key() >= 0) pkey_set(protection_key(), allowed ? 0 : PKEY_DISABLE_ACCESS);
#endif
  return protection_key() >= 0;
}

bool allow_pages(void* pages, std::size_t bytes, bool allowed) {
  return protection_key() >= 0 || bytes == 0 ||
         mprotect(pages, whole_pages(bytes), allowed ? read_and_write : PROT_NONE) == 0;
}

}  // namespace throng::detail
