// Each reduction's state for a group of seers, a lane each. add() has no branches: a pair that is
// out of range adds the reducer's neutral term.
#pragma once

#include <throng/neighbours/detail/pass_result.hpp>
#include <throng/neighbours/reductions.hpp>

namespace throng::detail {

/// What a reducer may want to know of a pair besides its term.
template <class V>
struct Pair {
  V offset;
  Id id;
  Index row;
  Id seer;
  /// The terms that its lane has had since the last flush.
  int slot = 0;
};

/// What a reducer may want to know of its pass.
struct PassFacts {
  const std::string& name;
  /// The range along the axis where it is longest, or 0 if it has no limit.
  double reach;
  /// The reducer's own.
  RandomStream stream;
};

/// For each reduction R and positions V: a Term, its neutral(), encode() from a Term to what add()
/// takes, and Lanes<L> with clear(), add(), flush(), failed() and total(). At most
/// FixedPoint::max_terms adds may come between flushes. Those that can pass a term on to the other
/// of its pair have to_words() and take_words(), for `returned_words` integers.
template <class R, class V>
struct Reducer;

/// What the Lanes of most reducers have nothing to do for.
struct NeverFails {
  /// Memory that is kept apart from the Lanes, which can then stay in registers.
  struct Spare {};
  /// What puts terms there.
  struct Holder {
    template <class Code>
    THRONG_FUNCTION void hold(int /*lane*/, const Code& /*code*/, int /*slot*/) const {}
  };

  THRONG_FUNCTION static Holder holder() { return {}; }

  template <class Owner>
  THRONG_FUNCTION void open(const Owner& /*reducer*/, Spare& /*spare*/) {}
  template <int Part, class Owner>
  THRONG_FUNCTION void flush(const Owner& /*reducer*/, int /*low*/, int /*terms*/) {}
  template <class Owner>
  THRONG_FUNCTION int failed(const Owner& /*reducer*/, int /*lane*/) const {
    return 0;
  }
  /// The size of the term for which it has failed.
  THRONG_FUNCTION static double bad_size(int /*lane*/) { return not_a_number<double>; }
  /// Bit 0 says that a sum has had terms, and bit 1 that its bound has left too little of them.
  template <class Owner>
  THRONG_FUNCTION int coarseness(const Owner& /*reducer*/, int /*lane*/) const {
    return 0;
  }
};

/// The reducer that adds integers.
template <class T, class Total, class V>
struct IntegerSum {
  using Term = T;
  THRONG_FUNCTION static Term neutral() { return {}; }
  THRONG_FUNCTION static Term encode(Term term, const Pair<V>& /*pair*/) { return term; }
  static TermBound bound() { return {}; }

  /// The sum of a few terms must fit a word, unless the total wraps round like one.
  static constexpr int returned_words =
                           sizeof(ScalarOf<T>) < 4 || sizeof(Total) == 4 ? components<T> : 0,
                       return_sign = 1;

  template <int L>
  THRONG_FUNCTION static void to_words(Term term, Index (*words)[L], int lane) {
    unroll<components<T>>([&](int c) { words[c][lane] = component(term, c); });
  }

  template <int L>
  struct Lanes : NeverFails {
    Total sums[components<T>][L];

    THRONG_FUNCTION void take_words(int lane, const std::uint64_t* words, int sign) {
      unroll<components<T>>([&](int c) { sums[c][lane] += sign * static_cast<Total>(words[c]); });
    }

    THRONG_FUNCTION void clear(int lane) {
      unroll<components<T>>([&](int c) { sums[c][lane] = 0; });
    }
    THRONG_FUNCTION void add(int lane, Term term, const Pair<V>& /*pair*/) {
      unroll<components<T>>([&](int c) { sums[c][lane] += component(term, c); });
    }
    template <class Find>
    THRONG_FUNCTION auto total(const IntegerSum& /*reducer*/, int lane,
                               const Find& /*find*/) const {
      if constexpr (dimensions<T> == 0) {
        return sums[0][lane];
      } else {
        return make_vec<dimensions<T>>([&](int c) { return sums[c][lane]; });
      }
    }
  };
};

/// Counting is a sum of ones.
template <class V>
struct Reducer<Count, V> : IntegerSum<Index, Index, V> {
  Reducer(Count /*reduction*/, const PassFacts& /*pass*/) {}
};

/// Adds integers in 64 bits.
template <class T, class V>
requires std::integral<ScalarOf<T>>
struct Reducer<Sum<T>, V> : IntegerSum<T, std::int64_t, V> {
  static_assert(sizeof(ScalarOf<T>) <= 4,
                "sums take integers of up to 32 bits, so that they cannot overflow");
  Reducer(Sum<T> /*reduction*/, const PassFacts& /*pass*/) {}
};

/// Compares ordered integers, so that even the choice between -0 and +0 has one answer.
template <class T, bool Lowest, class V>
struct Extreme {
  static_assert(std::is_arithmetic_v<T>, "Min and Max take a number");
  using Term = T;
  using Limits = std::numeric_limits<T>;
  static constexpr T top = Limits::has_infinity ? Limits::infinity() : Limits::max();
  static constexpr T bottom = Limits::has_infinity ? -top : Limits::lowest();

  THRONG_FUNCTION static Term neutral() { return Lowest ? top : bottom; }
  /// A NaN beats everything, and so is still there when failed() looks.
  THRONG_FUNCTION static BitsOf<T> encode(Term term, const Pair<V>& /*pair*/) {
    return !is_nan(term) ? to_ordered(term) : Lowest ? 0 : ~BitsOf<T>{0};
  }
  static TermBound bound() { return {}; }

  template <int L>
  struct Lanes : NeverFails {
    BitsOf<T> best[L];

