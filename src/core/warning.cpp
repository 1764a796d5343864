#include <throng/core/detail/warning.hpp>

#include <sys/mman.h>

#include <array>
#include <atomic>
#include <cstdio>
#include <utility>

namespace throng::detail {
namespace {

bool warnings_are_muted = false;
thread_local std::vector<std::string>* held_warnings = nullptr;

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
  if (held_warnings != nullptr)
    held_warnings->push_back(text);
  else if (!warnings_are_muted && is_new_warning(text))
    std::fputs(("warning: " + text + '\n').c_str(), stderr);
}

HeldWarnings::HeldWarnings() : outer_(std::exchange(held_warnings, &texts_)) {}

HeldWarnings::~HeldWarnings() {
  held_warnings = outer_;
  for (const std::string& text : texts_) warn(text);
}

std::vector<std::string> HeldWarnings::take() { return std::exchange(texts_, {}); }

void mute_warnings() { warnings_are_muted = true; }

void share_warnings_with_children() { warnings_given(); }

}  // namespace throng::detail
