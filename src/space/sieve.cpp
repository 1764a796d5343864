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
  first_ = first;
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
THRONG_DETAIL_FLAT int Sieve<Real, N>::take(Search<Real, N, CpuTraits>& search,
                                            const Partition<Real>& partition) {
  const Points<Real> seen = partition.seen;
  const int count = search.list(partition, [&](std::uint32_t bits, Index row, int place) {
    unroll<N>([&](int a) { list_values(bits, seen.along(a) + row, positions_[a] + place); });
  });
  if (count == 0) return 0;
  const Index* rows = search.candidates();
  const int padded = divide_up(count, lanes) * lanes;
  THRONG_VECTORISE
  for (int i = 0; i < padded; ++i) {
    unroll<3>([&](int a) { points_[i][a] = positions_[a < N ? a : 0][i]; });
    points_[i][3] = bit_cast<Real>(IntOf<Real>{rows[i]});
  }
  points_[count][0] = not_a_number<Real>;
  points_[count][1] = points_[count][2] = 0;
  points_[count][3] = points_[0][3];
  THRONG_VECTORISE
  for (int i = 0; i < padded; ++i) {
    Real square = 0;
    unroll<N>([&](int a) {
      const Real offset = positions_[a][i] = i < count ? centred(positions_[a][i], a) : 0;
      square += offset * offset;
    });
    squares_[i] = min(square, std::numeric_limits<Real>::max());
  }
  dealt_ = 0;
  return count;
}

/// |a - b|^2 as |a|^2 - 2 a.b + |b|^2, which takes one instruction an axis.
template <class Real, int N>
template <class Also>
int Sieve<Real, N>::list_near(int lane, int count, Index* places, const Also& also) const {
  const auto seer = make_vec<N>([&](int a) { return seers_[a][lane]; });
  const Real limit = limits_[lane];
  const auto near = [&](std::ptrdiff_t first) {
    keep_iterations_apart();
    return bits_where([&](int i) {
      Real sum = squares_[first + i];
      unroll<N>([&](int a) { sum = multiply_add(seer[a], positions_[a][first + i], sum); });
      return !(sum > limit) & also(first + i);
    });
  };
  int size = 0, first = 0;
  for (; first + lanes < count; first += lanes)
    size += list_bits(near(first), first, places + size);
  return size +
         list_bits(near(first) & Probe<Real, N>::first_bits(count - first), first, places + size);
}

template <class Real, int N>
THRONG_DETAIL_FLAT int Sieve<Real, N>::load(Search<Real, N, CpuTraits>& search,
                                            const Partition<Real>& partition) {
  const int count = take(search, partition);
  if (count == 0) return 0;
  const auto list_of = [&](std::ptrdiff_t lane) { return places_ + lane * (room + lanes); };
  int sizes[lanes], most = 0;
  for (int lane = 0; lane < lanes; ++lane) {
    sizes[lane] =
        list_near(lane, count, list_of(lane), [](std::ptrdiff_t /*place*/) { return true; });
    most = max(most, sizes[lane]);
  }
  for (int lane = 0; lane < lanes; ++lane) {
    // Once is nearly always enough, which spares a branch that is hard to predict.
    for (int end = sizes[lane]; end < most || end == sizes[lane]; end += 2 * lanes)
      std::fill_n(list_of(lane) + end, 2 * lanes, count);
  }
  in_all_ = most;
  return count;
}

template <class Real, int N>
THRONG_DETAIL_FLAT int Sieve<Real, N>::deal() {
  const int rounds = min(most_rounds, in_all_ - dealt_);
  const Index* const places = places_ + dealt_;
  for (int i = 0; i < rounds; ++i)
    gather_points<room + lanes>(points_, places + i, rounds_[i].rows, rounds_[i].positions);
  dealt_ += rounds;
  return rounds;
}

template <class Real, int N>
THRONG_DETAIL_FLAT int Sieve<Real, N>::load_pieces(Search<Real, N, CpuTraits>& search,
                                                   const Partition<Real>& partition) {
  const int count = take(search, partition), seers = search.seers();
  if (count == 0) return 0;
  const Index* rows = search.candidates();
  std::ptrdiff_t pieces = 0;
  for (int lane = 0; lane < seers; ++lane) {
    const Index own = count + 1 + lane, first = first_;
    unroll<3>([&](int a) { points_[own][a] = partition.seers.along(a < N ? a : 0)[first + lane]; });
    points_[own][3] = bit_cast<Real>(IntOf<Real>{first + lane});
    Index* const places = places_ + pieces * piece;
    const int size = list_near(lane, count, places, [&](std::ptrdiff_t place) {
      return static_cast<std::uint32_t>(rows[place]) - first > static_cast<std::uint32_t>(lane);
    });
    std::fill_n(places + size, piece, count);
    const std::ptrdiff_t end = pieces + divide_up(size, piece);
    do {
      std::fill_n(owners_ + pieces, lanes, own);
    } while ((pieces += lanes) < end);
    pieces = end;
  }
  std::fill_n(places_ + pieces * piece, lanes * piece, count);
  std::fill_n(owners_ + pieces, lanes, count + 1);
  in_all_ = divide_up(static_cast<int>(pieces), lanes);
  return count;
}

template <class Real, int N>
THRONG_DETAIL_FLAT int Sieve<Real, N>::deal_pieces() {
  const int batches = min(most_rounds / (piece + 1), in_all_ - dealt_);
  Round* round = rounds_;
  for (int batch = 0; batch < batches; ++batch, ++dealt_) {
    const std::ptrdiff_t first = std::ptrdiff_t{dealt_} * lanes;
    gather_points<1>(points_, owners_ + first, round->rows, round->positions);
    ++round;
    for (int i = 0; i < piece; ++i, ++round)
      gather_points<piece>(points_, places_ + first * piece + i, round->rows, round->positions);
  }
  return batches;
}

#ifndef THRONG_DETAIL_DEVICE_PASS
template class Sieve<float, 2>;
template class Sieve<float, 3>;
template class Sieve<double, 2>;
template class Sieve<double, 3>;
#endif

}  // namespace throng::detail
