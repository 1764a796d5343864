#include "bisection.hpp"

#include <algorithm>
#include <span>

namespace throng::detail {
namespace {

double quantile(std::span<Sampled> sample, int axis, std::size_t place) {
  std::nth_element(sample.begin(), sample.begin() + static_cast<std::ptrdiff_t>(place),
                   sample.end(),
                   [&](const Sampled& a, const Sampled& b) { return a[axis] < b[axis]; });
  return sample[place][axis];
}

/// Strays do not count. Later axes win a near tie: a cut across x would part every row of cells.
int longest_axis(std::span<Sampled> sample, int dims) {
  const std::size_t strays = sample.size() / 20;
  int longest = 0;
  double most = 0;
  for (int axis = 0; axis < dims; ++axis) {
    const double low = quantile(sample, axis, strays);
    const double spread =
        (quantile(sample, axis, sample.size() - 1 - strays) - low) * (1 + 0.05 * axis);
    if (spread >= most) longest = axis;
    most = max(most, spread);
  }
  return longest;
}

template <class Real>
void divide_block(const Subdomain<Real>& whole, std::span<Sampled> sample, int first, int end,
                  std::vector<Subdomain<Real>>& blocks) {
  const int middle = (first + end) / 2;
  blocks[end - first == 1 ? first : blocks.size() / 2 + middle] = whole;
  if (end - first == 1) return;
  const int axis = sample.empty() ? 0 : longest_axis(sample, whole.dims);
  const Real cut = sample.empty()
                       ? whole.low[axis]
                       : static_cast<Real>(quantile(
                             sample, axis, sample.size() * (middle - first) / (end - first)));
  const auto upper = std::partition(sample.begin(), sample.end(),
                                    [&](const Sampled& each) { return each[axis] < cut; });
  Subdomain<Real> below = whole, above = whole;
  below.high[axis] = above.low[axis] = cut;
  divide_block(below, {sample.begin(), upper}, first, middle, blocks);
  divide_block(above, {upper, sample.end()}, middle, end, blocks);
}

}  // namespace

template <class Real>
std::vector<Subdomain<Real>> bisect(std::vector<Sampled> sample, int ranks, int dims,
                                    const double* periods) {
  Subdomain<Real> world{{}, {}, dims};
  for (int a = 0; a < dims; ++a) {
    world.low[a] = periods[a] > 0 ? 0 : -infinity<Real>;
    world.high[a] = periods[a] > 0 ? static_cast<Real>(periods[a]) : infinity<Real>;
  }
  std::vector<Subdomain<Real>> blocks(2 * static_cast<std::size_t>(ranks));
  divide_block(world, sample, 0, ranks, blocks);
  return blocks;
}

template std::vector<Subdomain<float>> bisect(std::vector<Sampled>, int, int, const double*);
template std::vector<Subdomain<double>> bisect(std::vector<Sampled>, int, int, const double*);

}  // namespace throng::detail
