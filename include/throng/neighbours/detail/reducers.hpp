// Each reduction's state for a group of seers, a lane each. add() has no branches: a pair that is
// out of range adds the reducer's neutral term.
#pragma once

#include <throng/core/fixed.hpp>
#include <throng/neighbours/detail/neighbour_pass.hpp>
#include <throng/neighbours/reductions.hpp>

namespace throng::detail {

/// What a reducer may want to know of a pair besides its term.
template <class V>
struct Pair {
  V offset;
  Id id;
  Index row;
};

/// What a reducer may want to know of its pass.
struct PassFacts {
  const std::string& name;
  /// The range along the axis where it is longest.
  double reach;
};

/// For each reduction R and positions V: a Term, its neutral(), encode() from a Term to what add()
/// takes, and Lanes<L> with clear(), add(), flush(), failed() and total(). At most
/// FixedPoint::max_terms adds may come between flushes.
template <class R, class V>
struct Reducer;

/// The checks of a reducer that takes any term.
struct NeverFails {
  template <class Owner>
  THRONG_FUNCTION void flush(const Owner& /*reducer*/, int /*lane*/, int /*terms*/) {}
  template <class Owner>
  THRONG_FUNCTION int failed(const Owner& /*reducer*/, int /*lane*/) const {
    return 0;
  }
};

/// The reducer that adds integers.
template <class T, class Total, class V>
struct IntegerSum {
  using Term = T;
  THRONG_FUNCTION static Term neutral() { return {}; }
  THRONG_FUNCTION static Term encode(Term term, const V& /*offset*/) { return term; }
  static TermBound bound() { return {}; }

  template <int L>
  struct Lanes : NeverFails {
    Total sums[components<T>][L];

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

/// Adds floating-point terms in fixed point, and checks them against their bound.
template <class T, class V>
requires std::floating_point<ScalarOf<T>>
struct Reducer<Sum<T>, V> {
  using Real = ScalarOf<T>;
  using Bits = BitsOf<Real>;
  using Term = T;
  FixedPoint<Real> rounding;

  Reducer(Sum<T> sum, const PassFacts& pass) : rounding(sum.bound, pass.name) {}
  THRONG_FUNCTION static Term neutral() { return {}; }
  TermBound bound() const { return rounding.bound(); }

  struct Code {
    Vec<Bits, components<T>> biased;
    /// The size of the largest component, as bits: those order like the sizes, with NaN on top.
    Bits size;
  };

  THRONG_FUNCTION Code encode(Term term, const V& /*offset*/) const {
    Code code{};
    unroll<components<T>>([&](int c) {
      code.biased[c] = rounding.encode_biased(component(term, c));
      code.size = max(code.size, bit_cast<Bits>(math::abs(component(term, c))));
    });
    return code;
  }

  template <int L>
  struct Lanes {
    static constexpr bool wide = sizeof(Real) == 8;
    /// As narrow as the terms, to fill vectors; flush() moves them on before they can overflow.
    Bits recent[components<T>][L];
    Bits largest[L];
    std::int64_t high[components<T>][L];
    std::uint64_t low[wide ? components<T> : 1][wide ? L : 1];

    THRONG_FUNCTION void clear(int lane) {
      largest[lane] = 0;
      unroll<components<T>>([&](int c) {
        recent[c][lane] = 0;
        high[c][lane] = 0;
        if constexpr (wide) low[c][lane] = 0;
      });
    }

    THRONG_FUNCTION void add(int lane, Code code, const Pair<V>& /*pair*/) {
      unroll<components<T>>([&](int c) { recent[c][lane] += code.biased[c]; });
      largest[lane] = max(largest[lane], code.size);
    }

    THRONG_FUNCTION void flush(const Reducer& reducer, int lane, int terms) {
      unroll<components<T>>([&](int c) {
        const std::int64_t sum = reducer.rounding.unbias(recent[c][lane], terms);
        recent[c][lane] = 0;
        if constexpr (wide) {
          WideSum total{high[c][lane], low[c][lane]};
          total.add(sum);
          high[c][lane] = total.high;
          low[c][lane] = total.low;
        } else {
          high[c][lane] += sum;
        }
      });
    }

    THRONG_FUNCTION int failed(const Reducer& reducer, int lane) const {
      return largest[lane] > bit_cast<Bits>(reducer.rounding.bound()) ? 1 : 0;
    }

    template <class Find>
    THRONG_FUNCTION T total(const Reducer& reducer, int lane, const Find& /*find*/) const {
      T sum{};
      unroll<components<T>>([&](int c) {
        if constexpr (wide) {
          component(sum, c) = reducer.rounding.decode(WideSum{high[c][lane], low[c][lane]}.value());
        } else {
          component(sum, c) = reducer.rounding.decode(static_cast<double>(high[c][lane]));
        }
      });
      return sum;
    }
  };
};

/// The range bounds an offset, so this needs no check, which is a fifth of a light pass's work.
template <class V>
struct Reducer<OffsetSum, V> : Reducer<Sum<V>, V> {
  using Checked = Reducer<Sum<V>, V>;
  using Term = Index;

  Reducer(OffsetSum /*reduction*/, const PassFacts& pass)
      : Checked({static_cast<ScalarOf<V>>(pass.reach)}, pass) {}
  THRONG_FUNCTION static Term neutral() { return 0; }
  THRONG_FUNCTION typename Checked::Code encode(Term wanted, const V& offset) const {
    const V term =
        make_vec<dimensions<V>>([&](int axis) { return wanted != 0 ? offset[axis] : 0; });
    return {Checked::encode(term, offset).biased, 0};
  }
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
  THRONG_FUNCTION static BitsOf<T> encode(Term term, const V& /*offset*/) {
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

/// Keeps the row of the nearest neighbour that qualifies.
template <class V>
struct Reducer<Nearest, V> {
  using Term = Index;
  using Bits = BitsOf<ScalarOf<V>>;

  Reducer(Nearest /*reduction*/, const PassFacts& /*pass*/) {}
  THRONG_FUNCTION static Term neutral() { return 0; }
  THRONG_FUNCTION static Term encode(Term qualifies, const V& /*offset*/) { return qualifies; }
  static TermBound bound() { return {}; }

  template <int L>
  struct Lanes : NeverFails {
    /// The bits of the squared distance.
    Bits squares[L];
    Id ids[L];
    Index rows[L];

    THRONG_FUNCTION void clear(int lane) {
      squares[lane] = ~Bits{0} >> 1;
      ids[lane] = 0;
      rows[lane] = none;
    }
    THRONG_FUNCTION void add(int lane, Term qualifies, const Pair<V>& pair) {
      const Bits square = qualifies != 0 ? bit_cast<Bits>(dot(pair.offset, pair.offset)) : ~Bits{0};
      const Bits to_beat = squares[lane] + (pair.id < ids[lane] ? 1 : 0);
      const Id keep = square < to_beat ? 0 : UINT32_MAX;
      squares[lane] = min(square, squares[lane]);
      ids[lane] = (ids[lane] & keep) | (pair.id & ~keep);
      rows[lane] = (rows[lane] & static_cast<Index>(keep)) | (pair.row & ~static_cast<Index>(keep));
    }
    template <class Find>
    THRONG_FUNCTION auto total(const Reducer& /*reducer*/, int lane, const Find& find) const {
      return find(rows[lane]);
    }
  };
};

}  // namespace throng::detail
