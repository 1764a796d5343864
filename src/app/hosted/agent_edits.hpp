// A host's changes to one population between steps. Each takes a given table, and throws
// InputError, changing nothing, if the table or the model does not allow it.
#pragma once

#include "app/session.hpp"
#include "io/tables/given_table.hpp"

namespace throng::detail {

/// For the agents with the table's ids, or without those for all by rising id.
void set_columns(const Session& session, ColumnStore& agents, const GivenTable& given);
/// Returns their ids.
std::vector<Id> add_agents(const Session& session, ColumnStore& agents, const GivenTable& given);
/// Those with the table's ids.
void remove_agents(const Session& session, ColumnStore& agents, const GivenTable& given);

}  // namespace throng::detail
