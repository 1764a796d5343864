// see() over the links of a Graph or a DynamicGraph.
#pragma once

#include <throng/networks/detail/link_pass.hpp>
#include <throng/networks/link_changes.hpp>

namespace throng {
namespace detail {

/// Whether a rule can see the agent in a row.
template <class A, class Rule>
struct IsSeenInRow {
  Columns<A> agents;
  Rule rule;
  THRONG_FUNCTION std::uint8_t operator()(Index row) const {
    return is_seen(rule, agents.load(row)) ? 1 : 0;
  }
};

}  // namespace detail

/// As see() in a Space, over the agents on the vertices next to the seer's. A vertex whose agent
/// has died is left out, and an agent whose id is no vertex throws InputError. After the two
/// agents, the rule's see() may take the offset, the link's weight, which is 1, or both.
///
/// If the rule has `bool sees_only(const A& other) const`, the pass costs about what the links of
/// those agents cost. It then changes the seers in place, as act() does.
template <class A, class Rule, class... Targets>
void see(Population<A>& agents, const Graph& graph, const Rule& rule, Targets&... targets) {
  using namespace detail;
  const auto index = [&] {
    View<const std::uint8_t> are_seen;
    graph.bring_home(agents);
    if constexpr (SeesOnly<Rule, A>) {
      if (graph.executor().ranks().several()) {
        Array<std::uint8_t>& flags = LinkScratch::of(agents).are_seen;
        flags.resize_with_headroom(agents.store().size());
        flags.generate(IsSeenInRow<A, Rule>{columns_of(agents), rule});
        are_seen = flags.view();
      }
    }
    const SeatedAgents seated = graph.seat_for_pass(agents, are_seen);
    const Adjacency held = graph.held_links();
    return std::pair(
        ListsOfLinks<Index>{held.starts, held.starts, held.neighbours, seated.seer_rows,
                            seated.seen_rows, graph.geometry(), graph.vertex_ids().ids.size() == 0},
        seated.seen);
  };
  if constexpr (is_see_rule<SeeRuleOnLinks<A, Rule, Targets...>::fault>()) {
    static_assert(!AskOfLink::may_drop<Rule, Agent<A>, typename PositionOf<A>::Type>,
                  "the links of a Graph never change; a LinkStep goes with a DynamicGraph");
    pass_over_links(agents, nullptr, index, rule, targets...);
  }
}

/// The same over the agents at the other ends of the seer's links on one `side`, with their
/// weights. The rule's see() may end with a LinkStep&, to drop links. The graph itself may be one
/// of the `targets`.
template <class A, class Rule, class... Targets>
void see(Population<A>& agents, const DynamicGraph& graph, LinkSide side, const Rule& rule,
         Targets&... targets) {
  using namespace detail;
  graph.check_agents(agents.store());
  const auto index = [&] {
    const LinkLists lists = graph.store().lists_for_pass(agents.store());
    const auto starts_of = [&](LinkSide own) {
      return view_of(lists.starts.data() + graph.first_list(own), lists.vertices() + 1);
    };
    const View<const Index> rows =
        graph.store().rows_are_vertices() ? View<const Index>() : lists.rows;
    return std::pair(
        ListsOfLinks<HalfLink>{
            starts_of(side),
            starts_of(side == LinkSide::outgoing ? LinkSide::incoming : LinkSide::outgoing),
            lists.links, rows, rows, graph.geometry(),
            agents.next_id() == static_cast<Id>(lists.vertices())},
        agents.store().front());
  };
  if constexpr (is_see_rule<SeeRuleOnLinks<A, Rule, Targets...>::fault>())
    pass_over_links(agents, &graph.store(), index, rule, targets...);
}

/// The same over the links that go out, or over all in a graph without directions.
template <class A, class Rule, class... Targets>
requires(!std::is_same_v<Rule, LinkSide>) void see(Population<A>& agents, const DynamicGraph& graph,
                                                   const Rule& rule, Targets&... targets) {
  throng::see(agents, graph, LinkSide::outgoing, rule, targets...);
}

}  // namespace throng
