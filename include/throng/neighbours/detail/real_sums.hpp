// The reducers that add floating-point numbers.
#pragma once

#include <throng/core/binned_sum.hpp>
#include <throng/core/fixed.hpp>
#include <throng/neighbours/detail/reducers.hpp>

namespace throng::detail {

/// Adds floating-point terms. With a bound that is in fixed point, and each is checked against it.
/// Without one it is a BinnedSum, for which a kernel has no code unless it `MayBin`.
template <class T, class V, bool MayBin>
struct RealSum {
  using Real = ScalarOf<T>;
  using Bits = BitsOf<Real>;
  using Term = T;
  static constexpr int parts = components<T>;

  /// Without a bound it is all zeros, and so encodes a term as itself.
  FixedPoint<Real> rounding;
  /// As bits, the size of the largest term allowed, and that below which rounding takes 1% of one.
  Bits most, coarse;
  /// Not 0 without a bound, when it keeps a Pair's slot as it is.
  int slot_mask;

  RealSum(Sum<T> sum, const PassFacts& pass)
      : rounding(sum.bound == 0 ? FixedPoint<Real>() : FixedPoint<Real>(sum.bound, pass.name)),
        most(bit_cast<Bits>(sum.bound == 0 ? std::numeric_limits<Real>::max() : sum.bound)),
        coarse(bit_cast<Bits>(rounding.coarse())),
        slot_mask(sum.bound == 0 ? BinnedLanes<Real>::batch - 1 : 0) {}

  THRONG_FUNCTION bool bins() const { return MayBin && slot_mask != 0; }
  THRONG_FUNCTION static Term neutral() { return {}; }
  TermBound bound() const { return slot_mask != 0 ? TermBound() : rounding.bound(); }

  struct THRONG_DETAIL_IN_MEMORY Code {
    Bits biased[parts];
    /// The size of the largest component, as bits: those order like the sizes, with NaN on top.
    Bits size;
  };

  THRONG_FUNCTION Code encode(Term term, const Pair<V>& /*pair*/) const {
    // Member by member: g++ may keep a struct that is cleared as a whole out of vectors.
    Code code;
    code.size = 0;
    unroll<parts>([&](int c) {
      code.biased[c] = rounding.encode_biased(component(term, c));
      code.size = max(code.size, bit_cast<Bits>(math::abs(component(term, c))));
    });
    return code;
  }

  static constexpr int returned_words = MayBin || sizeof(Real) == 8 ? 0 : parts, return_sign = 1;

  template <int L>
  THRONG_FUNCTION void to_words(const Code& code, Index (*words)[L], int lane) const {
    unroll<parts>([&](int c) { words[c][lane] = rounding.unbias(code.biased[c], 1); });
  }

  template <int L>
  struct Lanes {
    static constexpr bool wide = sizeof(Real) == 8;
    using Bins = std::conditional_t<L == 1, BinnedSum<Real>, BinnedLanes<Real>>;
    struct Spare {
      std::conditional_t<MayBin, Bins[parts], char> bins;
    };

    /// As narrow as the terms, to fill vectors; flush() moves them on before they can overflow.
    Bits recent[parts][L];
    Bits largest[L];
    std::int64_t high[parts][L];
    // NOLINTNEXTLINE(bugprone-branch-clone): a single lane is no mistake
    std::uint64_t low[wide ? parts : 1][wide ? L : 1];
    Spare* spare;
    int slot_mask;

    THRONG_FUNCTION void open([[maybe_unused]] const RealSum& reducer,
                              [[maybe_unused]] Spare& own) {
      if constexpr (MayBin) {
        spare = &own;
        slot_mask = reducer.slot_mask;
        unroll<parts>([&](int c) {
          if constexpr (L == 1) {
            own.bins[c] = {};
          } else if (reducer.bins()) {
#ifndef THRONG_DETAIL_DEVICE_PASS
            own.bins[c].clear();
#endif
          }
        });
      }
    }

    THRONG_FUNCTION void clear(int lane) {
      largest[lane] = 0;
      unroll<parts>([&](int c) {
        recent[c][lane] = 0;
        high[c][lane] = 0;
        if constexpr (wide) low[c][lane] = 0;
      });
    }

    THRONG_FUNCTION void add(int lane, const Code& code, const Pair<V>& /*pair*/) {
      unroll<parts>([&](int c) {
        recent[c][lane] += code.biased[c];
        if constexpr (MayBin && L == 1) {
          if (slot_mask != 0) spare->bins[c].add(bit_cast<Real>(code.biased[c]));
        }
      });
      largest[lane] = max(largest[lane], code.size);
    }

    /// Keeps terms until flush() bins them. It is a copy, so that a loop can see it stay the same.
    struct Holder {
      Spare* spare;
      int slot_mask;

      THRONG_FUNCTION void hold([[maybe_unused]] int lane, [[maybe_unused]] const Code& code,
                                [[maybe_unused]] int slot) const {
        // With a bound too, since one store is cheaper than a branch or a second kernel.
        if constexpr (MayBin && L > 1) {
          unroll<parts>([&](int c) {
            spare->bins[c].held[slot & slot_mask][lane] = typename Bins::Held{code.biased[c]};
          });
        }
      }
    };
    THRONG_FUNCTION Holder holder() const { return MayBin ? Holder{spare, slot_mask} : Holder{}; }

