// A library of its own, which the package asks before it loads any code that may not run here.
#include <throng/core/detail/cpu_needs.hpp>

extern "C" {

/// What the package needs, and this CPU lacks.
const char* throng_lacking_features() {
  return throng::detail::lacking_cpu_features(THRONG_DETAIL_CPU_NEEDS);
}

/// All that this CPU lacks, which tells it from others that share a cache.
const char* throng_absent_features() {
#define THRONG_NEED_IT(macro, name, word, bit) " " name "=1"
  return throng::detail::lacking_cpu_features("" THRONG_DETAIL_CPU_FEATURES(THRONG_NEED_IT));
}

}  // extern "C"
