// All reductions of a rule together, for any kind of neighbourhood.
#pragma once

#include <throng/core/detail/bit_lists.hpp>
#include <throng/neighbours/detail/claims.hpp>
#include <throng/neighbours/detail/real_sums.hpp>

namespace throng::detail {

template <class T>
THRONG_FUNCTION auto as_tuple(const T& single) {
  return terms(single);
}
template <class... T>
THRONG_FUNCTION Tuple<T...> as_tuple(const Tuple<T...>& several) {
  return several;
}

template <class Term>
auto reductions_for(const Term* /*term*/) {
  return Tuple<std::conditional_t<std::is_same_v<Term, bool>, Count, Sum<Term>>>{};
}
template <class... Terms>
Tuple<Sum<Terms>...> reductions_for(const Tuple<Terms...>* /*terms*/) {
  return {};
}

template <class... R, int... I>
auto without_claims(const Tuple<R...>& named, std::integer_sequence<int, I...> /*each*/) {
  return tuple_of(without_claim(nth<I>(named))...);
}

template <class... R>
auto without_claims(const Tuple<R...>& named) {
  return without_claims(named, std::make_integer_sequence<int, sizeof...(R)>{});
}

/// A Tuple of the rule's reductions. Where it names none, a bool is counted and the rest added up.
template <class Rule>
auto reductions_of(const Rule& rule) {
  if constexpr (std::is_same_v<decltype(rule.reductions()), ByTerms>) {
    return reductions_for(static_cast<const typename Rule::Asking::Returned*>(nullptr));
  } else {
    return without_claims(as_tuple(rule.reductions()));
  }
}

/// The reduction R, as a Bounded one if `Offsets` or `Sums` say that its kind has a bound.
template <bool Offsets, bool Sums, class R>
auto as_bounded(const R& reduction) {
  if constexpr (std::is_same_v<R, OffsetSum> ? Offsets : Sums && requires {
                  requires std::floating_point<decltype(R::bound)>;
                }) {
    return Bounded<R>{reduction};
  } else {
    return reduction;
  }
}

template <class R>
bool lacks_bound(const R& reduction) {
  if constexpr (requires { requires std::floating_point<decltype(R::bound)>; })
    return reduction.bound == 0;
  return false;
}

/// Reductions that can take terms from elsewhere as integers of 32 bits.
template <class Reducer>
concept TakesReturns = requires {
  requires Reducer::returned_words >
  0;
};

template <class Reducer>
inline constexpr int words_returned_by = 0;
template <TakesReturns Reducer>
inline constexpr int words_returned_by<Reducer> = Reducer::returned_words;

template <class Reducer>
concept DrawsLots = requires(Reducer reducer) {
  reducer.stream;
};

/// Adds each lane's `Used` words to the sums of its target, which have room for all `Words`.
template <int Used, int Words, int L>
THRONG_FUNCTION void leave_terms([[maybe_unused]] const Index (&returns)[Words][L],
                                 [[maybe_unused]] const Index (&targets)[L],
                                 [[maybe_unused]] View<std::uint64_t> sums) {
#ifndef THRONG_DETAIL_DEVICE_PASS
  keep_iterations_apart();
  alignas(64) Index by_lane[L][Words];
  THRONG_VECTORISE
  for (int lane = 0; lane < L; ++lane)
    unroll<Words>([&](int word) { by_lane[lane][word] = word < Used ? returns[word][lane] : 0; });
  unroll<L>(
      [&](int lane) { add_widened(by_lane[lane], &sums(std::int64_t{targets[lane]} * Words)); });
#endif
}

/// Takes the terms of up to L seers side by side, and gives their totals.
template <class... Reducers>
struct Totalling {
  template <int L>
  using Lanes = Tuple<typename Reducers::template Lanes<L>...>;
  template <int L>
  using Spare = Tuple<typename Reducers::template Lanes<L>::Spare...>;
  template <int L>
  using Holders = Tuple<typename Reducers::template Lanes<L>::Holder...>;
  static constexpr int reducer_count = sizeof...(Reducers);
  static_assert(reducer_count <= 32);
  using Each = std::make_integer_sequence<int, reducer_count>;