    THRONG_FUNCTION void take_words(int lane, const std::uint64_t* words, int sign) {
      unroll<parts>([&](int c) { high[c][lane] += sign * static_cast<std::int64_t>(words[c]); });
    }

    template <int Part>
    THRONG_FUNCTION void flush(const RealSum& reducer, int first, int terms) {
      if (reducer.bins()) {
#ifndef THRONG_DETAIL_DEVICE_PASS
        if constexpr (MayBin && L > 1) {
          for (int c = 0; c < parts; ++c) spare->bins[c].template add_held<Part>(first, terms);
        }
#endif
        return;
      }
      THRONG_VECTORISE
      for (int lane = first; lane < first + Part; ++lane) {
        unroll<parts>([&](int c) {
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
    }

    THRONG_FUNCTION int failed(const RealSum& reducer, int lane) const {
      return largest[lane] > reducer.most ? 1 : 0;
    }
    THRONG_FUNCTION double bad_size(int lane) const { return bit_cast<Real>(largest[lane]); }
    THRONG_FUNCTION int coarseness(const RealSum& reducer, int lane) const {
      // 0 wraps round to the top, so that it is not below.
      return (largest[lane] != 0 ? 1 : 0) + (largest[lane] - 1 < reducer.coarse ? 2 : 0);
    }

    template <class Find>
    THRONG_FUNCTION T total(const RealSum& reducer, int lane, const Find& /*find*/) const {
      T sum{};
      unroll<parts>([&](int c) {
        Real own = 0;
        if constexpr (wide) {
          own = reducer.rounding.decode(WideSum{high[c][lane], low[c][lane]}.value());
        } else {
          own = reducer.rounding.decode(to_double(high[c][lane]));
        }
        if constexpr (MayBin && L > 1) {
          // As bits, since with a bound they are not set.
          const Bits mask = reducer.bins() ? ~Bits{0} : 0;
          own = bit_cast<Real>(bit_cast<Bits>(own) |
                               (bit_cast<Bits>(spare->bins[c].values[lane]) & mask));
        } else if constexpr (MayBin) {
          if (reducer.bins()) own = spare->bins[c].value();
        }
        component(sum, c) = own;
      });
      return sum;
    }
  };
};

/// A Sum of floats or doubles.
template <class T, class V>
requires std::floating_point<ScalarOf<T>>
struct Reducer<Sum<T>, V> : RealSum<T, V, true> {
  using RealSum<T, V, true>::RealSum;
};

/// Stands for a Sum or an OffsetSum that is known to have a bound.
template <class R>
struct Bounded : R {};

/// Its kernel then needs fewer registers.
template <class T, class V>
struct Reducer<Bounded<Sum<T>>, V> : RealSum<T, V, false> {
  using RealSum<T, V, false>::RealSum;
};

/// Adds the offsets that a rule wants with the reducer `Adding`.
template <class Adding, class V>
struct SumOfOffsets : Adding {
  using Term = Index;
  static constexpr int return_sign = -1;

  SumOfOffsets(OffsetSum /*reduction*/, const PassFacts& pass)
      : Adding(Sum<V>{static_cast<ScalarOf<V>>(pass.reach)}, pass) {}

  THRONG_FUNCTION static Term neutral() { return 0; }
  THRONG_FUNCTION auto encode(Term wanted, const Pair<V>& pair) const {
    auto code = Adding::encode(
        make_vec<dimensions<V>>([&](int axis) { return wanted != 0 ? pair.offset[axis] : 0; }),
        pair);
    // A range bounds the offsets, which spares a check that is a fifth of a light pass's work.
    if constexpr (std::is_same_v<Adding, RealSum<V, V, false>>) code.size = 0;
    return code;
  }
};

/// An OffsetSum among neighbours that may be anywhere.
template <class V>
struct Reducer<OffsetSum, V> : SumOfOffsets<Reducer<Sum<V>, V>, V> {
  using SumOfOffsets<Reducer<Sum<V>, V>, V>::SumOfOffsets;
};

/// One among sites, whose total has their type too.
template <int N>
requires(N == 2 || N == 3) struct Reducer<OffsetSum, Vec<Index, N>>
    : IntegerSum<Vec<Index, N>, Index, Vec<Index, N>> {
  using Term = Index;

  Reducer(OffsetSum /*reduction*/, const PassFacts& /*pass*/) {}

  THRONG_FUNCTION static Term neutral() { return 0; }
  THRONG_FUNCTION static Vec<Index, N> encode(Term wanted, const Pair<Vec<Index, N>>& pair) {
    return pair.offset * (wanted != 0 ? 1 : 0);
  }
};

/// One among those in a range.
template <class V>
struct Reducer<Bounded<OffsetSum>, V> : SumOfOffsets<RealSum<V, V, false>, V> {
  using SumOfOffsets<RealSum<V, V, false>, V>::SumOfOffsets;
};

}  // namespace throng::detail
