// see() on a CPU has two ways through a group's candidates: all lanes meet each of them, or a Sieve
// deals each lane its own. The first suits cheap rules and those that read many fields of the
// other agent, the second dear rules and sparse neighbours. Totals do not depend on the way.
#pragma once

#include <throng/core/detail/race.hpp>
#include <throng/neighbours/detail/see_kernel.hpp>
#include <throng/space/detail/sieve.hpp>

namespace throng::detail {

template <class M>
concept SuitsSieve =
    decltype(M::test)::is_round && !HasExtent<typename M::Seer> && !HasExtent<typename M::Seen> &&
    (dimensions<typename M::V> == 2 || dimensions<typename M::V> == 3);

/// A See that takes its candidates from a Sieve, if `sieves` and the group allows it.
template <class Body>
struct SeeSieved : Body {
  using Body::pairs;
  using V = typename Body::V;
  using Real = ScalarOf<V>;
  using Round = typename Sieve<Real, dimensions<V>>::Round;
  static constexpr int lanes = CpuTraits::lanes;
  using State = typename Body::template Lanes<lanes>;
  using Holders = typename Body::template Holders<lanes>;

  bool sieves;

  THRONG_FUNCTION int most_seers() const { return sieves ? lanes : Body::most_seers(); }

  template <class Traits, class Search>
  THRONG_FUNCTION void interact(Search& search, Index first, PassResult& result) const {
    alignas(64) State state;
    typename Body::template Spare<lanes> spare;
    this->template clear<lanes>(state, spare);
    if (sieves && !search.wraps()) {
#ifndef THRONG_DETAIL_DEVICE_PASS
      add_sieved(state, search, first, result);
#endif
    } else {
      this->template add_all<lanes>(state, search, first, result);
    }
    this->template finish<lanes>(state, first, search.seers(), result);
  }

  template <class Search>
  THRONG_DETAIL_INLINED void add_sieved(State& state, Search& search, Index first,
                                        PassResult& result) const {
    alignas(64) Real limits[lanes];
    this->find_limits(first, search.seers(), limits);
    Index own_rows[lanes], found[lanes] = {};
    for (int lane = 0; lane < lanes; ++lane) own_rows[lane] = pairs.own_row(first, lane);
    const Holders holders = this->template holders_of<lanes>(state, typename Body::Each{});
    Sieve<Real, dimensions<V>> sieve;
    sieve.start(pairs.partition, first, limits, false);
    while (const int count = sieve.load(search, pairs.partition)) {
      result.candidates += count;
      int terms = 0;
      while (const int rounds = sieve.deal()) {
        if (terms + rounds > this->template most_terms<lanes>())
          this->template flush<lanes>(state, std::exchange(terms, 0));
        for (int i = 0; i < rounds; ++i) {
          keep_iterations_apart();
          const Round& round = sieve.round(i);
          THRONG_DETAIL_VECTORISE_LANES
          for (int lane = 0; lane < lanes; ++lane) {
            THRONG_DETAIL_CALL(meet_dealt(state, holders, first, lane, round, own_rows[lane],
                                          limits[lane], found[lane], terms + i))
          }
        }
        terms += rounds;
      }
      this->template flush<lanes>(state, terms);
    }
    result.neighbours += Body::sum_of(found);
  }

  THRONG_DETAIL_INLINED void meet_dealt(State& state, const Holders& holders, Index first, int lane,
                                        const Round& round, Index own_row, Real limit, Index& found,
                                        int slot) const {
    const Index row = round.rows[lane];
    auto other = pairs.seen.load(row);
    other.pos = make_vec<dimensions<V>>([&](int axis) { return round.positions[axis][lane]; });
    this->template meet<lanes, false>(state, holders, first, lane, other, row, own_row, limit,
                                      found, slot);
  }
};

/// Takes each chunk of seers the way that has proved faster for this rule, unless one is asked for.
template <class Body>
struct SeeEitherWay {
  Body body;
  Form sieves;

  THRONG_DETAIL_INLINED void operator()(CpuTraits traits, Chunk chunk, PassResult& result) const {
    thread_local Race race;
    const int way = sieves == Form::automatic ? race.start() : sieves == Form::always ? 1 : 0;
    const std::int64_t before = result.neighbours;
    EachGroup<SeeSieved<Body>>{{body, way == 1}}(traits, chunk, result);
    // A seer costs about as much as ten neighbours.
    if (sieves == Form::automatic)
      race.finish(result.neighbours - before + 10 * std::int64_t{chunk.end - chunk.begin});
  }
};

}  // namespace throng::detail
