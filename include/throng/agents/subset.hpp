#pragma once

#include <throng/agents/statistics.hpp>
#include <throng/core/compact.hpp>

namespace throng {
namespace detail {

/// Runs a rule on the agents in some rows.
template <class A, class Rule>
struct ActOnRows {
  Rows<A> agents;
  View<const Index> rows;
  Rule rule;

  THRONG_FUNCTION void operator()(Index i) const {
    Agent<A> me = agents[rows(i)];
    note_agent(me.id);
    rule(me, i);
    agents.set(rows(i), me);
  }
};

}  // namespace detail

/// Finds the few agents that a resolver has to deal with.
class Subset {
 public:
  /// It has found no agents yet.
  explicit Subset(const Executor& executor)
      : selection_(executor), rows_(executor, "throng::subset::rows") {}

  /// The rows of the agents for which `of`, a field or a functor, is true. Valid until the next
  /// call.
  template <class A, class Of>
  View<const Index> where(const Population<A>& agents, const Of& of) {
    const auto holds = detail::reader(agents, of);
    rows_.resize_with_headroom(
        selection_.count("throng::subset::count", agents.store().size(), holds));
    if (rows_.size() > 0)
      selection_.for_each("throng::subset::list", holds, detail::ListIndices{rows_.view()});
    return rows_.view();
  }

  /// Calls rule(me, i) in a kernel for the i-th of the agents that were last found.
  template <class A, class Rule>
  void for_each(Population<A>& agents, const Rule& rule) const {
    THRONG_DETAIL_CHECK_REFERENCE(Rule, operator())
    detail::for_each(rows_.executor(), detail::pass_label<Rule>("throng::subset::"), rows_.size(),
                     detail::ActOnRows<A, Rule>{agents.rows(), rows_.view(), rule});
  }

 private:
  detail::Selection selection_;
  Array<Index> rows_;
};

}  // namespace throng