    THRONG_FUNCTION void clear(int lane) { best[lane] = to_ordered(neutral()); }
    THRONG_FUNCTION void add(int lane, BitsOf<T> key, const Pair<V>& /*pair*/) {
      best[lane] = Lowest ? min(best[lane], key) : max(best[lane], key);
    }
    THRONG_FUNCTION int failed(const Extreme& /*reducer*/, int lane) const {
      return is_nan(from_ordered<T>(best[lane])) ? 1 : 0;
    }
    template <class Find>
    THRONG_FUNCTION T total(const Extreme& /*reducer*/, int lane, const Find& /*find*/) const {
      return from_ordered<T>(best[lane]);
    }
  };
};

/// Keeps the lowest term.
template <class T, class V>
struct Reducer<Min<T>, V> : Extreme<T, true, V> {
  Reducer(Min<T> /*reduction*/, const PassFacts& /*pass*/) {}
};

/// Keeps the highest term.
template <class T, class V>
struct Reducer<Max<T>, V> : Extreme<T, false, V> {
  Reducer(Max<T> /*reduction*/, const PassFacts& /*pass*/) {}
};

/// For each lane, the row of the neighbour with the lowest key, and of those with the lowest id.
template <class Bits, class V, int L>
struct LowestKeys : NeverFails {
  /// Of a neighbour that does not qualify. Those that do have the highest bit clear.
  static constexpr Bits never = ~Bits{0};

  Bits keys[L];
  Id ids[L];
  Index rows[L];

  THRONG_FUNCTION void clear(int lane) {
    keys[lane] = never >> 1;
    ids[lane] = 0;
    rows[lane] = none;
  }
  THRONG_FUNCTION void offer(int lane, Bits key, const Pair<V>& pair) {
    const Bits to_beat = keys[lane] + (pair.id < ids[lane] ? 1 : 0);
    const Id keep = key < to_beat ? 0 : UINT32_MAX;
    keys[lane] = min(key, keys[lane]);
    ids[lane] = (ids[lane] & keep) | (pair.id & ~keep);
    rows[lane] = (rows[lane] & static_cast<Index>(keep)) | (pair.row & ~static_cast<Index>(keep));
  }
  template <class Owner, class Find>
  THRONG_FUNCTION auto total(const Owner& /*reducer*/, int lane, const Find& find) const {
    return find(rows[lane]);
  }
};

/// Keeps the row of the nearest neighbour that qualifies.
template <class V>
struct Reducer<Nearest, V> {
  using Term = Index;
  /// The square of a distance between sites may not fit 32 bits.
  using Square = std::conditional_t<std::is_integral_v<ScalarOf<V>>, std::int64_t, ScalarOf<V>>;
  using Bits = BitsOf<Square>;

  Reducer(Nearest /*reduction*/, const PassFacts& /*pass*/) {}

  THRONG_FUNCTION static Term neutral() { return 0; }
  THRONG_FUNCTION static Term encode(Term qualifies, const Pair<V>& /*pair*/) { return qualifies; }
  static TermBound bound() { return {}; }

  template <int L>
  struct Lanes : LowestKeys<Bits, V, L> {
    THRONG_FUNCTION void add(int lane, Term qualifies, const Pair<V>& pair) {
      const auto offset =
          make_vec<dimensions<V>>([&](int axis) -> Square { return pair.offset[axis]; });
      this->offer(lane, qualifies != 0 ? bit_cast<Bits>(dot(offset, offset)) : ~Bits{0}, pair);
    }
  };
};

/// Each pair draws a lot, and the lowest wins.
template <class V>
struct Reducer<PickOne, V> {
  using Term = Index;

  RandomStream stream;

  Reducer(PickOne /*reduction*/, const PassFacts& pass) : stream(pass.stream) {}
  THRONG_FUNCTION static Term neutral() { return 0; }
  THRONG_FUNCTION std::uint32_t encode(Term qualifies, const Pair<V>& pair) const {
    const std::uint32_t lot = min(stream.draw(pair.seer, pair.id).high >> 1, (UINT32_MAX >> 1) - 1);
    return qualifies != 0 ? lot : UINT32_MAX;
  }
  static TermBound bound() { return {}; }

  template <int L>
  struct Lanes : LowestKeys<std::uint32_t, V, L> {
    THRONG_FUNCTION void add(int lane, std::uint32_t lot, const Pair<V>& pair) {
      this->offer(lane, lot, pair);
    }
  };
};

/// Each pair draws an exponential time at the rate of its weight, and the earliest wins (Efraimidis
/// and Spirakis).
template <class V>
struct Reducer<PickByWeight, V> {
  using Term = float;

  RandomStream stream;

  Reducer(PickByWeight /*reduction*/, const PassFacts& pass) : stream(pass.stream) {}
  THRONG_FUNCTION static Term neutral() { return 0; }
  /// Only a NaN gives 0, which beats all others and so is still there when failed() looks.
  THRONG_FUNCTION std::uint32_t encode(Term weight, const Pair<V>& pair) const {
    const float time = math::abs(math::log(1 - stream.draw(pair.seer, pair.id).uniform())) / weight;
    return weight > 0 ? bit_cast<std::uint32_t>(time) + 1 : is_nan(weight) ? 0 : UINT32_MAX;
  }
  static TermBound bound() { return {}; }

  template <int L>
  struct Lanes : LowestKeys<std::uint32_t, V, L> {
    THRONG_FUNCTION void add(int lane, std::uint32_t time, const Pair<V>& pair) {
      this->offer(lane, time, pair);
    }
    THRONG_FUNCTION int failed(const Reducer& /*reducer*/, int lane) const {
      return this->keys[lane] == 0 ? 1 : 0;
    }
  };
};

}  // namespace throng::detail
