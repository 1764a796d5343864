#include "table_slices.hpp"

#include <throng/core/error.hpp>
#include <throng/core/hash.hpp>

#include "table_text.hpp"

#include <numeric>

namespace throng::detail {
namespace {

template <class T>
std::vector<T> send_values(const Ranks& ranks, const std::vector<T>& values,
                           const std::vector<Index>& to) {
  std::vector<std::string> parcels(ranks.count);
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (to[row] != none)
      parcels[to[row]].append(reinterpret_cast<const char*>(&values[row]), sizeof(T));
  }
  std::string arrived;
  for (const std::string& parcel : ranks.post(parcels)) arrived += parcel;
  return from_bytes<T>(arrived);
}

std::vector<std::size_t> rows_between(std::size_t first, std::size_t end) {
  std::vector<std::size_t> rows(end - first);
  std::iota(rows.begin(), rows.end(), first);
  return rows;
}

}  // namespace

Table send_rows(const Ranks& ranks, const Table& table, const std::vector<Index>& to) {
  Table arrived;
  for (const Table::Column& column : table.columns()) {
    std::visit(
        [&](const auto& values) { arrived.add(column.name, send_values(ranks, values, to)); },
        column.values);
  }
  arrived.set_origin(table.file(), send_values(ranks, table.lines(), to));
  return arrived;
}

Table sorted_by_id(const Table& table) {
  const std::vector<Id>& ids = table.get<Id>("id");
  const std::vector<double> kinds = numbers_in(table, "kind");
  std::vector<std::size_t> order = rows_between(0, ids.size());
  std::sort(order.begin(), order.end(), [&](auto a, auto b) {
    return std::pair(ids[a], kinds[a]) < std::pair(ids[b], kinds[b]);
  });
  return table.select(order);
}

void check_ids_across(const Ranks& ranks, const Table& table) {
  const std::vector<Id>& ids = table.get<Id>("id");
  Table only_ids;
  only_ids.add("id", ids);
  only_ids.set_origin(table.file(), table.lines());
  std::vector<Index> owners(ids.size());
  std::transform(ids.begin(), ids.end(), owners.begin(),
                 [&](Id id) { return static_cast<Index>(mix(id) % ranks.count); });
  send_rows(ranks, only_ids, owners).ids();
}

TableSlices::TableSlices(const Table& own, const Ranks& ranks)
    : own_(own), ranks_(ranks), rows_(ranks.sum(static_cast<std::int64_t>(own.rows()))) {
  if (!own.has("id")) ranks.require_one("a model whose table has no ids");
}

void TableSlices::for_each(const std::function<void(const Table&)>& take) const {
  if (!ranks_.several()) return take(own_);
  const std::vector<Id>& ids = own_.get<Id>("id");
  const std::size_t most = max(1024, (1 << 17) / ranks_.count);
  for (std::size_t first = 0, done = 0; done < rows_;) {
    // The highest id up to which no rank has more than its part of a slice.
    const std::int64_t last =
        -ranks_.highest(-std::int64_t{first + most <= ids.size() ? ids[first + most - 1] : no_id});
    const std::size_t end = std::upper_bound(ids.begin(), ids.end(), last) - ids.begin();
    const Table slice = send_rows(ranks_, own_.select(rows_between(first, end)),
                                  std::vector<Index>(end - first, 0));
    first = end;
    done += ranks_.sum(static_cast<std::int64_t>(slice.rows()));
    if (ranks_.is_first()) take(sorted_by_id(slice));
  }
}

}  // namespace throng::detail
