#pragma once

#include <throng/agents/agent.hpp>
#include <throng/core/types.hpp>

namespace throng {

/// What a rule sends to a DynamicGraph: a link to drop, one to add, or both. Its ends are agents'
/// ids.
struct LinkEdit {
  /// Where the link to drop starts, or no_id.
  Id dropped_from = no_id;
  /// Where it ends.
  Id dropped_to = no_id;
  /// Where the link to add starts, or no_id.
  Id added_from = no_id;
  /// Where it ends.
  Id added_to = no_id;
  /// Of the link to add.
  float weight = 1;
  THRONG_AGENT(dropped_from, dropped_to, added_from, added_to, weight)

  /// Adds a link, or gives one that is there a new weight.
  THRONG_FUNCTION static LinkEdit add(Id from, Id to, float weight = 1) {
    return {no_id, no_id, from, to, weight};
  }
  /// Drops a link, if it is there.
  THRONG_FUNCTION static LinkEdit drop(Id from, Id to) { return {from, to}; }
  /// Drops the link to `old_to`, and adds one to `new_to`.
  THRONG_FUNCTION static LinkEdit move(Id from, Id old_to, Id new_to, float weight = 1) {
    return {from, old_to, from, new_to, weight};
  }
};

}  // namespace throng
