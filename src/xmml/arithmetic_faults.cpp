// What C leaves undefined and CUDA does not. throng_add_xmml_model() has the compiler test for it,
// which then calls these, by the names of UndefinedBehaviorSanitizer's library.
#include <throng/core/detail/warning.hpp>

#include <fmt/format.h>

#include <cstdio>
#include <cstdlib>
#include <mutex>

namespace throng::xmml {
namespace {

/// How the compiler's description of a test begins.
struct SourceLocation {
  const char* file;
  std::uint32_t line, column;
};

}  // namespace

// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming)

extern "C" __attribute__((weak)) void __ubsan_handle_float_cast_overflow(void* test,
                                                                         void* /*value*/) {
  auto& place = *static_cast<SourceLocation*>(test);
  if (__atomic_load_n(&place.column, __ATOMIC_RELAXED) == UINT32_MAX ||
      __atomic_exchange_n(&place.column, UINT32_MAX, __ATOMIC_RELAXED) == UINT32_MAX)
    return;
  // Throng's own functions may convert first, and select afterwards.
  if (std::string_view(place.file).find("/throng/core/") != std::string_view::npos) return;
  detail::warn(fmt::format(
      "{}, line {}: a floating-point number does not fit the integer that it is converted to. CUDA "
      "would "
      "clamp it, and a CPU does not; write a cast, such as (int), which clamps everywhere",
      place.file, place.line));
}

extern "C" __attribute__((weak)) void __ubsan_handle_divrem_overflow(void* test, void* /*dividend*/,
                                                                     void* /*divisor*/) {
  static std::mutex first_to_fail;
  const std::scoped_lock lock(first_to_fail);
  const auto& place = *static_cast<const SourceLocation*>(test);
  std::fputs(fmt::format("error: {}, line {}: an integer is divided by zero. CUDA would go on with "
                         "an unspecified value, "
                         "and a CPU cannot; test the divisor first\n",
                         place.file, place.line)
                 .c_str(),
             stderr);
  std::fflush(nullptr);
  // The compiler allows no exception here.
  std::_Exit(1);
}

// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming)

}  // namespace throng::xmml
