#include <throng/space/detail/sieve.hpp>

namespace throng::detail {

namespace {

// No compiler finds masks in memory and permutes by itself, so floats have these in AVX-512.

/// A bit for each of 16 candidates b for which |b|^2 + seer . b is not above `limit`. The rounding
/// differs between machines, which only changes how many pairs get the exact test.
template <class Real, int N>
std::uint16_t not_beyond(const Real (&centred)[N][16], const Real* squares,
                         const Real (&seers)[N][16], int lane, Real limit, std::uint16_t present) {
#ifdef THRONG_DETAIL_AVX512
  if constexpr (sizeof(Real) == 4) {
    __m512 sum = _mm512_load_ps(squares);
    unroll<N>([&](int a) {
      sum = _mm512_fmadd_ps(_mm512_set1_ps(seers[a][lane]), _mm512_load_ps(centred[a]), sum);
    });
    return _mm512_mask_cmp_ps_mask(present, sum, _mm512_set1_ps(limit), _CMP_NGT_UQ);
  }
#endif
  return present & bits_where([&](int i) {
           Real sum = squares[i];
           unroll<N>([&](int a) { sum += seers[a][lane] * centred[a][i]; });
           return !(sum > limit);
         });
}

#ifdef THRONG_DETAIL_AVX512
/// Deals the candidates whose bit a lane has, among the 16 from `low` on and the 16 from `high` on.
/// Returns the round after the last.
template <class Round, int N, int Room>
Round* deal_bits(const std::uint16_t* low_bits, const std::uint16_t* high_bits, const Index* rows,
                 const float (&positions)[N][Room], int low, int high, Round* round) {
  const auto widened = [](const std::uint16_t* part) {
    return _mm512_maskz_cvtepu16_epi32(0xFFFF,
                                       _mm256_load_si256(reinterpret_cast<const __m256i*>(part)));
  };
  __m512i bits = widened(low_bits) | _mm512_maskz_slli_epi32(0xFFFF, widened(high_bits), 16);
  const __m512i low_rows = _mm512_loadu_si512(rows + low),
                high_rows = _mm512_loadu_si512(rows + high);
  __m512 lows[N], highs[N];
  unroll<N>([&](int a) {
    lows[a] = _mm512_load_ps(positions[a] + low);
    highs[a] = _mm512_load_ps(positions[a] + high);
  });
  for (__mmask16 left; (left = _mm512_test_epi32_mask(bits, bits)) != 0; ++round) {
    const __m512i places =
        _mm512_maskz_sub_epi32(left, _mm512_set1_epi32(31), _mm512_lzcnt_epi32(bits));
    bits = _mm512_maskz_andnot_epi32(
        left, _mm512_maskz_sllv_epi32(left, _mm512_set1_epi32(1), places), bits);
    _mm512_store_si512(round->rows, _mm512_permutex2var_epi32(low_rows, places, high_rows));
    unroll<N>([&](int a) {
      const __m512 dealt = _mm512_permutex2var_ps(lows[a], places, highs[a]);
      _mm512_store_ps(
          round->positions[a],
          a > 0 ? dealt : _mm512_mask_blend_ps(left, _mm512_set1_ps(not_a_number<float>), dealt));
    });
  }
  return round;
}
#endif

}  // namespace

template <class Real, int N>
void Sieve<Real, N>::start(const Points<Real>& seers, Index first, const Real* limits) {
  // Covers the rounding of this test, whose terms are up to (offset + range)^2, and of the exact
  // one.
  constexpr Real slack = 64 * std::numeric_limits<Real>::epsilon();
  const Points<Real> points = seers;
  const auto centre = make_vec<N>([&](int a) { return centre_[a] = points.along(a)[first]; });
  THRONG_VECTORISE
  for (int lane = 0; lane < lanes; ++lane) {
    const Real limit = limits[lane];
    Real square = 0;
    unroll<N>([&](int a) {
      const Real far = (points.along(a) + first)[lane] - centre[a], offset = limit > 0 ? far : 0;
      seers_[a][lane] = -2 * offset;
      square += offset * offset;
    });
    limits_[lane] = limit + slack * (square + limit) - square;
  }
}

template <class Real, int N>
THRONG_DETAIL_FLAT int Sieve<Real, N>::load(Search<Real, N, CpuTraits>& search,
                                            const Partition<Real>& partition) {
  const Points<Real> seen = partition.seen;
  const int count = search.list(partition, [&](std::uint32_t bits, Index row, int place) {
    unroll<N>([&](int a) { list_values(bits, seen.along(a) + row, positions_[a] + place); });
  });
  rows_ = search.candidates();
  low_ = 0;
  high_ = divide_up(count, lanes);
  find_near(count);
  return count;
}

/// |a - b|^2 as |a|^2 - 2 a.b + |b|^2, which takes one instruction an axis.
template <class Real, int N>
void Sieve<Real, N>::find_near(int count) {
  const auto centre = make_vec<N>([&](int a) { return centre_[a]; });
  for (int first = 0; first < count; first += lanes) {
    keep_iterations_apart();
    alignas(64) Real centred[N][lanes], squares[lanes];
    THRONG_VECTORISE
    for (int i = 0; i < lanes; ++i) {
      Real square = 0;
      unroll<N>([&](int a) {
        const Real offset = centred[a][i] = (positions_[a] + first)[i] - centre[a];
        square += offset * offset;
      });
      squares[i] = square;
    }
    const auto present = static_cast<std::uint16_t>(Probe<Real, N>::first_bits(count - first));
    // Volatile, or g++ gathers the 16 masks in a vector, at several instructions each.
    volatile std::uint16_t* near = near_[first / lanes];
    unroll<lanes>([&](int lane) {
      near[lane] = not_beyond(centred, squares, seers_, lane, limits_[lane], present);
    });
  }
}

template <class Real, int N>
THRONG_DETAIL_FLAT int Sieve<Real, N>::deal() {
#ifdef THRONG_DETAIL_AVX512
  if constexpr (sizeof(Real) == 4) {
    alignas(32) static constexpr std::uint16_t nobody[lanes] = {};
    Round* next = rounds_;
    int low = low_, high = high_;
    // The first candidates go with the last, on the opposite side, so that the lanes get like
    // shares.
    for (; low < high && next + 2 * lanes <= rounds_ + most_rounds; ++low) {
      --high;
      next = deal_bits(near_[low], high > low ? near_[high] : nobody, rows_, positions_,
                       low * lanes, high * lanes, next);
    }
    low_ = low;
    high_ = high;
    return static_cast<int>(next - rounds_);
  }
#endif
  return deal_from_lists();
}

template <class Real, int N>
int Sieve<Real, N>::deal_from_lists() {
  Index places[lanes][most_rounds] = {}, sizes[lanes] = {};
  int rounds = 0, low = low_;
  for (; low < high_ && rounds + lanes <= most_rounds; ++low) {
    for (int lane = 0; lane < lanes; ++lane) {
      sizes[lane] += list_bits(near_[low][lane], low * lanes, places[lane] + sizes[lane]);
      rounds = max(rounds, sizes[lane]);
    }
  }
  low_ = low;
  const Index* rows = rows_;
  for (int i = 0; i < rounds; ++i) {
    Round& round = rounds_[i];
    unroll<lanes>([&](int lane) {
      keep_iterations_apart();
      const Index place = places[lane][i] & (i - sizes[lane]) >> 31;
      round.rows[lane] = rows[place];
      unroll<N>([&](int a) { round.positions[a][lane] = positions_[a][place]; });
    });
  }
  for (int i = 0; i < rounds; ++i) {
    Real* xs = rounds_[i].positions[0];
    THRONG_VECTORISE
    for (int lane = 0; lane < lanes; ++lane)
      xs[lane] = i < sizes[lane] ? xs[lane] : not_a_number<Real>;
  }
  return rounds;
}

#ifndef THRONG_DETAIL_DEVICE_PASS
template class Sieve<float, 2>;
template class Sieve<float, 3>;
template class Sieve<double, 2>;
template class Sieve<double, 3>;
#endif

}  // namespace throng::detail
