// Says where a kernel was when it left a View. Kokkos checks the indices, in a build that asks for
// it.
#pragma once

#include <throng/core/type_name.hpp>
#include <throng/core/types.hpp>

namespace throng::detail {

/// What a CPU thread is working on.
struct Whereabouts {
  const char* label = nullptr;
  /// Its number among the workers of that kernel.
  int worker = 0;
  /// "agent" or "element", or null if the kernel has not said.
  const char* noun = nullptr;
  std::uint32_t number = 0;
};

Whereabouts& whereabouts();

/// Throws Error for the exception that is being handled, if that is Kokkos's for a bad index.
void explain_bad_index(const Whereabouts& where);

/// Kokkos 4 and later abort instead of throwing. This makes the abort say where it was.
bool explain_aborts();

#ifdef KOKKOS_ENABLE_DEBUG_BOUNDS_CHECK
inline const bool aborts_are_explained = explain_aborts();
#endif

THRONG_FUNCTION void note_whereabouts([[maybe_unused]] const char* noun,
                                      [[maybe_unused]] std::uint32_t number) {
#if defined(KOKKOS_ENABLE_DEBUG_BOUNDS_CHECK) && !defined(THRONG_DETAIL_DEVICE_PASS)
  whereabouts().noun = noun;
  whereabouts().number = number;
#endif
}

THRONG_FUNCTION void note_agent(Id id) { note_whereabouts("agent", id); }
THRONG_FUNCTION void note_element(Index i) { note_whereabouts("element", i); }

/// A label that also names the user's functor, if indices are checked.
template <class Functor>
const char* debug_label(const char* label) {
#ifdef KOKKOS_ENABLE_DEBUG_BOUNDS_CHECK
  static const std::string& named = interned(std::string(label) + "::" + type_name<Functor>());
  return named.c_str();
#else
  return label;
#endif
}

}  // namespace throng::detail
