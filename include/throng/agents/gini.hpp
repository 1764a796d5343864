#pragma once

#include <throng/agents/statistics.hpp>
#include <throng/core/key_index.hpp>

namespace throng {
namespace detail {

/// A row's value as a sort key.
template <class Value>
struct OrderedValue {
  Value value;
  THRONG_FUNCTION std::uint32_t operator()(Index row) const {
    return to_ordered(static_cast<float>(value(row)));
  }
};

/// For values that `order` has sorted, and that add up to `total`.
double gini_of(const ColumnStore& agents, const KeyIndex& order, double total);

}  // namespace detail

/// The Gini coefficient: 0 if all have the same, near 1 if one has everything. Values count as
/// floats. NaN if there are no agents, if a value is negative, or if all are 0.
template <class A, class Of>
double gini(const Population<A>& agents, const Of& of) {
  const double total = throng::sum(agents, of);
  if (!(minimum(agents, of) >= 0 && total > 0)) return NAN;
  auto value = detail::reader(agents, of);
  detail::KeyIndex order(agents.simulation().executor());
  order.sort(agents.store().size(), detail::OrderedValue<decltype(value)>{value});
  return detail::gini_of(agents.store(), order, total);
}

}  // namespace throng
