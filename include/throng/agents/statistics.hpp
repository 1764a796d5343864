// Statistics of a population, computed where it lives and to the same bits everywhere. `of` is a
// field, such as &Bird::energy, or a functor from an agent to a number.
#pragma once

#include <throng/agents/population.hpp>
#include <throng/core/fixed.hpp>

namespace throng {
namespace detail {

/// What a functor says of the agent in a row.
template <class A, class Of>
struct Observe {
  Columns<A> agents;
  Of of;
  THRONG_FUNCTION auto operator()(Index row) const { return of(agents.load(row)); }
};

/// One field of the agent in a row, read from its columns alone.
template <class T>
struct ReadField {
  ColumnBlock block;
  int offset;

  THRONG_FUNCTION T operator()(Index row) const {
    using Number = ScalarOf<T>;
    T value{};
    unroll<components<T>>([&](int axis) {
      component(value, axis) =
          block.at<Number>(offset + axis * static_cast<int>(sizeof(Number)), row);
    });
    return value;
  }
};

/// One component of a row's Vec.
template <class Value>
struct ComponentOf {
  Value value;
  int axis;
  THRONG_FUNCTION auto operator()(Index row) const { return value(row)[axis]; }
};

template <class Value>
ComponentOf<Value> along(const Value& value, int axis) {
  return {value, axis};
}

template <class T, int N>
ReadField<T> along(const ReadField<Vec<T, N>>& field, int axis) {
  return {field.block, field.offset + axis * static_cast<int>(sizeof(T))};
}

/// The offset of the first column of a field.
template <class A, class Field>
int offset_of(Field field) {
  A sample{};
  return column_offset(sample, &(sample.*field));
}

/// A functor from a row to what `of` says of the agent there. A member pointer becomes a column,
/// which reads less, and nvcc cannot name a kernel that has one in its type.
template <class A, class Of>
auto reader(const Population<A>& agents, const Of& of) {
  agents.migrate();
  if constexpr (std::is_member_object_pointer_v<Of>) {
    return ReadField<std::remove_reference_t<decltype(std::declval<A&>().*of)>>{
        columns_of(agents).block, offset_of<A>(of)};
  } else {
    return Observe<A, Of>{columns_of(agents), of};
  }
}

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

/// Reduces rows' values to their Extremes.
template <class Value>
struct FindExtremes {
  Value value;
  THRONG_FUNCTION void operator()(Index row, Extremes& extremes) const {
    const std::uint64_t key = to_ordered(static_cast<double>(value(row)));
    extremes.join({key, key});
  }
};

/// Adds rows' values in fixed point.
template <class Value>
struct AddUp {
  Value value;
  FixedPoint<double> rounding;
  THRONG_FUNCTION void operator()(Index row, WideSum& sum) const {
    sum.add(rounding.encode(static_cast<double>(value(row))));
  }
};

/// Counts the rows whose value is true.
template <class Value>
struct CountTrue {
  Value value;
  THRONG_FUNCTION void operator()(Index row, Tally<Index>& count) const {
    count.value += value(row) ? 1 : 0;
  }
};

/// Whether a row's value is the wanted one.
template <class Value, class T>
struct HasValue {
  Value value;
  T wanted;
  THRONG_FUNCTION bool operator()(Index row) const { return value(row) == wanted; }
};

/// Counts each row in its bin of a histogram.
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

/// These take the `size` elements of each rank.
template <class Value>
Extremes extremes(const Executor& executor, Index size, const Value& value) {
  return reduce_over_ranks<Extremes>(executor, "throng::statistics::extremes", size,
                                     FindExtremes<Value>{value});
}

/// The rounding for a sum of values in `range`, whose largest is the bound, so that the model need
/// not declare one. Empty if a value is not finite.
std::optional<FixedPoint<double>> rounding_for(const Extremes& range);

template <class Value>
double add_up(const Executor& executor, Index size, const Value& value) {
  if (executor.ranks().sum(size) == 0) return 0;
  const Extremes range = extremes(executor, size, value);
  const auto rounding = rounding_for(range);
  if (!rounding) return range.least() + range.greatest();
  const AddUp<Value> add{value, *rounding};
  return rounding->decode(
      reduce_over_ranks<WideSum>(executor, "throng::statistics::sum", size, add).value());
}

template <class Value>
Index count_true(const Executor& executor, Index size, const Value& value) {
  return reduce_over_ranks<Tally<Index>>(executor, "throng::statistics::count", size,
                                         CountTrue<Value>{value})
      .value;
}

template <class Value>
std::vector<Index> count_in_bins(const Executor& executor, Index size, const Value& value,
                                 Index bins, double low, double high) {
  if (bins < 1 || !(low < high) || !math::is_finite((high - low) * bins))
    throw InputError(
        fmt::format("cannot make a histogram of {} bins from {} to {}", bins, low, high));
  Array<Index> counts(executor, "throng::statistics::bins", bins);
  counts.fill(0);
  for_each(executor, "throng::statistics::histogram", size,
           FillBins<Value>{value, low, high, counts.view()});
  return executor.ranks().combine(counts.to_host(), std::plus<>());
}

/// A functor of the agent itself, for a field or for such a functor.
template <class Of>
Of functor_for(const Of& of) {
  return of;
}
template <class T, class A>
requires(!std::is_function_v<T>) FieldAt<T> functor_for(T A::*field) {
  return {offset_of<A>(field)};
}

// The usual fields are compiled once.
extern template Extremes extremes(const Executor&, Index, const ReadField<Index>&);
extern template Extremes extremes(const Executor&, Index, const ReadField<float>&);
extern template Extremes extremes(const Executor&, Index, const ReadField<double>&);
extern template double add_up(const Executor&, Index, const ReadField<Index>&);
extern template double add_up(const Executor&, Index, const ReadField<float>&);
extern template double add_up(const Executor&, Index, const ReadField<double>&);

}  // namespace detail

/// The lowest value of `of`: a field, such as &Bird::energy, or a functor from an agent to a
/// number. NaN if there are no agents, or if a value is NaN.
template <class A, class Of>
double minimum(const Population<A>& agents, const Of& of) {
  const auto value = detail::reader(agents, of);
  return detail::extremes(agents.simulation(), agents.store().size(), value).least();
}

/// The highest value. NaN if there are no agents, or if a value is NaN.
template <class A, class Of>
double maximum(const Population<A>& agents, const Of& of) {
  const auto value = detail::reader(agents, of);
  return detail::extremes(agents.simulation(), agents.store().size(), value).greatest();
}

/// The sum of `of`: a double, or for a Vec a Vec of doubles. Each value is rounded to within 2^-51
/// of the largest, so whole numbers below 2^51 add exactly.
template <class A, class Of>
auto sum(const Population<A>& agents, const Of& of) {
  auto value = detail::reader(agents, of);
  constexpr int dims = detail::dimensions<decltype(value(0))>;
  if constexpr (dims == 0) {
    return detail::add_up(agents.simulation(), agents.store().size(), value);
  } else {
    Vec<double, dims> total;
    for (int axis = 0; axis < dims; ++axis)
      total[axis] =
          detail::add_up(agents.simulation(), agents.store().size(), detail::along(value, axis));
    return total;
  }
}

/// The sum() over the number of agents; NaN if there are none.
template <class A, class Of>
auto mean(const Population<A>& agents, const Of& of) {
  const Index size = agents.size();
  return throng::sum(agents, of) / (size == 0 ? NAN : static_cast<double>(size));
}

/// The agents for which `of` is true.
template <class A, class Of>
Index count(const Population<A>& agents, const Of& of) {
  auto value = detail::reader(agents, of);
  return detail::count_true(agents.simulation(), agents.store().size(), value);
}

/// The agents for which `of` is `wanted`, as in `count(people, &Person::health, Health::ill)`.
template <class A, class Of, class T>
Index count(const Population<A>& agents, const Of& of, T wanted) {
  auto value = detail::reader(agents, of);
  using Own = decltype(value(0));
  // A float field equals 0.1 if it was set to that.
  using Compared = std::conditional_t<std::is_floating_point_v<Own>, Own, T>;
  return detail::count_true(
      agents.simulation(), agents.store().size(),
      detail::HasValue<decltype(value), Compared>{value, static_cast<Compared>(wanted)});
}

/// Counts in `bins` equal bins from `low` to `high`. The last includes `high`; values outside are
/// left out.
template <class A, class Of>
std::vector<Index> histogram(const Population<A>& agents, const Of& of, Index bins, double low,
                             double high) {
  const auto value = detail::reader(agents, of);
  return detail::count_in_bins(agents.simulation(), agents.store().size(), value, bins, low, high);
}

}  // namespace throng
