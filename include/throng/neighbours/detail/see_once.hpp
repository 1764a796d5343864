// see() on a CPU for a rule whose terms are all symmetric or antisymmetric. Each thread takes long
// runs of seers. Within a run, a pair is met by the seer in the lower row, who adds the terms to
// the sums of both. Rounding to fixed point is symmetric, so the totals are the same.
#pragma once

#include <throng/neighbours/detail/see_sieved.hpp>

namespace throng::detail {

/// Whether the other of a pair would meet it too, and all its terms are known to this one.
template <class M, class Rule, class... Reducers>
concept CanMeetOnce = SuitsSieve<M> && std::is_same_v<typename M::Seer, typename M::Seen> &&
                      std::is_same_v<decltype(M::test), PairTest<typename M::V, true>> &&
                      !HasCondition<Rule, typename M::Seer> &&
                      !SeesOnly<Rule, typename M::Seen> && Claims<Rule>::are_complete &&
                      (TakesReturns<Reducers> && ...);

/// A See that meets each pair once.
template <class M, class Rule, class... Reducers>
struct SeeOnce : See<M, Rule, Reducers...> {
  using Body = See<M, Rule, Reducers...>;
  using Body::pairs, Body::reducers;
  using V = typename M::V;
  using Real = ScalarOf<V>;
  using Round = typename Sieve<Real, dimensions<V>>::Round;
  static constexpr int lanes = CpuTraits::lanes;
  using State = typename Body::template Lanes<lanes>;
  static constexpr int words = Body::padded_words();
  using Returns = Index[words][lanes];

  /// For each seer, its sums as the other side of its pairs has them, and then a spare row for each
  /// lane of each chunk. They are 0 before and after the pass.
  View<std::uint64_t> left;

  static Index room(Chunks chunks) { return (chunks.size + lanes * chunks.count()) * words; }

  THRONG_DETAIL_INLINED void operator()(CpuTraits /*traits*/, Chunk chunk,
                                        PassResult& result) const {
    Search<Real, dimensions<V>, CpuTraits> search;
    search.open(pairs.partition, chunk, lanes, lanes, /*skips_earlier=*/true);
    const Index spare = pairs.partition.seers.size + lanes * chunk.index;
    // Its lanes belong to no seer, so it serves only to check the terms.
    alignas(64) State checked;
    typename Body::template Spare<lanes> unused;
    for (Index first = chunk.begin; first < chunk.end; first += search.seers()) {
      search.start(pairs.partition, first, chunk.end);
      pairs.seers.expect(first + lanes - 1);
      pairs.results.expect(first + lanes - 1);
      this->template clear<lanes>(checked, unused);
      const Later later{first, chunk.end, spare};
      search.wraps() ? add<true>(checked, search, later, result)
                     : add<false>(checked, search, later, result);
      this->template examine<lanes>(
          checked, lanes, [](int /*lane*/) { return Id{0}; }, result.terms);
      alignas(64) State state;
      this->template clear<lanes>(state, unused);
      Body::template take_left<Rule, lanes>(state, &left(std::int64_t{first} * words),
                                            search.seers(), typename Body::Each{});
      this->template finish<lanes>(state, first, search.seers(), result);
    }
    std::fill_n(&left(std::int64_t{spare} * words), lanes * words, 0);
  }

 private:
  /// The rows that a group leaves terms for, and where those for other rows are dropped.
  struct Later {
    Index begin, end, spare;
  };

  template <bool Wraps, class Search>
  THRONG_DETAIL_INLINED void add(State& checked, Search& search, Later later,
                                 PassResult& result) const {
    constexpr int piece = Sieve<Real, dimensions<V>>::piece;
    alignas(64) Real limits[lanes];
    this->find_limits(later.begin, search.seers(), limits);
    Index found[lanes] = {};
    Sieve<Real, dimensions<V>> sieve;
    sieve.start(pairs.partition, later.begin, limits, Wraps);
    while (const int count = sieve.load_pieces(search, pairs.partition)) {
      result.candidates += count;
      result.pairs += std::int64_t{count} * search.seers();
      while (const int batches = sieve.deal_pieces()) {
        constexpr int room = Sieve<Real, dimensions<V>>::most_rounds;
        alignas(64) Returns returns[room];
        alignas(64) Index targets[room][lanes];
        const int rounds = batches * (piece + 1);
        for (int own = 0; own < rounds; own += piece + 1) {
          for (int i = own + 1; i <= own + piece; ++i) {
            keep_iterations_apart();
            const Round &seers = sieve.round(own), &round = sieve.round(i);
            THRONG_DETAIL_VECTORISE_LANES
            for (int lane = 0; lane < lanes; ++lane) {
              THRONG_DETAIL_CALL(meet<Wraps>(checked, lane, seers, round, later, found[lane],
                                             returns[i], targets[i][lane]))
            }
          }
        }
        for (int own = 0; own < rounds; own += piece + 1) {
          add_up<piece>(returns + own, typename Body::Each{});
          leave(returns[own], sieve.round(own).rows);
          for (int i = own + 1; i <= own + piece; ++i) leave(returns[i], targets[i]);
        }
      }
    }
    result.neighbours += Body::sum_of(found);
  }

  THRONG_DETAIL_INLINED auto dealt(const Round& round, int lane) const {
    auto agent = pairs.seen.load(round.rows[lane]);
    agent.pos = make_vec<dimensions<V>>([&](int axis) { return round.positions[axis][lane]; });
    return agent;
  }

  template <bool Wraps>
  THRONG_DETAIL_INLINED void meet(State& checked, int lane, const Round& seers, const Round& round,
                                  Later later, Index& found, Returns& returns,
                                  Index& target) const {
    const Index row = round.rows[lane];
    const auto me = dealt(seers, lane), other = dealt(round, lane);
    const V offset = pairs.test.template offset<Wraps>(me.pos, other.pos);
    const bool sees = dot(offset, offset) < pairs.test.limit();
    found += sees ? 1 : 0;
    target = (sees & (row >= later.begin) & (row < later.end)) ? row : later.spare + lane;
    this->template add_pair<lanes>(checked, {}, lane, sees, me, other,
                                   Pair<V>{offset, other.id, row, me.id}, typename Body::Each{},
                                   &returns[0]);
  }

  /// Sets the first of `returns` to the sum of the next, as the other side would have left it.
  template <int Piece, int... R>
  THRONG_DETAIL_INLINED static void add_up(Returns* returns,
                                           std::integer_sequence<int, R...> /*reducers*/) {
    const auto add_words = [&](int first, int count, int sign) {
      for (int word = first; word < first + count; ++word) {
        THRONG_VECTORISE
        for (int lane = 0; lane < lanes; ++lane) {
          std::uint32_t sum = 0;
          unroll<Piece>([&](int i) { sum += returns[i + 1][word][lane]; });
          returns[0][word][lane] = static_cast<Index>(sum * sign);
        }
      }
    };
    (add_words(Body::template word_of<R>(), Reducers::returned_words,
               Body::template sign_of<Rule, R>),
     ...);
  }

  THRONG_DETAIL_INLINED void leave(const Returns& returns, const Index (&targets)[lanes]) const {
    leave_terms<Body::used_words()>(returns, targets, left);
  }
};

}  // namespace throng::detail
