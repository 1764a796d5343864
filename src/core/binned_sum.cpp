#include <throng/core/binned_sum.hpp>

namespace throng::detail {

template <std::floating_point T>
template <int Part>
void BinnedLanes<T>::add_held(int low, int terms) {
  using Sum = BinnedSum<T>;
  using Bits = BitsOf<T>;
  alignas(64) Bits largest[Part] = {}, first[Part] = {}, second[Part] = {}, third[Part] = {};
  for (int i = 0; i < terms; ++i) {
    keep_iterations_apart();
    THRONG_VECTORISE
    for (int lane = 0; lane < Part; ++lane)
      largest[lane] = max(largest[lane], static_cast<Bits>(held[i][low + lane]) & ~Bits{0} >> 1);
  }
  alignas(64) Index bins[Part];
  alignas(64) T scales[Part];
  THRONG_VECTORISE
  for (int lane = 0; lane < Part; ++lane) {
    bins[lane] = max(tops[low + lane], Sum::bin_of(largest[lane]));
    scales[lane] = Sum::scale_of(bins[lane]);
  }
  for (int i = 0; i < terms; ++i) {
    keep_iterations_apart();
    THRONG_VECTORISE
    for (int lane = 0; lane < Part; ++lane) {
      T rest = bit_cast<T>(static_cast<Bits>(held[i][low + lane]));
      first[lane] += Sum::first_slice(rest, scales[lane]);
      second[lane] += Sum::template slice<1>(rest);
      third[lane] += Sum::template slice<2>(rest);
    }
  }
  THRONG_VECTORISE
  for (int lane = 0; lane < Part; ++lane) {
    const std::int64_t at = std::int64_t{low} + lane;
    std::int64_t a = sums[0][at], b = sums[1][at], c = sums[2][at];
    Sum::shift(bins[lane] - tops[at], a, b, c);
    sums[0][at] = a = Sum::wrapping_sum(a, Sum::template unbiased<0>(first[lane], terms));
    sums[1][at] = b = Sum::wrapping_sum(b, Sum::template unbiased<1>(second[lane], terms));
    sums[2][at] = c = Sum::wrapping_sum(c, Sum::template unbiased<2>(third[lane], terms));
    tops[at] = bins[lane];
    values[at] = Sum{{a, b, c}, bins[lane]}.value();
  }
}

template <std::floating_point T>
void BinnedLanes<T>::clear() {
  for (int lane = 0; lane < lanes; ++lane) {
    sums[0][lane] = sums[1][lane] = sums[2][lane] = 0;
    tops[lane] = 0;
    values[lane] = 0;
  }
}

template void BinnedLanes<float>::clear();
template void BinnedLanes<double>::clear();
template void BinnedLanes<float>::add_held<CpuTraits::lanes>(int, int);
template void BinnedLanes<float>::add_held<CpuTraits::lanes / 2>(int, int);
template void BinnedLanes<double>::add_held<CpuTraits::lanes>(int, int);
template void BinnedLanes<double>::add_held<CpuTraits::lanes / 2>(int, int);

}  // namespace throng::detail
