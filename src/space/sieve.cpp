#include <throng/space/detail/sieve.hpp>

namespace throng::detail {

namespace {

/// The rounding differs between machines, which only changes how many pairs get the exact test.
template <class Real>
Real multiply_add(Real a, Real b, Real c) {
#ifdef __FMA__
  return std::fma(a, b, c);
#else
  return a * b + c;
#endif
}

}  // namespace

template <class Real, int N>
Real Sieve<Real, N>::centred(Real position, int axis) const {
  const Real direct = position - centre_[axis];
  return math::abs(direct) > periods_[axis] / 2 ? direct - math::copysign(periods_[axis], direct)
                                                : direct;
}

template <class Real, int N>
THRONG_DETAIL_FLAT void Sieve<Real, N>::start(const Partition<Real>& partition, Index first,
                                              const Real* limits, bool wraps) {
  // Covers the rounding of this test, whose terms are up to (offset + range)^2, and of the exact
  // one.
  constexpr Real slack = 64 * std::numeric_limits<Real>::epsilon();
  const Points<Real> points = partition.seers;
  Real shortest = infinity<Real>, blur = 0;
  for (int a = 0; a < N; ++a) {
    centre_[a] = points.along(a)[first];
    periods_[a] = wraps ? partition.reach.periods[a] : infinity<Real>;
    shortest = min(shortest, periods_[a]);
    if (periods_[a] < infinity<Real>) blur += slack / 8 * periods_[a];
  }
  THRONG_VECTORISE
  for (int lane = 0; lane < lanes; ++lane) {
    const Real limit = limits[lane];
    Real square = 0;
    unroll<N>([&](int a) {
      const Real far = centred((points.along(a) + first)[lane], a), offset = limit > 0 ? far : 0;
      seers_[a][lane] = -2 * offset;
      square += offset * offset;
    });
    const Real range = math::sqrt(max(limit, Real(0))) + blur;
    // Further out, a neighbour's image nearest to the first seer may not be the one in range.
    const bool is_far = math::sqrt(square) + range > Real(0.49) * shortest;
    const Real usual = range * range + slack * (square + range * range) - square;
    limits_[lane] = !(limit > 0) ? -infinity<Real> : is_far ? infinity<Real> : usual;
  }
}

template <class Real, int N>
THRONG_DETAIL_FLAT int Sieve<Real, N>::load(Search<Real, N, CpuTraits>& search,
                                            const Partition<Real>& partition) {
  const Points<Real> seen = partition.seen;
  const int count = search.list(partition, [&](std::uint32_t bits, Index row, int place) {
    unroll<N>([&](int a) { list_values(bits, seen.along(a) + row, positions_[a] + place); });
  });
  if (count == 0) return 0;
  const Index* rows = search.candidates();
  for (int first = 0; first < count; first += lanes) {
    keep_iterations_apart();
    RowAndPoint<Real>* const points = points_ + first;
    THRONG_VECTORISE
    for (int i = 0; i < lanes; ++i) {
      if constexpr (sizeof(Real) == 4) {
        // All of one type, or g++ does not interleave them with vectors.
        Real* words = points->at + 4 * i;
        unroll<3>([&](int a) { words[a] = (positions_[a < N ? a : 0] + first)[i]; });
        words[3] = bit_cast<Real>((rows + first)[i]);
      } else {
        unroll<N>([&](int a) { points[i].at[a] = (positions_[a] + first)[i]; });
        points[i].row = (rows + first)[i];
      }
    }
  }
  points_[count] = {{not_a_number<Real>, 0, 0}, rows[0]};
  list_near(count);
  return count;
}

/// |a - b|^2 as |a|^2 - 2 a.b + |b|^2, which takes one instruction an axis.
template <class Real, int N>
void Sieve<Real, N>::list_near(int count) {
  alignas(64) Real squares[room];
  const int padded = divide_up(count, lanes) * lanes;
  THRONG_VECTORISE
  for (int i = 0; i < padded; ++i) {
    Real square = 0;
    unroll<N>([&](int a) {
      const Real offset = positions_[a][i] = i < count ? centred(positions_[a][i], a) : 0;
      square += offset * offset;
    });
    squares[i] = min(square, std::numeric_limits<Real>::max());
  }
  const std::uint32_t last = Probe<Real, N>::first_bits(count + lanes - padded);
  int sizes[lanes], most = 0;
  for (int lane = 0; lane < lanes; ++lane) {
    const auto seer = make_vec<N>([&](int a) { return seers_[a][lane]; });
    const Real limit = limits_[lane];
    Index* const places = places_[lane];
    int size = 0;
    for (int first = 0; first < padded; first += lanes) {
      keep_iterations_apart();
      const std::uint32_t bits = bits_where([&](int i) {
        Real sum = (squares + first)[i];
        unroll<N>([&](int a) { sum = multiply_add(seer[a], (positions_[a] + first)[i], sum); });
        return !(sum > limit);
      });
      size += list_bits(bits & (first + lanes < padded ? 0xFFFF : last), first, places + size);
    }
    most = max(most, sizes[lane] = size);
  }
  for (int lane = 0; lane < lanes; ++lane) {
    // Once is nearly always enough, which spares a branch that is hard to predict.
    for (int end = sizes[lane]; end < most || end == sizes[lane]; end += 2 * lanes)
      std::fill_n(places_[lane] + end, 2 * lanes, count);
  }
  dealt_ = 0;
  rounds_in_all_ = most;
}

template <class Real, int N>
THRONG_DETAIL_FLAT int Sieve<Real, N>::deal() {
  const int rounds = min(most_rounds, rounds_in_all_ - dealt_);
  const Index* const places = places_[0] + dealt_;
  for (int i = 0; i < rounds; ++i)
    gather_points<room + lanes>(points_, places + i, rounds_[i].rows, rounds_[i].positions);
  dealt_ += rounds;
  return rounds;
}

#ifndef THRONG_DETAIL_DEVICE_PASS
template class Sieve<float, 2>;
template class Sieve<float, 3>;
template class Sieve<double, 2>;
template class Sieve<double, 3>;
#endif

}  // namespace throng::detail
