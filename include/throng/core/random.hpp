// Randomness as a pure function of (seed, step, pass, agent id, draw number).
#pragma once

#include <throng/core/detail/best_so_far.hpp>
#include <throng/core/detail/distributions.hpp>
#include <throng/core/detail/misuse.hpp>

namespace throng {

/// 64 random bits.
struct Draw {
  /// The upper 32 bits.
  std::uint32_t high;
  /// The lower 32 bits.
  std::uint32_t low;

  /// Both halves as one number.
  THRONG_FUNCTION std::uint64_t bits() const { return std::uint64_t{high} << 32 | low; }

  /// An integer in [0, count), uniform to within count / 2^64.
  THRONG_FUNCTION Index below(Index count) const {
    const auto n = static_cast<std::uint32_t>(count);
    const std::uint32_t part = high * n;
    const std::uint32_t carry = part + scale(low, n) < part ? 1 : 0;
    return static_cast<Index>(scale(high, n) + carry);
  }

  /// A number in [0, 1).
  template <std::floating_point T = float>
  THRONG_FUNCTION T uniform() const {
    if constexpr (sizeof(T) == 4) {
      return static_cast<float>(static_cast<std::int32_t>(high >> 8)) * 0x1p-24F;
    } else {
      return detail::to_double(static_cast<std::int64_t>(bits() >> 11)) * 0x1p-53;
    }
  }

  /// A number in [from, to): a double if either is one, else a float.
  template <class From, class To>
  THRONG_FUNCTION auto uniform(From from, To to) const {
    using T = std::common_type_t<From, To, float>;
    const auto least = static_cast<T>(from), limit = static_cast<T>(to);
    const T value = least + (limit - least) * uniform<T>();
    return value < limit ? value : least;
  }

  /// Takes 32 random bits to [0, count), uniform to within count / 2^32.
  THRONG_FUNCTION static std::uint32_t scale(std::uint32_t bits, std::uint32_t count) {
    return static_cast<std::uint32_t>(std::uint64_t{bits} * count >> 32);
  }
};

namespace detail {

template <int... Rotations>
THRONG_FUNCTION void threefry_rounds(std::uint32_t& a, std::uint32_t& b, std::uint32_t add_to_a,
                                     std::uint32_t add_to_b) {
  ((a += b, b = (b << Rotations | b >> (32 - Rotations)) ^ a), ...);
  a += add_to_a;
  b += add_to_b;
}

/// Threefry-2x32-20 (Salmon, Moraes, Dror and Shaw, 2011). It only adds, rotates and xors 32-bit
/// words, which every compiler vectorises.
THRONG_FUNCTION Draw threefry(Draw key, std::uint32_t a, std::uint32_t b) {
  const std::uint32_t k0 = key.high;
  const std::uint32_t k1 = key.low;
  const std::uint32_t k2 = k0 ^ k1 ^ 0x1BD11BDA;
  a += k0;
  b += k1;
  threefry_rounds<13, 15, 26, 6>(a, b, k1, k2 + 1);
  threefry_rounds<17, 29, 16, 24>(a, b, k2, k0 + 2);
  threefry_rounds<13, 15, 26, 6>(a, b, k0, k1 + 3);
  threefry_rounds<17, 29, 16, 24>(a, b, k1, k2 + 4);
  threefry_rounds<13, 15, 26, 6>(a, b, k2, k0 + 5);
  return {a, b};
}

/// The number of elements of a C array, a std::array, a View or a BoundedList.
template <class Items>
THRONG_FUNCTION Index count_of([[maybe_unused]] const Items& items) {
  if constexpr (std::is_array_v<Items>) {
    return std::extent_v<Items>;
  } else {
    return static_cast<Index>(items.size());
  }
}

}  // namespace detail

/// The random numbers of one pass of one step: a table with a row for every id.
class RandomStream {
 public:
  RandomStream() = default;
  /// The stream of a seed.
  THRONG_FUNCTION explicit RandomStream(std::uint64_t seed)
      : key_{static_cast<std::uint32_t>(seed >> 32), static_cast<std::uint32_t>(seed)} {}

