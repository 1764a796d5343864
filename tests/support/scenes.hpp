// Random neighbour passes, and an oracle for them that looks at every pair in long double.
#pragma once

#include <throng/neighbours/see.hpp>

#include <support/support.hpp>

namespace throng::test {

template <class T, int N>
struct Dot {
  Vec<T, N> pos, sum;
  Index count = 0;
  THRONG_AGENT(pos, sum, count)
};

template <class T, int N>
struct Blob {
  Vec<T, N> pos, sum;
  Index count = 0;
  Vec<T, N> half_size;
  THRONG_AGENT(pos, sum, count, half_size)
};

template <class V>
struct Census {
  detail::ScalarOf<V> bound;

  auto reductions() const { return throng::reductions(Count{}, Sum<V>{bound}); }
  template <class A, class B>
  THRONG_FUNCTION auto see(const A& /*me*/, const B& /*other*/, V offset) const {
    return terms(true, offset);
  }
  template <class A>
  THRONG_FUNCTION void apply(A& me, Index count, V sum) const {
    me.count = count;
    me.sum = sum;
  }
};

inline constexpr Structure all_structures[] = {Structure::brute, Structure::grid, Structure::hash,
                                               Structure::tree, Structure::automatic};

/// Seers of type A and, unless they see each other, agents of type B to be seen.
template <class A, class B, bool Round>
struct Scene {
  using V = decltype(A::pos);
  using Real = detail::ScalarOf<V>;
  static constexpr int dims = detail::dimensions<V>;

  std::vector<A> seers;
  std::vector<B> seen;
  bool alike = std::is_same_v<A, B>;
  V reach = splat<dims>(Real(1));
  V periods{};
  Real largest_half_size = 0;

  Real bound() const {
    Real longest = 0;
    for (int a = 0; a < dims; ++a) longest = std::max(longest, reach[a]);
    return longest * Real(1.01) + 3 * largest_half_size;
  }

  static Scene random(Dice& dice) {
    Scene scene;
    scene.alike &= dice.chance(0.7);
    const double scale = std::exp2(dice.chance(0.5) ? 0 : dice.real(-12, 12));
    V widths;
    for (int a = 0; a < dims; ++a) {
      scene.reach[a] = Round && a > 0
                           ? scene.reach.x
                           : static_cast<Real>(scale * (dice.chance(0.3) ? 1 : dice.real(0.3, 3)));
      const double ranges = std::exp2(dice.real(-1, dice.chance(0.15) ? 14 : 1 + 7.0 / dims));
      widths[a] = scene.reach[a] * static_cast<Real>(dice.chance(0.4) ? std::ceil(ranges) : ranges);
      scene.periods[a] = dice.chance(0.4) ? widths[a] : 0;
    }
    scene.largest_half_size = detail::HasExtent<A> || detail::HasExtent<B>
                                  ? static_cast<Real>(scale * dice.real(0, 4))
                                  : 0;
    scene.seers = scene.template scatter<A>(dice, widths);
    if (!scene.alike) scene.seen = scene.template scatter<B>(dice, widths);
    return scene;
  }

  /// Evenly, in clumps or on cell faces and edges; in open space perhaps off centre, or with a
  /// stray.
  template <class C>
  std::vector<C> scatter(Dice& dice, const V& widths) const {
    std::vector<C> agents(dice.between(0, dice.chance(0.2) ? 20 : 400));
    const int style = dice.between(0, 2);
    const double shift = dice.chance(0.3) ? dice.real(-1, 1) : 0;
    for (std::size_t i = 0; i < agents.size(); ++i) {
      for (int a = 0; a < dims; ++a) {
        double x = dice.real(0, widths[a]);
        if (style == 1 && i > 4) x = agents[i % 4].pos[a] + dice.real(-2, 2) * reach[a];
        if (style == 2)
          x = dice.chance(0.1) ? widths[a] : std::floor(4 * x / reach[a]) * reach[a] / 4;
        if (style != 1) x += periods[a] > 0 ? 0 : shift * widths[a];
        if (i == 7 && periods[a] == 0 && dice.chance(0.3)) x = dice.real(-1e9, 1e9) * reach[a];
        agents[i].pos[a] = wrap(static_cast<Real>(x), periods[a]);
        if constexpr (detail::HasExtent<C>)
          agents[i].half_size[a] =
              static_cast<Real>(largest_half_size * std::pow(dice.real(0, 1), 4));
      }
    }
    return agents;
  }

  struct Result {
    std::vector<Agent<A>> seers;
    std::uint64_t hash;
  };

  Result run(const Executor& executor, Structure structure, int depth_correction = 0) const {
    Simulation simulation(1, executor);
    Population<A> ours(simulation);
    Population<B> theirs(simulation);
    ours.add(seers);
    theirs.add(seen);
    Population<B>* others = &theirs;
    if constexpr (std::is_same_v<A, B>) others = alike ? &ours : others;
    Space<V> space(simulation, periods);
    space.use(structure, depth_correction);
    if constexpr (Round) {
      see(ours, *others, space, Sphere{reach.x}, Census<V>{bound()});
    } else {
      see(ours, *others, space, Box{reach}, Census<V>{bound()});
    }
    return {ours.to_host(), ours.state_hash()};
  }

  /// Pairs within rounding of the range may go either way, and so may an image half a period off.
  template <class C>
  void expect_oracle(const Agent<A>& me, const std::vector<C>& others) const {
    using Long = long double;
    constexpr Long epsilon = std::numeric_limits<Real>::epsilon();
    Index sure = 0;
    Index unsure = 0;
    Long sums[dims] = {};
    Long errors[dims] = {};
    for (std::size_t i = 0; i < others.size(); ++i) {
      if (alike && i == me.id) continue;
      Long offsets[dims];
      Long distance = 0;
      Long doubt = 0;
      for (int a = 0; a < dims; ++a) {
        offsets[a] = Long{others[i].pos[a]} - me.pos[a];
        if (periods[a] > 0) offsets[a] -= periods[a] * std::round(offsets[a] / periods[a]);
        Long gap = std::abs(offsets[a]);
        if constexpr (detail::HasExtent<A>) gap -= me.half_size[a];
        if constexpr (detail::HasExtent<C>) gap -= others[i].half_size[a];
        gap = std::max(gap, 0.0L) / reach[a];
        distance = Round ? std::hypot(distance, gap) : std::max(distance, gap);
        doubt += 4 * epsilon * (bound() + periods[a]) / reach[a];
      }
      if (distance > 1 + doubt) continue;
      ++(distance < 1 - doubt ? sure : unsure);
      for (int a = 0; a < dims; ++a) {
        sums[a] += offsets[a];
        errors[a] += bound() * 2 * epsilon + epsilon * (periods[a] + 2 * std::abs(offsets[a]));
        if (std::abs(2 * std::abs(offsets[a]) - periods[a]) < 4 * epsilon * periods[a])
          errors[a] += periods[a];
      }
    }
    ASSERT_GE(me.count, sure);
    ASSERT_LE(me.count, sure + unsure);
    for (int a = 0; a < dims && unsure == 0; ++a)
      ASSERT_LE(std::abs(me.sum[a] - sums[a]), errors[a]);
  }
};

}  // namespace throng::test
