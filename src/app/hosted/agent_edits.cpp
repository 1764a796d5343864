#include "agent_edits.hpp"

#include "io/tables/origin.hpp"
#include "io/tables/populations.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numeric>

namespace throng::detail {
namespace {

Table table_for_edit(const Session& session, const GivenTable& given,
                     const std::vector<WantedColumn>& wanted) {
  ColumnChoice choice;
  const std::optional<Vec2d>& origin = session.origin();
  const Table table =
      read_given(given, origin ? with_exact_positions(wanted) : wanted, &choice).table;
  if (const std::vector<std::string> unknown = choice.ignored(); !unknown.empty()) {
    std::vector<std::string> names(wanted.size());
    std::transform(wanted.begin(), wanted.end(), names.begin(), std::mem_fn(&WantedColumn::name));
    throw InputError(fmt::format("{}: these agents have no column '{}'. They have: {}", given.name,
                                 unknown[0], fmt::join(names, ", ")));
  }
  return origin ? with_origin_subtracted(table, *origin, wanted) : table;
}

/// The agents of a population by rising id.
struct AgentsById {
  std::vector<Index> rows;
  std::vector<Id> ids;

  explicit AgentsById(const ColumnStore& agents) : rows(agents.rows_by_id()), ids(rows.size()) {
    std::vector<Id> stored(rows.size());
    agents.read(agents.columns()[0], stored.data());
    for (std::size_t i = 0; i < rows.size(); ++i) ids[i] = stored[rows[i]];
  }

  /// Keeps those that a table names, in its order.
  void pick(const Table& table) {
    std::vector<Id> wanted = table.ids();
    std::vector<Index> picked(wanted.size());
    for (std::size_t i = 0; i < wanted.size(); ++i) {
      const auto found = std::lower_bound(ids.begin(), ids.end(), wanted[i]);
      if (found == ids.end() || *found != wanted[i])
        throw InputError(fmt::format("{}: there is no agent {}", table.where(i), wanted[i]));
      picked[i] = rows[found - ids.begin()];
    }
    rows = std::move(picked);
    ids = std::move(wanted);
  }
};

void edit_agents(const Session& session, const ColumnStore& agents,
                 const std::function<void()>& change) {
  Rollback rollback(session.simulation());
  rollback.cover_parts(session.state().parts());
  rollback.attempt([&] {
    const std::int64_t before = agents.size();
    change();
    session.model().agents_edited(agents.size() - before);
  });
}

}  // namespace

void set_columns(const Session& session, ColumnStore& agents, const GivenTable& given) {
  std::vector<WantedColumn> wanted = wanted_columns(agents);
  for (WantedColumn& column : wanted) column.required = false;
  const Table table = table_for_edit(session, given, wanted);
  AgentsById chosen(agents);
  if (table.has("id")) {
    chosen.pick(table);
  } else if (table.rows() != chosen.rows.size() || given.index() != nullptr) {
    throw InputError(fmt::format(
        "{} needs a column 'id', or else a row for each of the {} agents in the order of table()",
        given.name, agents.size()));
  }
  edit_agents(session, agents, [&] { write_columns(agents, chosen.rows, table, chosen.ids); });
}

std::vector<Id> add_agents(const Session& session, ColumnStore& agents, const GivenTable& given) {
  const Table table = table_for_edit(session, given, wanted_columns(agents));
  std::vector<Id> ids = table.ids();
  if (!table.has("id")) {
    agents.check_ids(std::ssize(ids));
    std::iota(ids.begin(), ids.end(), agents.next_id());
  }
  // Links and other agents may still name an id whose agent has died.
  for (std::size_t row = 0; row < ids.size(); ++row) {
    if (ids[row] < agents.next_id())
      throw InputError(fmt::format(
          "{}: the ids below {} have been given out; leave the column 'id' out for the next ones",
          table.where(row), agents.next_id()));
  }
  edit_agents(session, agents, [&] { write_rows_from(agents, agents.size(), table, ids); });
  return ids;
}

void remove_agents(const Session& session, ColumnStore& agents, const GivenTable& given) {
  AgentsById doomed(agents);
  doomed.pick(read_given(given, {required_column<Id>("id")}, nullptr).table);
  std::vector<Index> kept(agents.size());
  std::iota(kept.begin(), kept.end(), 0);
  for (const Index row : doomed.rows) kept[row] = none;
  std::erase(kept, none);
  const Array<Index> order(agents.executor(), "throng::edit::kept", kept);
  edit_agents(session, agents, [&] { agents.reorder(order.view()); });
}

}  // namespace throng::detail