  /// The `number`-th draw of an id, which is the same whenever it is asked for.
  THRONG_FUNCTION Draw draw(Id id, std::uint32_t number = 0) const {
    return detail::threefry(key_, id, number);
  }

  /// An independent stream for each label. Draw from a stream or split it, but not both.
  THRONG_FUNCTION RandomStream split(std::uint64_t label) const {
    return RandomStream(draw(static_cast<Id>(label >> 32), static_cast<Id>(label)).bits());
  }

 private:
  Draw key_{};
};

/// One agent's draws from a stream, one after another. A continuous distribution gives a double if
/// any parameter is one, and else a float. A parameter out of range makes the pass throw Error.
class Random {
 public:
  /// Starts at the first draw of an id.
  THRONG_FUNCTION Random(RandomStream stream, Id id) : stream_(stream), id_(id) {}

  /// The next 64 bits.
  THRONG_FUNCTION Draw draw() { return stream_.draw(id_, drawn_++); }
  /// An integer in [0, count).
  THRONG_FUNCTION Index below(Index count) { return draw().below(count); }
  /// True with this probability.
  THRONG_FUNCTION bool chance(float probability) { return uniform() < probability; }

  /// A number in [0, 1).
  template <std::floating_point T = float>
  THRONG_FUNCTION T uniform() {
    return draw().uniform<T>();
  }

  /// A number in [from, to): a double if either is one, else a float.
  template <class From, class To>
  THRONG_FUNCTION auto uniform(From from, To to) {
    return draw().uniform(from, to);
  }

  /// Mean 0, variance 1 (Box and Muller). Takes two draws.
  template <std::floating_point T = float>
  THRONG_FUNCTION T normal() {
    const T radius = math::sqrt(-2 * math::log(1 - uniform<T>()));
    return radius * math::cos(2 * math::pi<T> * uniform<T>());
  }

  /// The wait for an event that has this rate, which is above 0. The mean is 1 / rate.
  template <class Rate>
  THRONG_FUNCTION auto exponential(Rate rate) {
    admits<Rate>(detail::is_positive(rate), detail::Misuse::exponential);
    return detail::draw_exponential(*this, rate);
  }

  /// exp(mu + sigma * normal()), for a sigma of at least 0.
  template <class Mu, class Sigma>
  THRONG_FUNCTION auto lognormal(Mu mu, Sigma sigma) {
    admits<Mu>(detail::fits_lognormal(mu, sigma), detail::Misuse::lognormal);
    return detail::draw_lognormal(*this, mu, sigma);
  }

  /// For a shape and a scale above 0. The mean is their product.
  template <class Shape, class Scale>
  THRONG_FUNCTION auto gamma(Shape shape, Scale scale) {
    const bool fits = admits<Shape>(detail::is_positive(shape) && detail::is_positive(scale),
                                    detail::Misuse::gamma);
    return static_cast<std::common_type_t<Shape, Scale, float>>(
        fits ? detail::draw_gamma(*this, shape, scale) : 0);
  }

  /// A number from 0 to 1, for a and b above 0. The mean is a / (a + b).
  template <class A, class B>
  THRONG_FUNCTION auto beta(A a, B b) {
    const bool fits =
        admits<A>(detail::is_positive(a) && detail::is_positive(b), detail::Misuse::beta);
    return static_cast<std::common_type_t<A, B, float>>(fits ? detail::draw_beta(*this, a, b) : 0);
  }

  /// A count of rare events, for a mean from 0 to 1e15.
  template <class Mean>
  THRONG_FUNCTION std::int64_t poisson(Mean mean) {
    const auto wanted = static_cast<double>(mean);
    if (!admits<Mean>(wanted >= 0 && wanted <= detail::largest_count, detail::Misuse::poisson))
      return 0;
    return static_cast<std::int64_t>(detail::draw_poisson(*this, wanted));
  }

