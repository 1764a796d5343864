#include "table_slices.hpp"

#include "table_text.hpp"

#include <numeric>

namespace throng::detail {

Table sorted_by_id(const Table& table) {
  const std::vector<Id>& ids = table.get<Id>("id");
  const std::vector<double> kinds = numbers_in(table, "kind");
  std::vector<std::size_t> order(ids.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](auto a, auto b) {
    return std::pair(ids[a], kinds[a]) < std::pair(ids[b], kinds[b]);
  });
  return table.select(order);
}

}  // namespace throng::detail
