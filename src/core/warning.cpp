#include <throng/core/detail/warning.hpp>

#include <sys/mman.h>

#include <array>
#include <atomic>
#include <cstdio>

namespace throng::detail {
namespace {

bool warnings_are_muted = false;

/// The hashes of the first warnings, then zeros. Null if there is no memory for them.
auto* warnings_given() {
  using Hashes = std::array<std::atomic<std::size_t>, 512>;
  static void* const page =
      mmap(nullptr, sizeof(Hashes), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  return page == MAP_FAILED ? nullptr : static_cast<Hashes*>(page);  // NOLINT(*-no-int-to-ptr)
}

bool is_new_warning(const std::string& text) {
  if (warnings_given() == nullptr) return true;
  const std::size_t hash = std::hash<std::string>()(text) | 1;
  for (std::atomic<std::size_t>& slot : *warnings_given()) {
    std::size_t found = 0;
    if (slot.compare_exchange_strong(found, hash)) return true;
    if (found == hash) return false;
  }
  return true;
}

}  // namespace

void warn(const std::string& text) {
  if (!warnings_are_muted && is_new_warning(text))
    std::fputs(("warning: " + text + '\n').c_str(), stderr);
}

void mute_warnings() { warnings_are_muted = true; }

void share_warnings_with_children() { warnings_given(); }

}  // namespace throng::detail
