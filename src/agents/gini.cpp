#include <throng/agents/gini.hpp>

#include <throng/distributed/seam/global_order.hpp>

namespace throng::detail {

/// A value times its weight in the Gini coefficient.
struct WeighByRank {
  View<const std::uint32_t> sorted;
  GlobalPositions positions;

  THRONG_FUNCTION double operator()(Index i) const {
    return (2.0 * positions(i) + 1 - static_cast<double>(positions.total)) *
           from_ordered<float>(sorted(i));
  }
};

double gini_of(const ColumnStore& agents, const KeyIndex& order, double total) {
  GlobalOrder global_order(agents.executor());
  const GlobalPositions positions = global_order.of(order.keys());
  return add_up(agents.executor(), agents.size(), WeighByRank{order.keys(), positions}) /
         (total * static_cast<double>(positions.total));
}

}  // namespace throng::detail
