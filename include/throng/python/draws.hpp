// Python's module `random`, on the random numbers of a turn. `Source` is a Random or a turn.
#pragma once

#include <throng/core/random.hpp>
#include <throng/python/numbers.hpp>

namespace throng::py {

/// `random.random()`.
template <class Source>
THRONG_FUNCTION double random(Source& source) {
  return source.draw().template uniform<double>();
}

/// A place among `count`, which is above 0.
template <class Source>
THRONG_FUNCTION Index place_among(Source& source, Index count) {
  const Draw bits = source.draw();
  const auto n = static_cast<std::uint32_t>(count);
  return static_cast<Index>((std::uint64_t{bits.high} * n + Draw::scale(bits.low, n)) >> 32);
}

/// The same for any count: the upper half of its product with the draw.
template <class Source>
THRONG_FUNCTION Int below(Source& source, Int count) {
  const Draw bits = source.draw();
  const std::uint64_t high = static_cast<std::uint64_t>(count) >> 32, low = count & UINT32_MAX,
                      first = bits.high * low + (bits.low * low >> 32),
                      second = bits.low * high + (first & UINT32_MAX);
  return static_cast<Int>(bits.high * high + (first >> 32) + (second >> 32));
}

/// `random.gauss`.
template <class Source>
THRONG_FUNCTION double gauss(Source& source, double mu, double sigma, At /*at*/) {
  return mu + sigma * source.template normal<double>();
}

/// `random.lognormvariate`.
template <class Source>
THRONG_FUNCTION double lognormvariate(Source& source, double mu, double sigma, At at) {
  const double power = gauss(source, mu, sigma, at), result = math::exp(power);
  at.raise_if(math::is_finite(power) && !math::is_finite(result), Cause::overflow);
  return result;
}

/// `random.expovariate`.
template <class Source>
THRONG_FUNCTION double expovariate(Source& source, double rate, At at) {
  return divide(-math::log(detail::open_uniform(source)), rate, at);
}

/// `random.gammavariate`.
template <class Source>
THRONG_FUNCTION double gammavariate(Source& source, double shape, double scale, At at) {
  const bool fits = detail::is_positive(shape) && detail::is_positive(scale);
  at.raise_if(!fits, Cause::value);
  return fits ? detail::draw_gamma(source, shape, scale) : 0;
}

/// `random.betavariate`.
template <class Source>
THRONG_FUNCTION double betavariate(Source& source, double a, double b, At at) {
  const bool fits = detail::is_positive(a) && detail::is_positive(b);
  at.raise_if(!fits, Cause::value);
  return fits ? detail::draw_beta(source, a, b) : 0;
}

/// A count of rare events, for a mean from 0 to 1e15.
template <class Source>
THRONG_FUNCTION Int poisson(Source& source, double mean, At at) {
  const bool fits = mean >= 0 && mean <= detail::largest_count;
  at.raise_if(!fits, Cause::value);
  return fits ? static_cast<Int>(detail::draw_poisson(source, mean)) : 0;
}

/// The successes in up to 1e15 trials.
template <class Source>
THRONG_FUNCTION Int binomial(Source& source, Int trials, double chance, At at) {
  const bool fits =
      trials >= 0 && real(trials) <= detail::largest_count && chance >= 0 && chance <= 1;
  at.raise_if(!fits, Cause::value);
  if (!fits) return 0;
  const auto rarer =
      static_cast<Int>(detail::draw_binomial(source, real(trials), min(chance, 1 - chance)));
  return chance > 0.5 ? trials - rarer : rarer;
}

}  // namespace throng::py
