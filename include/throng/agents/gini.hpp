#pragma once

#include <throng/agents/statistics.hpp>
#include <throng/core/key_index.hpp>
#include <throng/distributed/seam/global_order.hpp>

namespace throng {
namespace detail {

template <class Value>
struct OrderedValue {
  Value value;
  THRONG_FUNCTION std::uint32_t operator()(Index row) const {
    return to_ordered(static_cast<float>(value(row)));
  }
};

struct WeighByRank {
  View<const std::uint32_t> sorted;
  GlobalPositions positions;

  THRONG_FUNCTION double operator()(Index i) const {
    return (2.0 * positions(i) + 1 - static_cast<double>(positions.total)) *
           from_ordered<float>(sorted(i));
  }
};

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
  detail::GlobalOrder global_order(agents.simulation().executor());
  const detail::GlobalPositions positions = global_order.of(order.keys());
  return detail::add_up(agents.store(), detail::WeighByRank{order.keys(), positions}) /
         (total * static_cast<double>(positions.total));
}

}  // namespace throng
