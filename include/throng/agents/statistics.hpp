// Statistics of a population, computed where it lives and to the same bits everywhere. `of` is a
// field, such as &Bird::energy, or a functor from an agent to a number.
#pragma once

#include <throng/agents/population.hpp>
#include <throng/core/fixed.hpp>

namespace throng {
namespace detail {

template <class A, class Of>
THRONG_FUNCTION auto observe(const A& agent, const Of& of) {
  if constexpr (std::is_member_object_pointer_v<Of>) {
    return agent.*of;
  } else {
    return of(agent);
  }
}

template <class A, class Of>
struct Observe {
  Columns<A> agents;
  Of of;

  THRONG_FUNCTION auto operator()(Index row) const { return observe(agents.load(row), of); }
};

/// The least and greatest of some numbers, as ordered integers. A NaN lands outside the infinities.
struct Extremes {
  std::uint64_t low = UINT64_MAX, high = 0;

  THRONG_FUNCTION void join(const Extremes& other) {
    low = min(low, other.low);
    high = max(high, other.high);
  }

  /// NaN if there were no numbers, or a NaN among them.
  double least() const {
    return std::isnan(from_ordered<double>(high)) ? NAN : from_ordered<double>(low);
  }
  double greatest() const {
    return std::isnan(from_ordered<double>(low)) ? NAN : from_ordered<double>(high);
  }
};

template <class Value>
struct FindExtremes {
  Value value;
  THRONG_FUNCTION void operator()(Index row, Extremes& extremes) const {
    const std::uint64_t key = to_ordered(static_cast<double>(value(row)));
    extremes.join({key, key});
  }
};

template <class Value>
struct AddUp {
  Value value;
  FixedPoint<double> rounding;
  THRONG_FUNCTION void operator()(Index row, WideSum& sum) const {
    sum.add(rounding.encode(static_cast<double>(value(row))));
  }
};

template <class Value>
struct CountTrue {
  Value value;
  THRONG_FUNCTION void operator()(Index row, Tally<Index>& count) const {
    count.value += value(row) ? 1 : 0;
  }
};

template <class Value>
struct FillBins {
  Value value;
  double low, high;
  View<Index> bins;

  THRONG_FUNCTION void operator()(Index row) const {
    const auto x = static_cast<double>(value(row));
    if (!(x >= low && x <= high)) return;
    const auto count = static_cast<Index>(bins.size());
    Kokkos::atomic_fetch_add(
        &bins(min(static_cast<Index>((x - low) * count / (high - low)), count - 1)), 1);
  }
};

/// A field or a functor's result: a number, or a Vec.
template <class A, class Of>
using Observed = decltype(std::declval<Observe<A, Of>>()(0));

template <class Of>
struct ComponentOf {
  Of of;
  int axis;

  template <class A>
  THRONG_FUNCTION auto operator()(const A& agent) const {
    return observe(agent, of)[axis];
  }
};

template <class A, class Of>
Extremes extremes(const Population<A>& agents, const Of& of) {
  return reduce<Extremes>(agents.simulation().executor(), "throng::statistics::extremes",
                          agents.size(), FindExtremes<Observe<A, Of>>{{agents.columns(), of}});
}

}  // namespace detail

/// NaN if there are no agents, or if a value is NaN; so are maximum() and mean().
template <class A, class Of>
double minimum(const Population<A>& agents, const Of& of) {
  return detail::extremes(agents, of).least();
}

template <class A, class Of>
double maximum(const Population<A>& agents, const Of& of) {
  return detail::extremes(agents, of).greatest();
}

/// Each value is rounded to within 2^-51 of the largest, so whole numbers below 2^51 add exactly.
template <class A, class Of>
requires std::is_arithmetic_v<detail::Observed<A, Of>>
double sum(const Population<A>& agents, const Of& of) {
  if (agents.size() == 0) return 0;
  const detail::Extremes range = detail::extremes(agents, of);
  const double largest = max(-range.least(), range.greatest());
  if (!math::is_finite(largest)) return range.least() + range.greatest();
  const detail::FixedPoint<double> rounding(max(largest, 1e-280), "sum");
  return rounding.decode(
      detail::reduce<detail::WideSum>(
          agents.simulation().executor(), "throng::statistics::sum", agents.size(),
          detail::AddUp<detail::Observe<A, Of>>{{agents.columns(), of}, rounding})
          .value());
}

/// Sums and means of a Vec are Vecs of doubles.
template <class A, class Of, int N = detail::dimensions<detail::Observed<A, Of>>>
requires(N > 0) Vec<double, N> sum(const Population<A>& agents, const Of& of) {
  Vec<double, N> total;
  for (int axis = 0; axis < N; ++axis) total[axis] = sum(agents, detail::ComponentOf<Of>{of, axis});
  return total;
}

template <class A, class Of>
auto mean(const Population<A>& agents, const Of& of) {
  return sum(agents, of) / (agents.size() == 0 ? NAN : static_cast<double>(agents.size()));
}

/// The agents for which `of` is true.
template <class A, class Of>
Index count(const Population<A>& agents, const Of& of) {
  return detail::reduce<detail::Tally<Index>>(
             agents.simulation().executor(), "throng::statistics::count", agents.size(),
             detail::CountTrue<detail::Observe<A, Of>>{{agents.columns(), of}})
      .value;
}

/// Counts in `bins` equal bins from `low` to `high`. The last includes `high`; values outside are
/// left out.
template <class A, class Of>
std::vector<Index> histogram(const Population<A>& agents, const Of& of, Index bins, double low,
                             double high) {
  if (bins < 1 || !(low < high) || !math::is_finite((high - low) * bins)) {
    throw InputError(
        fmt::format("cannot make a histogram of {} bins from {} to {}", bins, low, high));
  }
  Array<Index> counts(agents.simulation().executor(), "throng::statistics::bins", bins);
  counts.fill(0);
  detail::for_each(
      counts.executor(), "throng::statistics::histogram", agents.size(),
      detail::FillBins<detail::Observe<A, Of>>{{agents.columns(), of}, low, high, counts.view()});
  return counts.to_host();
}

}  // namespace throng
