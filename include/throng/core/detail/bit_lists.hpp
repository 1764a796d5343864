// Bits for 16 elements at a time, and lists of the elements whose bit is set. No compiler finds the
// instructions for those by itself.
#pragma once

#include <throng/core/math.hpp>

#include <array>

#if defined(__AVX2__) && !defined(THRONG_DETAIL_DEVICE_PASS)
#ifdef __AVX512F__
#define THRONG_DETAIL_AVX512
#else
#define THRONG_DETAIL_AVX2
#endif
#include <immintrin.h>
#endif

namespace throng::detail {

/// The position of the lowest bit that is set.
THRONG_FUNCTION int lowest_bit(std::uint32_t bits) {
#ifdef __CUDA_ARCH__
  return __ffs(static_cast<int>(bits)) - 1;
#else
  return __builtin_ctz(bits);
#endif
}

THRONG_FUNCTION int lowest_bit(std::uint64_t bits) {
#ifdef __CUDA_ARCH__
  return __ffsll(static_cast<long long>(bits)) - 1;
#else
  return __builtin_ctzll(bits);
#endif
}

/// The number of bits that are set. In plain arithmetic, since that vectorises everywhere.
THRONG_FUNCTION int count_bits(std::uint32_t bits) {
  bits -= bits >> 1 & 0x55555555U;
  bits = (bits & 0x33333333U) + (bits >> 2 & 0x33333333U);
  bits = (bits + (bits >> 4)) & 0x0F0F0F0FU;
  bits += bits >> 8;
  return static_cast<int>((bits + (bits >> 16)) & 0x3F);
}

/// Whether list_bits() takes a few instructions, and no branch.
#if defined(THRONG_DETAIL_AVX512) || defined(THRONG_DETAIL_AVX2)
inline constexpr bool has_vector_lists = true;
#else
inline constexpr bool has_vector_lists = false;
#endif

#ifdef THRONG_DETAIL_AVX2
/// For each byte, the positions of its set bits, one to a byte.
inline constexpr auto set_bits_of_byte = [] {
  std::array<std::uint64_t, 256> table{};
  for (int byte = 0; byte < 256; ++byte) {
    for (int bit = 7; bit >= 0; --bit) {
      if ((byte >> bit & 1) != 0) table[byte] = table[byte] << 8 | bit;
    }
  }
  return table;
}();

/// AVX2 cannot compress, so this stores pick(positions, 0) and pick(positions, 8) for the set bits
/// of each half.
template <class T, class Pick>
void list_by_halves(std::uint32_t bits, T* list, const Pick& pick) {
  for (const int first_bit : {0, 8}) {
    const std::uint32_t byte = bits >> first_bit & 0xFF;
    const __m256i positions = _mm256_cvtepu8_epi32(
        _mm_loadl_epi64(reinterpret_cast<const __m128i*>(&set_bits_of_byte[byte])));
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(list), pick(positions, first_bit));
    list += __builtin_popcount(byte);
  }
}
#endif

/// A bit for each of 16 flags that is -1. The others are 0.
THRONG_FUNCTION std::uint32_t sign_bits(const std::int32_t* flags) {
#if defined(THRONG_DETAIL_AVX512)
  const __m512i group = _mm512_loadu_si512(flags);
  return _mm512_test_epi32_mask(group, group);
#elif defined(THRONG_DETAIL_AVX2)
  const auto* halves = reinterpret_cast<const float*>(flags);
  return _mm256_movemask_ps(_mm256_loadu_ps(halves)) |
         _mm256_movemask_ps(_mm256_loadu_ps(halves + 8)) << 8;
#else
  std::uint32_t bits = 0;
  for (int i = 0; i < 16; ++i) bits |= flags[i] & 1U << i;
  return bits;
#endif
}

/// A bit for each i below 16 for which test(i) holds.
template <class Test>
THRONG_FUNCTION std::uint32_t bits_where(const Test& test) {
  if constexpr (has_vector_lists) {
    alignas(64) std::int32_t flags[16];
    THRONG_VECTORISE
    for (int i = 0; i < 16; ++i) flags[i] = test(i) ? -1 : 0;
    return sign_bits(flags);
  } else {
    std::uint32_t bits = 0;
    THRONG_VECTORISE
    for (int i = 0; i < 16; ++i) bits |= (test(i) ? 1U : 0U) << i;
    return bits;
  }
}