  /// The successes in n trials, from 0 to 1e15, that each have the chance p.
  template <std::integral N>
  THRONG_FUNCTION N binomial(N n, double p) {
    const auto trials = static_cast<double>(n);
    if (!admits<N>(trials >= 0 && trials <= detail::largest_count && p >= 0 && p <= 1,
                   detail::Misuse::binomial))
      return 0;
    const double rarer = detail::draw_binomial(*this, trials, min(p, 1 - p));
    return static_cast<N>(p > 0.5 ? trials - rarer : rarer);
  }

  /// An i in [0, count), as likely as its share of all weight_of(i). Those are at least 0 and not
  /// all 0. Each is asked for twice, and must be the same both times.
  template <class WeightOf>
  THRONG_FUNCTION Index weighted(Index count, const WeightOf& weight_of) {
    double total = 0, least = 0;
    for (Index i = 0; i < count; ++i) {
      const auto weight = static_cast<double>(weight_of(i));
      total += weight;
      least = min(least, weight);
    }
    const double share = uniform<double>();
    if (!admits<WeightOf>(least >= 0 && detail::is_positive(total), detail::Misuse::weights))
      return 0;
    const double goal = share * total < total ? share * total : 0;
    Index i = 0;
    for (double sum = 0; i < count - 1; ++i) {
      sum += static_cast<double>(weight_of(i));
      if (sum > goal) break;
    }
    return i;
  }

  /// The same for the weights in an array, a View or a BoundedList.
  template <class Weights>
  THRONG_FUNCTION Index weighted(const Weights& weights) {
    return weighted(detail::count_of(weights), [&](Index i) { return weights[i]; });
  }

  /// Writes k different numbers of [0, n), in random order, into the front of an array, or makes
  /// them the items of a BoundedList. It takes k² steps whatever n is (Floyd's algorithm).
  template <class Into>
  THRONG_FUNCTION void sample(Index n, Index k, Into& into) {
    if constexpr (requires { into.resize(k); }) into.resize(max(k, 0));
    if (!admits<Into>(k >= 0 && k <= n && k <= detail::count_of(into), detail::Misuse::sample))
      return;
    using Item = std::remove_reference_t<decltype(into[0])>;
    for (Index taken = 0; taken < k; ++taken) {
      const Index top = n - k + taken;
      const auto drawn = static_cast<Item>(below(top + 1));
      bool is_new = true;
      for (Index i = 0; i < taken; ++i) is_new &= into[i] != drawn;
      const Index place = below(taken + 1);
      if (place != taken) into[taken] = into[place];
      into[place] = is_new ? drawn : static_cast<Item>(top);
    }
  }

  /// The i in [0, count) with the highest score_of(i), and among equals a random one. A score is a
  /// number, or a Vec whose later components break ties. `none` if all are NaN. It takes one draw.
  template <class ScoreOf>
  THRONG_FUNCTION Index best(Index count, const ScoreOf& score_of) {
    detail::BestSoFar<Index, std::decay_t<decltype(score_of(0))>> found{draw().bits(), none};
    for (Index i = 0; i < count; ++i) found.offer(i, score_of(i));
    return found.item;
  }

 protected:
  /// The draws so far.
  THRONG_FUNCTION std::uint32_t drawn() const { return drawn_; }
  /// As if so many draws had been made.
  THRONG_FUNCTION void skip(Index draws) { drawn_ += draws; }

 private:
  template <class User>
  THRONG_FUNCTION static bool admits(bool fits, detail::Misuse otherwise) {
    if (!fits) detail::note_misuse<User>(otherwise);
    return fits;
  }

  RandomStream stream_;
  Id id_;
  std::uint32_t drawn_ = 0;
};

}  // namespace throng
