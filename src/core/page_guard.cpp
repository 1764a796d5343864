#include "page_guard.hpp"

#include <throng/core/kokkos.hpp>

#include "system/system.hpp"

#include <sys/mman.h>
#include <unistd.h>

namespace throng::detail {
namespace {

constexpr int read_and_write = PROT_READ | PROT_WRITE;

int make_protection_key() {
#ifdef KOKKOS_ENABLE_OPENMP
  const int key = os::new_protection_key();
  if (key < 0) return key;
    // The pool's other threads only ever run kernels, so they keep their access.
#pragma omp parallel num_threads(Kokkos::OpenMP().concurrency())
  os::allow_key(key, true);
  os::allow_key(key, false);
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

void protect(void* pages, std::size_t bytes, int without_key, int key) {
  if (protection_key() >= 0) return os::give_key(pages, whole_pages(bytes), key);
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

bool allow_all_pages(bool allowed) {
  if (protection_key() >= 0) os::allow_key(protection_key(), allowed);
  return protection_key() >= 0;
}

bool allow_pages(void* pages, std::size_t bytes, bool allowed) {
  return protection_key() >= 0 || bytes == 0 ||
         mprotect(pages, whole_pages(bytes), allowed ? read_and_write : PROT_NONE) == 0;
}

}  // namespace throng::detail
