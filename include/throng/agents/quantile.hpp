#pragma once

#include <throng/agents/statistics.hpp>

namespace throng {
namespace detail {

/// Writes each row's value as a key.
template <class Value>
struct WriteValueKeys {
  Value value;
  View<std::uint64_t> keys;

  THRONG_FUNCTION void operator()(Index row, KeySpan& span) const {
    span.note_if(true, keys(row) = key_of_value(static_cast<double>(value(row))));
  }
};

/// For the keys that `finder` holds, of doubles.
double quantile_of(KeyFinder& finder, KeySpan span, double q);

}  // namespace detail

/// The value of `of` that the share q of all agents is below: 0.5 gives the median. Between two
/// agents it is interpolated linearly, as by NumPy. NaN if there are no agents, or if a value is
/// NaN. Throws InputError unless q is from 0 to 1.
template <class A, class Of>
double quantile(const Population<A>& agents, const Of& of, double q) {
  const auto value = detail::reader(agents, of);
  detail::KeyFinder& finder = agents.row_index().quantiles;
  const Index rows = agents.store().size();
  const detail::WriteValueKeys<decltype(value)> write{value, finder.open(rows)};
  return detail::quantile_of(finder,
                             detail::reduce_over_ranks<detail::KeySpan>(
                                 agents.simulation(), "throng::statistics::quantile", rows, write),
                             q);
}

}  // namespace throng
