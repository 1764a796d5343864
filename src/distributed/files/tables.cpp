#include "tables.hpp"

#include <throng/core/detail/warning.hpp>
#include <throng/core/error.hpp>
#include <throng/core/hash.hpp>

#include <fmt/format.h>
#include <numeric>

#include "io/tables/formats/netlogo_world.hpp"
#include "io/text/text_file.hpp"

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

/// The ids of all ranks, with equal ones on the same rank.
Table ids_by_hash(const Ranks& ranks, const Table& table) {
  const std::vector<Id>& ids = table.get<Id>("id");
  Table only_ids;
  only_ids.add("id", ids);
  only_ids.set_origin(table.file(), table.lines());
  std::vector<Index> owners(ids.size());
  std::transform(ids.begin(), ids.end(), owners.begin(),
                 [&](Id id) { return static_cast<Index>(mix(id) % ranks.count); });
  return ranks.several() ? send_rows(ranks, only_ids, owners) : only_ids;
}

bool ids_repeat(const Ranks& ranks, const Table& table) {
  std::vector<Id> ids = ids_by_hash(ranks, table).get<Id>("id");
  std::sort(ids.begin(), ids.end());
  return ranks.highest(std::adjacent_find(ids.begin(), ids.end()) != ids.end() ? 1 : 0) != 0;
}

/// What a column that may be the step holds.
struct StepRange {
  double first = INFINITY, last = -INFINITY;
  bool numeric = true, rises = true;

  void join(const StepRange& later) {
    *this = {min(first, later.first), max(last, later.last), numeric && later.numeric,
             rises && later.rises && later.first >= last};
  }
};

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

Table last_step_of(CsvRows rows, ColumnChoice& choice, const Ranks& ranks) {
  if (rows.step_key.empty()) return std::move(rows.table);
  StepRange own;
  for (const double step : rows.steps)
    own.join({step, step, std::isfinite(step), step == std::floor(step)});
  const StepRange steps = ranks.join(own);
  const bool sure = std::count(step_columns, step_columns + sure_step_columns, rows.step_key) > 0;
  if (sure && steps.first == steps.last) choice.note_used(rows.step_key);
  const bool has_ids =
      std::any_of(rows.table.columns().begin(), rows.table.columns().end(), [](const auto& column) {
        return column.name == "id" && std::holds_alternative<std::vector<Id>>(column.values);
      });
  if (!steps.numeric || !(steps.first < steps.last) ||
      !(has_ids ? ids_repeat(ranks, rows.table) : sure && steps.rises))
    return std::move(rows.table);

  choice.note_used(rows.step_key);
  warn(fmt::format(
      "{0} has the steps {1} to {2} in its column '{3}', and only the last is loaded{4}",
      rows.table.file(), steps.first, steps.last, rows.step_key,
      has_ids ? "" : fmt::format("; --columns {}= loads all rows", rows.step_key)));
  std::vector<std::size_t> kept;
  for (std::size_t row = 0; row < rows.steps.size(); ++row) {
    if (rows.steps[row] == steps.last) kept.push_back(row);
  }
  return rows.table.select(kept);
}

Table read_own_rows(const std::string& path, const std::vector<WantedColumn>& wanted,
                    const std::string& type, ColumnChoice& choice, const Ranks& ranks) {
  CsvShare share = ranks.several() ? read_csv_share(path, ranks) : CsvShare{read_text(path)};
  if (is_netlogo_world(share.text)) {
    if (ranks.several()) refuse_to_share(path, "a NetLogo world");
    share.text = turtles_in(path, share.text, type);
  }
  Table table =
      last_step_of(parse_csv(path, share, wanted, ranks.is_first(), &choice), choice, ranks);
  if (!ranks.several()) return table;
  if (table.has("id")) {
    // It throws if an id is in two rows anywhere.
    ids_by_hash(ranks, table).ids();
  } else {
    std::vector<Id> ids(table.rows());
    std::iota(ids.begin(), ids.end(), ranks.place(std::ssize(ids)).first);
    table.add("id", std::move(ids));
  }
  return table;
}

void refuse_to_share(const std::string& path, const char* format) {
  throw InputError(
      fmt::format("--load {}: MPI ranks cannot each read a part of {}; convert it in one process, "
                  "with --steps 0 --save FILE.csv",
                  path, format));
}

Table rows_in_band(Table table, const AnyLattice& lattice, const Ranks& ranks) {
  if (!ranks.several()) return table;
  std::vector<Index> owners = table.get<Index>(lattice.dimensions() == 2 ? "y" : "z");
  for (Index& each : owners) each = lattice.rank_of_row(clamp(each, 0, lattice.layers() - 1));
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
