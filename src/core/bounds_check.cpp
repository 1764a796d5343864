#include <throng/core/detail/bounds_check.hpp>

#include <throng/core/error.hpp>

#include <fmt/format.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>

namespace throng::detail {
namespace {

using Sentence = std::array<char, 1024>;

/// Without the heap, for a signal handler.
Sentence place_of(const Whereabouts& where) {
  Sentence text{};
  char* end = fmt::format_to_n(text.data(), text.size() - 64, "pass {}", where.label).out;
  if (where.noun != nullptr) fmt::format_to(end, ", {} {}", where.noun, where.number);
  return text;
}

}  // namespace

Whereabouts& whereabouts() {
  static thread_local Whereabouts of_thread;
  return of_thread;
}

void explain_bad_index(const Whereabouts& where) {
  try {
    throw;
  } catch (const std::exception& error) {
    long long index = 0, size = 0;
    const char* numbers = std::strstr(error.what(), "View bounds error");
    if (numbers == nullptr || (numbers = std::strchr(numbers, '(')) == nullptr ||
        std::sscanf(numbers, "( %lld < %lld", &index, &size) != 2)
      return;
    throw Error(fmt::format("{}: the index {} is outside a View of {} elements",
                            place_of(where).data(), index, size));
  } catch (...) {
    return;
  }
}

bool explain_aborts() {
  struct sigaction action {};
  action.sa_flags = SA_RESETHAND;
  action.sa_handler = [](int /*signal*/) {
    if (whereabouts().label == nullptr) return;
    const Sentence place = place_of(whereabouts());
    for (const char* text : {"\nerror: that was in ", place.data(), "\n"}) {
      if (write(STDERR_FILENO, text, std::strlen(text)) < 0) break;
    }
    _exit(1);
  };
  return sigaction(SIGABRT, &action, nullptr) == 0;
}

}  // namespace throng::detail