  Tuple<Reducers...> reducers;

  static constexpr bool draws_lots = (DrawsLots<Reducers> || ...);

  template <int R>
  THRONG_FUNCTION static auto neutral() {
    return std::tuple_element_t<R, std::tuple<Reducers...>>::neutral();
  }

  /// Whether the totals would be the same without these terms.
  template <class Terms, int... R>
  THRONG_FUNCTION static bool are_neutral(const Terms& given,
                                          std::integer_sequence<int, R...> /*reducers*/) {
    return ((static_cast<typename Reducers::Term>(nth<R>(given)) == Reducers::neutral() ? 0 : 1) |
            ...) == 0;
  }

  /// For a kernel that meets pairs once: the integers of one pair's terms, and as many more as fill
  /// vectors.
  THRONG_FUNCTION static constexpr int used_words() { return word_of<reducer_count>(); }
  THRONG_FUNCTION static constexpr int padded_words() {
    return used_words() <= 2 ? used_words() : divide_up(used_words(), 4) * 4;
  }

  /// The first of those words that is a reduction's.
  template <int R>
  THRONG_FUNCTION static constexpr int word_of() {
    constexpr int sizes[] = {words_returned_by<Reducers>...};
    int first = 0;
    for (int r = 0; r < R; ++r) first += sizes[r];
    return first;
  }

  template <class Coded, int L, int... R>
  THRONG_FUNCTION void to_words(const Coded& coded, Index (*words)[L], int lane,
                                std::integer_sequence<int, R...> /*reducers*/) const {
    (nth<R>(reducers).to_words(nth<R>(coded), words + word_of<R>(), lane), ...);
  }

  /// The other agent's words over this one's.
  template <class Rule, int R>
  static constexpr int sign_of =
      Claims<Rule>::signs[R] * std::tuple_element_t<R, std::tuple<Reducers...>>::return_sign;

  /// Takes the sums that others have left for so many seers, and clears them.
  template <class Rule, int L, int... R>
  THRONG_FUNCTION static void take_left(Lanes<L>& state, std::uint64_t* sums, int seers,
                                        std::integer_sequence<int, R...> /*reducers*/) {
    for (int lane = 0; lane < seers; ++lane)
      (nth<R>(state).take_words(lane, sums + lane * padded_words() + word_of<R>(),
                                sign_of<Rule, R>),
       ...);
    for (int word = 0; word < seers * padded_words(); ++word) sums[word] = 0;
  }

  /// The most terms that a lane may take between two calls of flush().
  template <int L>
  THRONG_FUNCTION int most_terms() const {
    bool bins = false;
    unroll<reducer_count>([&](auto r) {
      if constexpr (requires { nth<decltype(r)::value>(reducers).bins(); })
        bins |= nth<decltype(r)::value>(reducers).bins();
    });
    return L > 1 && bins ? BinnedLanes<float>::batch : FixedPoint<float>::max_terms;
  }

  template <int L>
  THRONG_FUNCTION void clear(Lanes<L>& state, Spare<L>& spare) const {
    unroll<reducer_count>([&](auto r) {
      constexpr int at = decltype(r)::value;
      nth<at>(state).open(nth<at>(reducers), nth<at>(spare));
    });
    THRONG_VECTORISE
    for (int lane = 0; lane < L; ++lane)
      unroll<reducer_count>([&](auto r) { nth<decltype(r)::value>(state).clear(lane); });
  }

  /// Adds the `given` terms if the pair `counts`, and else neutral ones.
  template <int L, class V, class Terms, int... R>
  THRONG_FUNCTION void add_terms(Lanes<L>& state, int lane, bool counts, const Terms& given,
                                 const Pair<V>& pair,
                                 std::integer_sequence<int, R...> /*reducers*/) const {
    auto coded = tuple_of(nth<R>(reducers).encode(Reducers::neutral(), pair)...);
    if (counts) ((nth<R>(coded) = nth<R>(reducers).encode(nth<R>(given), pair)), ...);
    (nth<R>(state).add(lane, nth<R>(coded), pair), ...);
    (nth<R>(state).holder().hold(lane, nth<R>(coded), pair.slot), ...);
  }