/// Writes `first` + i for each of the 16 bits i that is set, and returns how many. It may write to
/// all 16 places.
THRONG_FUNCTION int list_bits(std::uint32_t bits, Index first, Index* list) {
#ifdef THRONG_DETAIL_AVX512
  const __m512i lanes = _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const __m512i indices = _mm512_add_epi32(lanes, _mm512_set1_epi32(first));
  _mm512_storeu_si512(list,
                      _mm512_mask_compress_epi32(indices, static_cast<__mmask16>(bits), indices));
  return __builtin_popcount(bits);
#elif defined(THRONG_DETAIL_AVX2)
  list_by_halves(bits, list, [&](__m256i positions, int first_bit) {
    return _mm256_add_epi32(positions, _mm256_set1_epi32(first + first_bit));
  });
  return __builtin_popcount(bits);
#else
  int count = 0;
  for (; bits != 0; bits &= bits - 1) list[count++] = first + lowest_bit(bits);
  return count;
#endif
}

/// Writes those of 16 values whose bit is set. It may write to all 16 places.
template <class T>
THRONG_FUNCTION void list_values(std::uint32_t bits, const T* values, T* list) {
#ifdef THRONG_DETAIL_AVX512
  if constexpr (sizeof(T) == 4) {
    const __m512i all = _mm512_loadu_si512(values);
    _mm512_storeu_si512(list, _mm512_mask_compress_epi32(all, static_cast<__mmask16>(bits), all));
    return;
  }
#elif defined(THRONG_DETAIL_AVX2)
  if constexpr (sizeof(T) == 4) {
    return list_by_halves(bits, list, [&](__m256i positions, int first_bit) {
      return _mm256_permutevar8x32_epi32(
          _mm256_loadu_si256(reinterpret_cast<const __m256i*>(values + first_bit)), positions);
    });
  }
#endif
  for (; bits != 0; bits &= bits - 1) *list++ = values[lowest_bit(bits)];
}

/// Adds each of `terms` to its sum.
template <int Size>
void add_widened(const Index (&terms)[Size], std::uint64_t* sums) {
#if defined(THRONG_DETAIL_AVX512) || defined(THRONG_DETAIL_AVX2)
  if constexpr (Size % 4 == 0) {
    for (int i = 0; i < Size; i += 4) {
      auto* const four = reinterpret_cast<__m256i*>(sums + i);
      const __m128i narrow = _mm_loadu_si128(reinterpret_cast<const __m128i*>(terms + i));
      _mm256_storeu_si256(
          four, _mm256_add_epi64(_mm256_loadu_si256(four), _mm256_cvtepi32_epi64(narrow)));
    }
    return;
  }
#endif
  for (int i = 0; i < Size; ++i) sums[i] += std::int64_t{terms[i]};
}

/// Up to three coordinates and then the bits of a row, which one instruction can load.
template <class Real>
using RowAndPoint = Real[4];

/// Takes 16 of `points` apart into columns. The i-th is at places[i * Stride].
template <int Stride, class Real, int N>
void gather_points(const RowAndPoint<Real>* points, const Index* places, Index (&rows)[16],
                   Real (&columns)[N][16]) {
#if defined(THRONG_DETAIL_AVX512) || defined(THRONG_DETAIL_AVX2)
  if constexpr (sizeof(Real) == 4) {
    for (const int low : {0, 8}) {
      const auto pair = [&](int i) {
        return _mm256_loadu2_m128(points[places[(low + i + 4) * Stride]],
                                  points[places[(low + i) * Stride]]);
      };
      const __m256 a = pair(0), b = pair(1), c = pair(2), d = pair(3);
      const __m256 xy = _mm256_unpacklo_ps(a, b), xy_too = _mm256_unpacklo_ps(c, d),
                   rest = _mm256_unpackhi_ps(a, b), rest_too = _mm256_unpackhi_ps(c, d);
      _mm256_storeu_ps(columns[0] + low, _mm256_shuffle_ps(xy, xy_too, 0x44));
      _mm256_storeu_ps(columns[1] + low, _mm256_shuffle_ps(xy, xy_too, 0xEE));
      if constexpr (N > 2)
        _mm256_storeu_ps(columns[2] + low, _mm256_shuffle_ps(rest, rest_too, 0x44));
      _mm256_storeu_ps(reinterpret_cast<float*>(rows + low),
                       _mm256_shuffle_ps(rest, rest_too, 0xEE));
    }
    return;
  }
#endif
  for (int i = 0; i < 16; ++i) {
    const RowAndPoint<Real>& point = points[places[i * Stride]];
    rows[i] = static_cast<Index>(bit_cast<IntOf<Real>>(point[3]));
    for (int a = 0; a < N; ++a) columns[a][i] = point[a];
  }
}

}  // namespace throng::detail
