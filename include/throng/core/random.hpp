// Randomness as a pure function of (seed, step, pass, agent id, draw number).
#pragma once

#include <throng/core/math.hpp>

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

/// One agent's draws from a stream, one after another.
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

 protected:
  /// The draws so far.
  THRONG_FUNCTION std::uint32_t drawn() const { return drawn_; }
  /// As if so many draws had been made.
  THRONG_FUNCTION void skip(Index draws) { drawn_ += draws; }

 private:
  RandomStream stream_;
  Id id_;
  std::uint32_t drawn_ = 0;
};

}  // namespace throng
