#include "split_mix.hpp"
#include "yardsticks.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <random>
#include <vector>

namespace yardsticks {
namespace {

/// The fastest of three calls. `step` returns a number that depends on its work.
template <class Step>
double fastest_ms(const Step& step) {
  double best = INFINITY, results = 0;
  for (int call = 0; call < 3; ++call) {
    const auto start = std::chrono::steady_clock::now();
    results += step();
    best = std::min(
        best, std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start)
                  .count());
  }
  return std::isnan(results) ? NAN : best;
}

template <class Law>
double time_draws(int count, Law law) {
  std::mt19937_64 engine(1);
  std::vector<float> values(count);
  return fastest_ms([&] {
    for (float& value : values) value = static_cast<float>(law(engine));
    return values[count / 2];
  });
}

}  // namespace

double ising_serial(int size) {
  SplitMix random;
  std::vector<int> spins(static_cast<std::size_t>(size) * size, 1);
  const auto at = [&](int x, int y) -> int& {
    return spins[(y < 0       ? size - 1
                  : y == size ? 0
                              : y) *
                     size +
                 (x < 0       ? size - 1
                  : x == size ? 0
                              : x)];
  };
  return fastest_ms([&] {
    for (std::size_t turn = 0; turn < spins.size(); ++turn) {
      const int x = random.below(size), y = random.below(size);
      const int around = at(x - 1, y) + at(x + 1, y) + at(x, y - 1) + at(x, y + 1);
      if (static_cast<float>(random.below(1 << 24)) * 0x1p-24F <
          std::exp(static_cast<float>(-at(x, y) * around)))
        at(x, y) *= -1;
    }
    return spins[0];
  });
}

double uphill_serial(int agents, int size) {
  SplitMix random;
  std::vector<int> heights(static_cast<std::size_t>(size) * size), cells(agents);
  for (int& height : heights) height = random.below(4);
  for (int& cell : cells) cell = random.below(size * size);
  const auto wrap = [&](int at) { return at < 0 ? size - 1 : at == size ? 0 : at; };
  return fastest_ms([&] {
    for (int& cell : cells) {
      const int x = cell % size, y = cell / size;
      int best[8], count = 0, highest = -1;
      for (int place = 0; place < 9; ++place) {
        const int other = wrap(y + place / 3 - 1) * size + wrap(x + place % 3 - 1);
        if (place == 4 || heights[other] < highest) continue;
        count = heights[other] > highest ? 0 : count;
        highest = heights[other];
        best[count++] = other;
      }
      cell = best[random.below(count)];
    }
    return cells[0];
  });
}

double diffusion_serial(int size) {
  const std::ptrdiff_t row = size;
  std::vector<float> levels(row * row, 1), next(levels);
  return fastest_ms([&] {
    for (std::ptrdiff_t y = 1; y < row - 1; ++y) {
      const float* in = &levels[y * row];
      for (std::ptrdiff_t x = 1; x < row - 1; ++x)
        next[y * row + x] =
            0.5F * in[x] + 0.0625F * (in[x - row - 1] + in[x - row] + in[x - row + 1] + in[x - 1] +
                                      in[x + 1] + in[x + row - 1] + in[x + row] + in[x + row + 1]);
    }
    levels.swap(next);
    return levels[row + 1];
  });
}

double standard_draws(std::string_view law, int count) {
  if (law == "exponential") return time_draws(count, std::exponential_distribution<float>(2));
  if (law == "lognormal") return time_draws(count, std::lognormal_distribution<float>(0, 1));
  if (law == "gamma") return time_draws(count, std::gamma_distribution<float>(2.5F));
  if (law == "poisson") return time_draws(count, std::poisson_distribution<int>(40));
  return time_draws(count, std::binomial_distribution<int>(100, 0.3));
}

double nth_element_serial(int count, int place, bool with_ids) {
  std::mt19937_64 engine(1);
  std::lognormal_distribution<float> law(0, 1);
  std::vector<float> values(count), copy(count);
  std::vector<std::pair<float, int>> pairs(count);
  for (float& value : values) value = law(engine);
  return fastest_ms([&] {
    if (!with_ids) {
      copy = values;
      std::nth_element(copy.begin(), copy.begin() + place, copy.end());
      return copy[place];
    }
    for (int id = 0; id < count; ++id) pairs[id] = {-values[id], id};
    std::nth_element(pairs.begin(), pairs.begin() + place, pairs.end());
    std::sort(pairs.begin(), pairs.begin() + place);
    return pairs[0].first;
  });
}

double search_serial(const std::vector<int>& starts, const std::vector<int>& neighbours) {
  std::vector<int> hops(starts.size() - 1), queue(hops.size());
  return fastest_ms([&] {
    std::fill(hops.begin(), hops.end(), -1);
    hops[0] = queue[0] = 0;
    for (int head = 0, end = 1; head < end; ++head) {
      for (int i = starts[queue[head]]; i < starts[queue[head] + 1]; ++i) {
        if (hops[neighbours[i]] >= 0) continue;
        hops[neighbours[i]] = hops[queue[head]] + 1;
        queue[end++] = neighbours[i];
      }
    }
    return hops.back();
  });
}

double attachment_serial(int nodes) {
  return fastest_ms([&] {
    SplitMix random;
    std::vector<int> ends{0, 1};
    std::vector<std::vector<int>> neighbours{{1}, {0}};
    for (int node = 2; node < nodes; ++node) {
      const int partner = ends[random.below(static_cast<int>(ends.size()))];
      ends.insert(ends.end(), {node, partner});
      neighbours[partner].push_back(node);
      neighbours.push_back({partner});
    }
    return static_cast<double>(neighbours[0].size());
  });
}

}  // namespace yardsticks
