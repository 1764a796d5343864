#pragma once

#include <throng/agents/population.hpp>

namespace throng::xmml {

/// The id of an agent that runs a function, and no_id for the others.
template <class A, class Rule>
struct IdIfTaken {
  Rows<const A> agents;
  Rule rule;

  THRONG_FUNCTION Id operator()(Index row) const {
    const Agent<A> me = agents[row];
    return rule.takes(me) ? me.id : no_id;
  }
};

/// FLAME GPU gives each agent that runs a function a thread, from the oldest on.
class WorkingList {
 public:
  explicit WorkingList(const Executor& executor) : ids_(executor) {}

  /// Their ids in that order, followed by no_id for each of the others.
  template <class A, class Rule>
  View<const Id> of(const Population<A>& agents, const Rule& rule) {
    ids_.sort(agents.size(), IdIfTaken<A, Rule>{agents.rows(), rule});
    return ids_.keys();
  }

  THRONG_FUNCTION static std::uint32_t place_of(const View<const Id>& list, Id id) {
    return detail::lower_bound(list, 0, static_cast<Index>(list.size()), id);
  }

 private:
  detail::KeyIndex ids_;
};

}  // namespace throng::xmml
