// The algorithms behind Random's distributions, for parameters that have been checked. All work in
// double, and all rejections end after fewer than two tries on average.
#pragma once

#include <throng/core/math.hpp>

namespace throng::detail {

/// Up to here, doubles hold every count and some of its fractions.
inline constexpr double largest_count = 1e15;

THRONG_FUNCTION bool is_positive(double x) { return (x > 0) & (x < infinity<double>); }

/// Neither 0 nor 1, so that its logarithm is finite and not 0.
template <class Generator>
THRONG_FUNCTION double open_uniform(Generator& random) {
  return (to_double(static_cast<std::int64_t>(random.draw().bits() >> 12)) + 0.5) * 0x1p-52;
}

template <class Generator, class Rate>
THRONG_FUNCTION auto draw_exponential(Generator& random, Rate rate) {
  return static_cast<std::common_type_t<Rate, float>>(-math::log(open_uniform(random)) / rate);
}

THRONG_FUNCTION bool fits_lognormal(double mu, double sigma) {
  return (math::abs(mu) < infinity<double>)&(sigma >= 0) & (sigma < infinity<double>);
}

template <class Generator, class Mu, class Sigma>
THRONG_FUNCTION auto draw_lognormal(Generator& random, Mu mu, Sigma sigma) {
  return static_cast<std::common_type_t<Mu, Sigma, float>>(
      math::exp(mu + sigma * random.template normal<double>()));
}

/// log(1 + x) - x, without their cancellation.
THRONG_FUNCTION double log1p_less_x(double x) {
  if (!(math::abs(x) < 0.1)) return math::log1p(x) - x;
  const double s = x / (2 + x), z = s * s;
  return s * (z * horner(z, 2.0 / 3, 2.0 / 5, 2.0 / 7, 2.0 / 9, 2.0 / 11, 2.0 / 13, 2.0 / 15) - x);
}

/// A gamma variate of scale 1 (Marsaglia and Tsang, 2000). Below a shape of 1 it has the shape + 1,
/// and must still be multiplied by a uniform number to the power of 1 / shape.
template <class Generator>
THRONG_FUNCTION double raised_gamma(Generator& random, double shape) {
  const double d = (shape < 1 ? shape + 1 : shape) - 1.0 / 3, c = 1 / (3 * math::sqrt(d));
  while (true) {
    const double x = random.template normal<double>(), w = c * x, u = open_uniform(random);
    if (w > -1 && (u < 1 - 0.0331 * (x * x) * (x * x) ||
                   math::log(u) < x * x / 2 + d * (3 * log1p_less_x(w) - w * w * (3 + w))))
      return d + d * (w * (3 + w * (3 + w)));
  }
}

template <class Generator>
THRONG_FUNCTION double draw_gamma(Generator& random, double shape, double scale) {
  const double raised = raised_gamma(random, shape);
  if (shape >= 1) return raised * scale;
  return raised * math::exp(math::log(open_uniform(random)) / shape + math::log(scale));
}

/// The share of one of two gamma variates. Both may underflow, so only their ratio is formed.
template <class Generator>
THRONG_FUNCTION double draw_beta(Generator& random, double a, double b) {
  const double own = raised_gamma(random, a);
  const double ratio = raised_gamma(random, b) / own, least = min(a, b);
  if (least >= 1) return 1 / (1 + ratio);
  const double own_power = a < 1 ? math::log(open_uniform(random)) * (least / a) : 0;
  const double other_power = b < 1 ? math::log(open_uniform(random)) * (least / b) : 0;
  const double log_odds = math::log(ratio) + (other_power - own_power) / least,
               odds = math::exp(-math::abs(log_odds));
  return (log_odds > 0 ? odds : 1) / (1 + odds);
}

/// The logarithm of the Poisson probability of k. By Stirling's series, its large terms cancel
/// before they are rounded.
THRONG_FUNCTION double log_poisson(double k, double mean) {
  if (k < 16) {
    double factorial = 1;
    for (int factor = 2; factor <= k; ++factor) factorial *= factor;
    return k * math::log(mean) - mean - math::log(factorial);
  }
  return k * log1p_less_x((mean - k) / k) - math::log(2 * math::pi<double> * k) / 2 -
         horner(1 / (k * k), 1.0 / 12, -1.0 / 360, 1.0 / 1260, -1.0 / 1680, 1.0 / 1188) / k;
}

/// Inversion, for a mean under 10. ratio(k) is the probability of k over that of k - 1.
template <class Generator, class Ratio>
THRONG_FUNCTION double count_by_inversion(Generator& random, double chance_of_0,
                                          const Ratio& ratio) {
  while (true) {
    double left = open_uniform(random), chance = chance_of_0;
    for (int k = 0; chance > 0; chance *= ratio(++k)) {
      if (left <= chance) return k;
      left -= chance;
    }
  }
}

/// The hat of Hörmann's transformed rejection with squeeze (1993), for a mean from 10 on.
struct CountHat {
  double a, b, height, squeeze, mean, shift, most;

  template <class Generator, class LogChance>
  THRONG_FUNCTION double draw(Generator& random, const LogChance& log_chance) const {
    const double whole = math::floor(mean), centre = mean - whole + shift;
    while (true) {
      const double u = open_uniform(random) - 0.5, v = open_uniform(random);
      const double edge = 0.5 - math::abs(u),
                   k = whole + math::floor((2 * a / edge + b) * u + centre);
      if (k < 0 || k > most) continue;
      if ((edge >= 0.07 && v <= squeeze) ||
          math::log(v * height / (a / (edge * edge) + b)) <= log_chance(k))
        return k;
    }
  }
};

template <class Generator>
THRONG_FUNCTION double draw_poisson(Generator& random, double mean) {
  if (mean < 10)
    return count_by_inversion(random, math::exp(-mean), [&](int k) { return mean / k; });
  const double b = 0.931 + 2.53 * math::sqrt(mean);
  const CountHat hat{-0.059 + 0.02483 * b,      b,    1.1239 + 1.1328 / (b - 3.4),
                     0.9277 - 3.6224 / (b - 2), mean, 0.43,
                     2 * largest_count};
  return hat.draw(random, [&](double k) { return log_poisson(k, mean); });
}

/// For a p of at most a half.
template <class Generator>
THRONG_FUNCTION double draw_binomial(Generator& random, double n, double p) {
  const double mean = n * p;
  if (mean < 10) {
    const double odds = p / (1 - p);
    return count_by_inversion(random, math::exp(n * math::log1p(-p)),
                              [&](int k) { return odds * (n - k + 1) / k; });
  }
  const double spread = math::sqrt(mean * (1 - p)), b = 1.15 + 2.53 * spread;
  const CountHat hat{
      -0.0873 + 0.0248 * b + 0.01 * p, b, (2.83 + 5.1 / b) * spread, 0.92 - 4.2 / b, mean, 0.5, n};
  // Successes and failures are two Poisson counts that happen to add up to n.
  const auto log_weight = [&](double k) {
    return log_poisson(k, mean) + log_poisson(n - k, n - mean);
  };
  return hat.draw(random,
                  [&](double k) { return log_weight(k) - log_weight(math::floor(mean + p)); });
}

}  // namespace throng::detail
