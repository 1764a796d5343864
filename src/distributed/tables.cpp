#include "tables.hpp"

#include <throng/core/hash.hpp>
#include <throng/io/csv.hpp>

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

/// Sends each row to the rank `to[row]`, or with `none` nowhere, and returns those that arrive.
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

/// Throws InputError if an id is in two rows anywhere.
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

void pass_slices(const Table& own, std::size_t rows, const Ranks& ranks,
                 const TableSlices::Take& take) {
  const std::vector<Id>& ids = own.get<Id>("id");
  const std::size_t most = max(1024, (1 << 17) / ranks.count);
  for (std::size_t first = 0, done = 0; done < rows;) {
    // The highest id up to which no rank has more than its part of a slice.
    const std::int64_t last =
        -ranks.highest(-std::int64_t{first + most <= ids.size() ? ids[first + most - 1] : no_id});
    const std::size_t end = std::upper_bound(ids.begin(), ids.end(), last) - ids.begin();
    std::vector<std::size_t> part(end - first);
    std::iota(part.begin(), part.end(), first);
    const Table slice = send_rows(ranks, own.select(part), std::vector<Index>(part.size(), 0));
    first = end;
    done += ranks.sum(static_cast<std::int64_t>(slice.rows()));
    if (ranks.is_first()) take(sorted_by_id(slice));
  }
}

}  // namespace

Table read_own_rows(const std::string& path, const std::vector<WantedColumn>& wanted,
                    const Ranks& ranks) {
  if (!ranks.several()) return read_csv(path, wanted);
  Table table = parse_csv(path, read_csv_share(path, ranks), wanted, ranks.is_first(), 1);
  if (table.has("id")) {
    check_ids_across(ranks, table);
  } else {
    std::vector<Id> ids(table.rows());
    std::iota(ids.begin(), ids.end(), ranks.place(std::ssize(ids)).first);
    table.add("id", std::move(ids));
  }
  return table;
}

Table rows_in_band(Table table, const Lattice& lattice, const Ranks& ranks) {
  if (!ranks.several()) return table;
  std::vector<Index> owners = table.get<Index>("y");
  for (Index& each : owners) each = lattice.rank_of_row(clamp(each, 0, lattice.height() - 1));
  return send_rows(ranks, table, owners);
}

TableSlices gather_slices(const Table& own, const Ranks& ranks) {
  if (!ranks.several()) return TableSlices(own);
  const auto rows = static_cast<std::size_t>(ranks.sum(static_cast<std::int64_t>(own.rows())));
  if (!own.has("id")) ranks.require_one("a model whose table has no ids");
  return {own, rows, [&own, rows, ranks](const TableSlices::Take& take) {
            pass_slices(own, rows, ranks, take);
          }};
}

}  // namespace throng::detail