  template <int L, int... R>
  THRONG_FUNCTION static Holders<L> holders_of(const Lanes<L>& state,
                                               std::integer_sequence<int, R...> /*reducers*/) {
    return tuple_of(nth<R>(state).holder()...);
  }

  /// After `count` terms for each of `Part` lanes from `low` on.
  template <int L, int Part = L>
  THRONG_FUNCTION void flush(Lanes<L>& state, int count, int low = 0) const {
    unroll<reducer_count>([&](auto r) {
      constexpr int at = decltype(r)::value;
      nth<at>(state).template flush<Part>(nth<at>(reducers), low, count);
    });
  }

  /// Whether the terms of the first `seers` lanes were all good. id_of(lane) names a seer.
  template <int L, class IdOf>
  THRONG_FUNCTION bool examine(const Lanes<L>& state, int seers, const IdOf& id_of,
                               TermFaults& faults) const {
    Index failed = 0, votes = 0, coarse = 0;
    THRONG_VECTORISE
    for (int lane = 0; lane < L; ++lane) judge<L>(state, lane, failed, votes, coarse, Each{});
    faults.coarse_votes += votes;
    if (coarse != 0)
      faults.coarse_sum =
          min<std::uint32_t>(faults.coarse_sum, lowest_bit(static_cast<std::uint32_t>(coarse)));
    for (int lane = 0; failed != 0 && lane < min(seers, L); ++lane) {
      unroll<reducer_count>([&](auto r) {
        constexpr int at = decltype(r)::value;
        if (nth<at>(state).failed(nth<at>(reducers), lane) != 0)
          faults.blame(at, id_of(lane), nth<at>(state).bad_size(lane));
      });
    }
    return failed == 0;
  }

  /// `coarse` gets a bit for each reduction whose bound has left too little.
  template <int L, int... R>
  THRONG_FUNCTION void judge(const Lanes<L>& state, int lane, Index& failed, Index& votes,
                             Index& coarse, std::integer_sequence<int, R...> /*reducers*/) const {
    const Index any = (nth<R>(state).coarseness(nth<R>(reducers), lane) | ...);
    const Index bad = (nth<R>(state).failed(nth<R>(reducers), lane) | ...);
    const Index eaten = ((nth<R>(state).coarseness(nth<R>(reducers), lane) >> 1 << R) | ...);
    failed |= bad;
    coarse |= eaten;
    votes += (any & 2) - (any & 1);
  }

  /// What throws on a bad term. `seers` is null for cells.
  BlameTerm<reducer_count> blame(const std::string* seers, const std::string& pass) const {
    return blame(seers, pass, Each{});
  }

  template <int... R>
  BlameTerm<reducer_count> blame(const std::string* seers, const std::string& pass,
                                 std::integer_sequence<int, R...> /*reducers*/) const {
    return {seers, &pass, {nth<R>(reducers).bound()...}};
  }
};

template <class V, class... R, int... I>
Totalling<Reducer<R, V>...> totalling(const Tuple<R...>& wanted, const std::string& pass,
                                      double reach, const PassClock& clock,
                                      std::integer_sequence<int, I...> /*each*/) {
  return {tuple_of(Reducer<R, V>(
      nth<I>(wanted),
      PassFacts{pass, reach, clock.branch(PassClock::first_reduction + I).stream})...)};
}

/// For offsets of type V, none of which is longer than `reach` along any axis unless that is 0.
template <class V, class... R>
auto totalling(const Tuple<R...>& wanted, const std::string& pass, double reach,
               const PassClock& clock) {
  return totalling<V>(wanted, pass, reach, clock, std::make_integer_sequence<int, sizeof...(R)>{});
}

}  // namespace throng::detail
