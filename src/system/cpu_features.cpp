// This runs before anything else, on a CPU that may not run the rest. So it calls only C functions:
// the linker may take an inline function or a template from a source with other flags.
#include <throng/core/detail/cpu_needs.hpp>

#include <unistd.h>
#if defined(__x86_64__)
#include <cpuid.h>
#elif defined(__aarch64__) && __has_include(<sys/auxv.h>)
#include <sys/auxv.h>
#endif

#include <cstdio>
#include <cstring>

namespace throng::detail {
namespace {

/// The words in which the CPU reports its features.
struct CpuReport {
  unsigned words[7];
};

CpuReport ask_cpu() {
  // A CPU that cannot be asked is believed to have everything.
  CpuReport report{{~0U, ~0U, ~0U, ~0U, ~0U, ~0U, ~0U}};
#if defined(__x86_64__)
  report = {};
  unsigned* word = report.words;
  unsigned unused = 0;
  __get_cpuid(1, &unused, &unused, &word[0], &unused);
  __get_cpuid_count(7, 0, &unused, &word[1], &word[2], &word[3]);
  __get_cpuid_count(7, 1, &word[4], &unused, &unused, &word[5]);
  __get_cpuid(0x80000001, &unused, &unused, &word[6], &unused);
  // The system must save the wide registers too. macOS starts on AVX-512's at their first use.
  unsigned saved = 0;
  if ((word[0] & bit_OSXSAVE) != 0) __asm__("xgetbv" : "=a"(saved), "=d"(unused) : "c"(0));
  if ((saved & 0x06) != 0x06) word[0] &= ~bit_AVX;
#ifndef __APPLE__
  if ((saved & 0xE6) != 0xE6) word[1] &= ~bit_AVX512F;
#endif
#elif defined(AT_HWCAP2)
  report.words[0] = getauxval(AT_HWCAP);
  report.words[1] = getauxval(AT_HWCAP2);
#endif
  return report;
}

}  // namespace

const char* lacking_cpu_features([[maybe_unused]] const char* needs) {
  [[maybe_unused]] static const CpuReport report = ask_cpu();
  static char names[1024];
  int length = 0;
#define THRONG_NOTE_IF_LACKING(macro, name, word, bit)                                      \
  if ((report.words[word] >> (bit)&1) == 0 && std::strstr(needs, " " name "=1") != nullptr) \
    length += std::snprintf(names + length, sizeof(names) - length, ", %s", name);
  THRONG_DETAIL_CPU_FEATURES(THRONG_NOTE_IF_LACKING)
#undef THRONG_NOTE_IF_LACKING
  return length == 0 ? "" : names + 2;
}

void require_cpu_features(const char* needs) {
  const char* lacking = lacking_cpu_features(needs);
  if (lacking[0] == '\0') return;
  std::fprintf(stderr,
               "throng: error: this program was built for another CPU: this one lacks %s. Build it "
               "on this machine, or with -DTHRONG_PORTABLE=ON for any\n",
               lacking);
  _exit(1);
}

}  // namespace throng::detail
