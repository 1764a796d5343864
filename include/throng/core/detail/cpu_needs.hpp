// The extensions that compilers use unasked, and which of them this source is compiled for.
#pragma once

// For each: the compilers' macro, its name, and the word and the bit in which a CPU reports it.
// src/system/cpu_features.cpp says what the words are.
// clang-format off
#if defined(__x86_64__)
#define THRONG_DETAIL_CPU_FEATURES(F)                                                             \
  F(__SSE3__, "SSE3", 0, 0) F(__SSSE3__, "SSSE3", 0, 9) F(__SSE4_1__, "SSE4.1", 0, 19)            \
  F(__SSE4_2__, "SSE4.2", 0, 20) F(__POPCNT__, "POPCNT", 0, 23) F(__MOVBE__, "MOVBE", 0, 22)      \
  F(__AVX__, "AVX", 0, 28) F(__FMA__, "FMA", 0, 12) F(__F16C__, "F16C", 0, 29)                    \
  F(__AVX2__, "AVX2", 1, 5) F(__BMI__, "BMI", 1, 3) F(__BMI2__, "BMI2", 1, 8)                     \
  F(__AVX512F__, "AVX-512F", 1, 16) F(__AVX512DQ__, "AVX-512DQ", 1, 17)                           \
  F(__AVX512IFMA__, "AVX-512IFMA", 1, 21) F(__AVX512CD__, "AVX-512CD", 1, 28)                     \
  F(__AVX512BW__, "AVX-512BW", 1, 30) F(__AVX512VL__, "AVX-512VL", 1, 31)                         \
  F(__AVX512VBMI__, "AVX-512VBMI", 2, 1) F(__AVX512VBMI2__, "AVX-512VBMI2", 2, 6)                 \
  F(__GFNI__, "GFNI", 2, 8) F(__AVX512VNNI__, "AVX-512VNNI", 2, 11)                               \
  F(__AVX512BITALG__, "AVX-512BITALG", 2, 12) F(__AVX512VPOPCNTDQ__, "AVX-512VPOPCNTDQ", 2, 14)   \
  F(__AVX512FP16__, "AVX-512FP16", 3, 23) F(__AVXVNNI__, "AVX-VNNI", 4, 4)                        \
  F(__AVX512BF16__, "AVX-512BF16", 4, 5) F(__APX_F__, "APX", 5, 21) F(__LZCNT__, "LZCNT", 6, 5)   \
  F(__SSE4A__, "SSE4a", 6, 6) F(__XOP__, "XOP", 6, 11) F(__FMA4__, "FMA4", 6, 16)                 \
  F(__TBM__, "TBM", 6, 21)
#elif defined(__aarch64__)
#define THRONG_DETAIL_CPU_FEATURES(F)                                                             \
  F(__ARM_FEATURE_ATOMICS, "LSE", 0, 8) F(__ARM_FEATURE_FP16_VECTOR_ARITHMETIC, "FP16", 0, 10)    \
  F(__ARM_FEATURE_QRDMX, "RDM", 0, 12) F(__ARM_FEATURE_COMPLEX, "FCMA", 0, 14)                    \
  F(__ARM_FEATURE_RCPC, "RCPC", 0, 15) F(__ARM_FEATURE_SHA3, "SHA3", 0, 17)                       \
  F(__ARM_FEATURE_DOTPROD, "DotProd", 0, 20) F(__ARM_FEATURE_SVE, "SVE", 0, 22)                   \
  F(__ARM_FEATURE_SVE2, "SVE2", 1, 1) F(__ARM_FEATURE_MATMUL_INT8, "I8MM", 1, 13)
#else
#define THRONG_DETAIL_CPU_FEATURES(F)
#endif
// clang-format on

#define THRONG_DETAIL_TEXT(text) #text
#define THRONG_DETAIL_CPU_NEED(macro, name, word, bit) " " name "=" THRONG_DETAIL_TEXT(macro)
/// Has " AVX2=1" in it if this source is compiled for AVX2, and so on.
#define THRONG_DETAIL_CPU_NEEDS "" THRONG_DETAIL_CPU_FEATURES(THRONG_DETAIL_CPU_NEED)

namespace throng::detail {

/// The names of those that are needed and that this CPU lacks, until the next call.
const char* lacking_cpu_features(const char* needs);

/// Ends the program with a message if there are any.
void require_cpu_features(const char* needs);

}  // namespace throng::detail
